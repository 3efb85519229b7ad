"""Choosers: who rides which line."""

import mixnet
from mixnet_plugins.choosers.cheapest import Cheapest
from mixnet_plugins.choosers.first_line import FirstLine
from mixnet_plugins.choosers.transfers import Transfers


@mixnet.hookimpl
def mixnet_plugins() -> list[type[mixnet.Plugin]]:
    return [FirstLine, Cheapest, Transfers]
