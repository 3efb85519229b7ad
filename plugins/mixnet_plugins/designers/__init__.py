"""Designers: where the bus lines run."""

import mixnet
from mixnet_plugins.designers.annealing.designer import Annealing
from mixnet_plugins.designers.cost_search.designer import CostSearch
from mixnet_plugins.designers.given.designer import Given
from mixnet_plugins.designers.greedy_od import GreedyOd
from mixnet_plugins.designers.greedy_paths import GreedyPaths
from mixnet_plugins.designers.line_pool.designer import LinePool
from mixnet_plugins.designers.no_lines import NoLines


@mixnet.hookimpl
def mixnet_plugins() -> list[type[mixnet.Plugin]]:
    return [GreedyPaths, GreedyOd, NoLines, Given, CostSearch, LinePool, Annealing]
