"""One run to be made, and what comes of it."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any, TypeAlias

import attrs

from mixnet.config.scenario import Scenario
from mixnet.errors import MixnetError
from mixnet.inputs.read import Inputs
from mixnet.interfaces.plugin import describe
from mixnet.pipeline.pipeline import Pipeline
from mixnet.pipeline.stages import Stages
from mixnet.results.run import Run
from mixnet.studies.rehearsal import rehearsing


@attrs.frozen(eq=False)
class Job:
    """A scenario on a city. Without `keep_tables`, only the run's summary comes back."""

    scenario: Scenario
    inputs: Inputs
    keep_tables: bool
    simulate: bool


@attrs.frozen
class Failure:
    """Why a job gave no run."""

    error: MixnetError


Result: TypeAlias = Run | dict[str, Any] | Failure


@attrs.frozen
class Reply:
    """A job's result, and the logger and text of each warning on the way to it."""

    result: Result
    warnings: tuple[tuple[str, str], ...] = ()
    traceback: str = ""  # of a failure's cause, which does not travel between processes


class WantsDebugger(BaseException):
    """Ends a run that has reached `breakpoint()` in a process without a terminal."""


def attempt(job: Job, cache: bool) -> Reply:
    """Make the run. Whatever goes wrong, short of an interruption, is its result."""
    result: Result
    with held_warnings() as warnings:
        try:
            run = Pipeline(job.scenario, job.inputs, Stages(), cache=cache).run(
                simulate=job.simulate
            )
            result = run if job.keep_tables else run.summary
        except MixnetError as error:
            result = Failure(error)
        except Exception as error:
            result = Failure(MixnetError(f"The run raised {describe(error)}"))
            result.error.__cause__ = error
    return Reply(result, tuple(warnings))


def attempt_here(job: Job, cache: bool) -> Reply:
    """Make the run in the user's own process, whose standard output is for results alone."""
    with redirect_stdout(sys.stderr), rehearsing():
        return attempt(job, cache)


@contextmanager
def held_warnings() -> Iterator[list[tuple[str, str]]]:
    """Collect the warnings of mixnet and its plugins instead of showing them."""
    collector = _Collector()
    loggers = [logging.getLogger(name) for name in ("mixnet", "mixnet_plugins")]
    before = [(logger.handlers, logger.propagate) for logger in loggers]
    for logger in loggers:
        logger.handlers, logger.propagate = [collector], False
    logging.root.addHandler(collector)  # for the loggers of other people's plugins
    try:
        yield collector.warnings
    finally:
        logging.root.removeHandler(collector)
        for logger, (handlers, propagate) in zip(loggers, before, strict=True):
            logger.handlers, logger.propagate = handlers, propagate


class _Collector(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.warnings: list[tuple[str, str]] = []

    def emit(self, record: logging.LogRecord) -> None:
        if record.name.partition(".")[0] != "distributed":
            self.warnings.append((record.name, record.getMessage()))
