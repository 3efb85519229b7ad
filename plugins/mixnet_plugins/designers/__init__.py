"""Designers: where the bus lines run."""

import mixnet
from mixnet_plugins.designers.no_lines import NoLines


@mixnet.hookimpl
def mixnet_plugins() -> list[type[mixnet.Plugin]]:
    return [NoLines]
