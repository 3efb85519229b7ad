"""Choosers: who rides which line."""

import mixnet
from mixnet_plugins.choosers.first_line import FirstLine


@mixnet.hookimpl
def mixnet_plugins() -> list[type[mixnet.Plugin]]:
    return [FirstLine]
