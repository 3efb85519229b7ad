"""What a plugin needs to write its inner loops as compiled code. Part of the public API."""

from mixnet.classic.scoring import ScoreTables, score_routes
from mixnet.evaluation.estimate.steps import price_line, revise_line, take_out
from mixnet.evaluation.estimate.tables import SketchTables
from mixnet.jit import in_parallel, inline_kernel, int64, kernel, leaf_kernel, thread_count
from mixnet.model.arrays import Array
from mixnet.model.fleet import STOP, Fleet
from mixnet.routing.drive_times import DriveTimes, drive_s, drives_from, drives_to
from mixnet.routing.graph import UNREACHED, Graph, pop, push
from mixnet.routing.turns import count_turns
from mixnet.routing.walks import Reach

__all__ = [
    "STOP",
    "UNREACHED",
    "Array",
    "DriveTimes",
    "Fleet",
    "Graph",
    "Reach",
    "ScoreTables",
    "SketchTables",
    "count_turns",
    "drive_s",
    "drives_from",
    "drives_to",
    "in_parallel",
    "inline_kernel",
    "int64",
    "kernel",
    "leaf_kernel",
    "pop",
    "price_line",
    "push",
    "revise_line",
    "score_routes",
    "take_out",
    "thread_count",
]
