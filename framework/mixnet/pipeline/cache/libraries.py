"""The code that is known by its version alone: Python's own, and that of mixnet's libraries."""

import sys
import sysconfig
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from importlib.util import find_spec
from platform import machine

_DISTRIBUTIONS = (
    *("attrs", "highspy", "llvmlite", "networkx", "numba", "numpy", "ortools", "pandas"),
    *("pluggy", "pulp", "pyproj", "scipy", "typing_extensions"),
    *("charset_normalizer", "pyarrow", "python_calamine"),
)


def is_library(module: str | None) -> bool:
    """Return whether a module belongs to a library. A user's own `queue.py` does not."""
    package = (module or "").partition(".")[0]
    if package not in sys.stdlib_module_names:
        return package in (*_DISTRIBUTIONS, "attr")
    if package in sys.modules:
        origin = getattr(sys.modules[package], "__file__", None)
    else:
        spec = find_spec(package)
        origin = spec.origin if spec and spec.has_location else None
    return origin is None or origin.startswith(_homes_of_python())


@cache
def library_versions() -> tuple[str, ...]:
    """Return the versions of Python and of every library, and the kind of machine."""
    return sys.version, sys.platform, machine(), *map(_version, _DISTRIBUTIONS)


@cache
def _homes_of_python() -> tuple[str, ...]:
    return sysconfig.get_path("stdlib"), sysconfig.get_config_var("DESTSHARED") or sys.base_prefix


def _version(distribution: str) -> str:
    try:
        return version(distribution)
    except PackageNotFoundError:
        return "absent"
