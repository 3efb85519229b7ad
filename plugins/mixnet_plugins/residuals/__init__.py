"""Residual servers: how those travel whom no line fits."""

import mixnet
from mixnet_plugins.residuals.direct import Direct
from mixnet_plugins.residuals.feeder import Feeder
from mixnet_plugins.residuals.hybrid import Hybrid


@mixnet.hookimpl
def mixnet_plugins() -> list[type[mixnet.Plugin]]:
    return [Direct, Feeder, Hybrid]
