"""Run a grid of scenarios."""

from mixnet.studies.sweep.result import Sweep
from mixnet.studies.sweep.study import sweep

__all__ = ["Sweep", "sweep"]
