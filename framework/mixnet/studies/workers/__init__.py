"""Many runs at once: in this process, in local processes, or on a Dask cluster."""

from mixnet.studies.workers.job import Failure, Job, Result
from mixnet.studies.workers.workers import Workers

__all__ = ["Failure", "Job", "Result", "Workers"]
