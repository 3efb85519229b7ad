"""The folder of a comparison, which fills run by run and survives any interruption."""

import json
import shutil
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, Self

from mixnet.errors import InputError
from mixnet.results.folder import is_ours, require_free, whole_folder, write_file, write_manifest
from mixnet.results.run import Run
from mixnet.studies.kept_runs import LOCK, is_kept, keep_run, locked

JOURNAL = ".journal"
"""A line of JSON for each finished run, with the hash of all that decided it."""

_WORKING_FILES = (JOURNAL, LOCK)


class StudyFolder:
    """Keeps finished runs, while it is `claimed`. Without a `path`, it keeps nothing.

    `plan` has the hash of the run that belongs in each place. Nothing is written, and no earlier
    result is replaced, before the first run has finished.
    """

    def __init__(self, path: Path | None, plan: Mapping[str, str], *, overwrite: bool) -> None:
        self.path, self._plan, self._overwrite = path, plan, overwrite
        self._placed: dict[str, str] = {}
        self._metrics: dict[str, dict[str, Any]] = {}
        self._lock, self._is_open = ExitStack(), False

    @contextmanager
    def claimed(self) -> Iterator[Self]:
        """Take over the runs that belong to the plan, and keep other comparisons out."""
        with self._lock:
            if self.path is not None and (self.path / JOURNAL).is_file():
                self._lock.enter_context(locked(self.path, "comparison"))
                self._read_journal(self.path)
                self._clear_other_runs(self.path)
            elif self.path is not None:
                require_free(self.path, self._overwrite)
            yield self

    def forget(self) -> None:
        """Take no earlier run for done."""
        if self.path is not None and self._is_open:
            for place in self._placed:
                _remove_run(self.path, place)
            write_file(self.path / JOURNAL, b"", overwrite=True)
        self._placed, self._metrics = {}, {}

    def run(self, place: str, name: str) -> Run | None:
        """Return the run of this name, if an earlier command has made it and it is whole."""
        if self.path and place in self._placed and is_kept(self.path / place, name):
            return Run.load(self.path / place)
        return None

    def metrics(self, name: str) -> dict[str, Any] | None:
        """Return the metrics of an earlier run of the tuning or the replications."""
        return self._metrics.get(name)

    def add_run(self, place: str, name: str, run: Run) -> None:
        """Write a run, in the place of a damaged one if need be."""
        if self.path is not None:
            self._open(self.path)
            keep_run(run, self.path / place, name)
            self._note(self.path, {"name": self._plan[place], "place": place})

    def add_metrics(self, name: str, metrics: Mapping[str, Any]) -> None:
        """Keep the metrics of a run that gets no folder."""
        if self.path is not None:
            self._open(self.path)
            self._note(self.path, {"name": name, "metrics": metrics})

    def finish(self, files: Mapping[str, bytes], *, can_resume: bool) -> None:
        """Write the tables. The last of the `files` says that the comparison is whole."""
        if self.path is None:
            return
        for name in files:
            if (self.path / name).exists() and not self._overwrite:
                raise InputError(
                    f"{self.path / name} is not mixnet's. Move it, and repeat the command."
                )
        write_manifest(self.path, [*_WORKING_FILES, *files])
        for name, content in files.items():
            write_file(self.path / name, content, overwrite=True)
        if not can_resume:
            self._is_open = False
            self._lock.close()
            for name in _WORKING_FILES:
                (self.path / name).unlink(missing_ok=True)

    def _open(self, path: Path) -> None:
        if not self._is_open:
            with whole_folder(path, overwrite=self._overwrite) as staging:
                (staging / JOURNAL).touch()
            write_manifest(path, _WORKING_FILES)
            self._lock.enter_context(locked(path, "comparison"))
            self._is_open = True

    def _note(self, path: Path, entry: Mapping[str, Any]) -> None:
        with (path / JOURNAL).open("a", encoding="utf-8") as journal:
            journal.write("\n" + json.dumps(entry))  # a line that a kill cut short stays alone

    def _read_journal(self, path: Path) -> None:
        for line in (path / JOURNAL).read_bytes().splitlines():
            with suppress(ValueError, KeyError, TypeError):
                entry = json.loads(line)
                if "metrics" in entry:
                    self._metrics[entry["name"]] = entry["metrics"]
                elif (path / entry["place"]).resolve().parent.is_relative_to(path.resolve()):
                    self._placed[entry["place"]] = entry["name"]

    def _clear_other_runs(self, path: Path) -> None:
        """Remove the runs of another plan, the tables, and whatever a kill has left half done."""
        self._placed = {
            place: name for place, name in self._placed.items() if (path / place).is_dir()
        }
        others = [place for place, name in self._placed.items() if self._plan.get(place) != name]
        if others and not self._overwrite:
            raise InputError(
                f"{path} holds a different comparison: {len(others)} of its runs, such as"
                f" {others[0]}, are no part of this one, since a method, a setting, an input or a"
                " plugin's code differs. Choose another folder with --out, or replace those runs"
                " with --overwrite (overwrite=True in Python)."
            )
        for place in others:
            _remove_run(path, place)
            del self._placed[place]
        for file in path.iterdir():
            if file.name not in _WORKING_FILES and file.is_file() and is_ours(file):
                file.unlink()
        for partial in list(path.rglob(".*.partial")):
            shutil.rmtree(partial) if partial.is_dir() else partial.unlink(missing_ok=True)
        self._is_open = True


def _remove_run(path: Path, place: str) -> None:
    require_free(path / place, overwrite=True)
    shutil.rmtree(path / place)
    for parent in Path(place).parents[:-1]:
        with suppress(OSError):  # it holds other runs
            (path / parent).rmdir()
