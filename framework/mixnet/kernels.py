"""What a plugin needs to write its inner loops as compiled code. Part of the public API."""

from mixnet.classic.scoring import ScoreTables, score_routes
from mixnet.estimate.steps import price_line, revise_line, take_out
from mixnet.estimate.tables import SketchTables
from mixnet.jit import in_parallel, inline_kernel, int64, kernel, leaf_kernel, thread_count
from mixnet.journeys.graph import TransitGraph, places_near
from mixnet.journeys.single_line import cheapest_ride, write_rides
from mixnet.model.arrays import Array
from mixnet.model.fleet import STOP, Fleet
from mixnet.routing.drive_times import DriveTimes, drive_s, drives_from, drives_to
from mixnet.routing.graph import UNREACHED, Graph, pop, push
from mixnet.routing.turns import count_turns
from mixnet.routing.walks import Reach
from mixnet.service.costs import BusRates, buses_needed, fleet_cost, line_cost

__all__ = [
    "STOP",
    "UNREACHED",
    "Array",
    "BusRates",
    "DriveTimes",
    "Fleet",
    "Graph",
    "Reach",
    "ScoreTables",
    "SketchTables",
    "TransitGraph",
    "buses_needed",
    "cheapest_ride",
    "count_turns",
    "drive_s",
    "drives_from",
    "drives_to",
    "fleet_cost",
    "in_parallel",
    "inline_kernel",
    "int64",
    "kernel",
    "leaf_kernel",
    "line_cost",
    "places_near",
    "pop",
    "price_line",
    "push",
    "revise_line",
    "score_routes",
    "take_out",
    "thread_count",
    "write_rides",
]
