"""The folder of a sweep, which fills run by run and survives any interruption."""

import re
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mixnet.errors import InputError
from mixnet.results.folder import is_ours, require_free, whole_folder, write_manifest
from mixnet.results.summary import read_summary
from mixnet.studies.kept_runs import LOCK, is_kept, locked
from mixnet.studies.run_names import NAME_LENGTH
from mixnet.studies.sweep.result import INDEX_FILE, TABLE_FILE, read_index

RUNS = "runs"
_RUN_NAME = re.compile(f"[0-9a-f]{{{NAME_LENGTH}}}")


class SweepFolder:
    """`sweep.json`, `sweep.csv`, and a folder in `runs/` for each finished run."""

    def __init__(self, path: Path) -> None:
        self.path = path

    @contextmanager
    def claimed(self, index: str, names: Collection[str], overwrite: bool) -> Iterator[None]:
        """Make this the folder of the sweep with these runs, and keep other sweeps out of it."""
        if (self.path / INDEX_FILE).exists():
            read_index(self.path)
        else:
            with whole_folder(self.path, overwrite=overwrite) as staging:
                (staging / INDEX_FILE).write_text(index, encoding="utf-8", newline="\n")
        with locked(self.path, "sweep"):
            self._clear_other_runs(names, overwrite)
            ours = [LOCK, INDEX_FILE, TABLE_FILE]
            for file in self.path.iterdir():
                if file.name not in ours and is_ours(file):
                    file.unlink()  # such as the report, which shows an earlier table
            write_manifest(self.path, ours)
            self.write(INDEX_FILE, index)
            yield

    def write(self, name: str, text: str) -> None:
        """Replace a file in one step."""
        partial = self.path / f".{name}.partial"
        partial.write_text(text, encoding="utf-8", newline="\n")
        partial.replace(self.path / name)

    def metrics(self, name: str) -> dict[str, Any] | None:
        """Return the metrics of a run, unless it is missing or damaged."""
        folder = self.path / RUNS / name
        return read_summary(folder)["metrics"] if is_kept(folder, name) else None

    def borrow(self, names: Collection[str]) -> None:
        """Copy the runs that this folder lacks from the sweeps beside it."""
        others = [SweepFolder(path) for path in sorted(self.path.parent.glob("sweep-*"))]
        for name in names:
            if (self.path / RUNS / name).exists():
                continue
            if other := next((each for each in others if each.metrics(name)), None):
                with whole_folder(self.path / RUNS / name) as staging:
                    shutil.copytree(other.path / RUNS / name, staging, dirs_exist_ok=True)

    def _clear_other_runs(self, names: Collection[str], overwrite: bool) -> None:
        found = sorted((self.path / RUNS).glob("*"))
        others = [
            path for path in found if _RUN_NAME.fullmatch(path.name) and path.name not in names
        ]
        if others and not overwrite:
            raise InputError(
                f"{self.path} holds a different sweep: {len(others)} of its runs are no part of"
                " this one, since the grid, the scenario, an input, a plugin's code or --simulate"
                " differs."
                " Choose another folder with --out, or delete those runs with --overwrite"
                " (overwrite=True in Python)."
            )
        for other in others:
            require_free(other, overwrite=True)
        for folder in [*others, *(self.path / RUNS).glob(".*.partial")]:
            shutil.rmtree(folder)
