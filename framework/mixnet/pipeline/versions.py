"""The versions of all that can change a result."""

import platform
import sys
from functools import cache
from importlib.metadata import version
from pathlib import Path

from mixnet.config.registry import DISTRIBUTION, installed
from mixnet.config.scenario import Scenario

_LIBRARIES = ("numpy", "scipy", "numba", "pandas", "ortools", "pulp", "highspy")


def versions(scenario: Scenario) -> dict[str, str]:
    """Return the versions of mixnet, Python and the libraries, and each plugin's source."""
    sources = {entry.plugin: entry.source for entry in installed().entries.values()}
    plugins = {kind: type(plugin) for kind, plugin in scenario.plugins.items()}
    return library_versions() | {
        kind: sources.get(plugin) or _origin(plugin) for kind, plugin in plugins.items()
    }


def _origin(plugin: type) -> str:
    file = getattr(sys.modules.get(plugin.__module__), "__file__", None)
    return Path(file).name if file else plugin.__module__


@cache
def library_versions() -> dict[str, str]:
    """Return the versions of mixnet, Python and the libraries."""
    ours = {"mixnet": version(DISTRIBUTION), "python": platform.python_version()}
    return ours | {name: version(name) for name in _LIBRARIES}
