"""Solvers of integer programmes. Neither needs a licence, a server or a system package."""

import mixnet
from mixnet_plugins.solvers.ortools import OrTools
from mixnet_plugins.solvers.pulp import Pulp


@mixnet.hookimpl
def mixnet_plugins() -> list[type[mixnet.Plugin]]:
    """Return the built-in solvers."""
    return [OrTools, Pulp]
