"""What a plugin needs to write its inner loops as compiled code. Part of the public API."""

from mixnet.classic.scoring import ScoreTables, score_routes
from mixnet.compiled import in_parallel, inline_kernel, kernel, leaf_kernel
from mixnet.model.arrays import Array
from mixnet.model.fleet import STOP, Fleet
from mixnet.routing.drive_times import DriveTimes, drive_s, drives_from, drives_to, expect_drives_to
from mixnet.routing.graph import UNREACHED, Graph, pop, push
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
    "drive_s",
    "drives_from",
    "drives_to",
    "expect_drives_to",
    "in_parallel",
    "inline_kernel",
    "kernel",
    "leaf_kernel",
    "pop",
    "push",
    "score_routes",
]
