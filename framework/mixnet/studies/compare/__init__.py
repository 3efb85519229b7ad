"""Run several methods on equal terms, over cities and seeds."""

from mixnet.studies.compare.study import compare

__all__ = ["compare"]
