"""A finished comparison, and its folder."""

import json
import os
from pathlib import Path

import attrs
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from mixnet.errors import InputError
from mixnet.results.folder import whole_folder
from mixnet.results.run import FORMAT_VERSION, Run, write_tables
from mixnet.results.typeset import html, latex, markdown, sheets

_INDEX = "comparison.json"
_FILES = {
    "table": "comparison.csv",
    "tuning": "tuning.csv",
    "replications": "replications.csv",
    "differences": "differences.csv",
}


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Comparison:
    """Methods side by side. `table` has a row per run, in the order of `runs`.

    The keys of `runs` are the methods, as "PRESET/METHOD" where both presets ran. The other tables
    are None unless the methods were tuned or replicated.
    """

    table: pd.DataFrame
    runs: dict[str, Run]
    tuning: pd.DataFrame | None = None
    replications: pd.DataFrame | None = None
    differences: pd.DataFrame | None = None

    def __repr__(self) -> str:
        return self.to_markdown()

    def _repr_html_(self) -> str:
        return html(sheets(self.table, self.differences))

    def to_markdown(self) -> str:
        """Return the paper's Table 2 for these methods."""
        return markdown(sheets(self.table, self.differences))

    def to_latex(self) -> str:
        """Return the same table as a tabular, for the package booktabs."""
        return latex(sheets(self.table, self.differences))

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write the tables and a folder per run, whole or not at all."""
        with whole_folder(path, overwrite=overwrite) as folder:
            write_comparison(self, folder)

    @staticmethod
    def load(path: str | os.PathLike[str]) -> "Comparison":
        """Read what `save` wrote."""
        folder = Path(path).expanduser()
        try:
            names = json.loads((folder / _INDEX).read_bytes())["runs"]
            tables = {
                name: _read(folder / file)
                for name, file in _FILES.items()
                if name == "table" or (folder / file).exists()
            }
        except (OSError, ValueError, KeyError) as error:
            raise InputError(f"{folder} is not a whole comparison: {error}.") from None
        return Comparison(runs={name: Run.load(folder / name) for name in names}, **tables)


def write_comparison(comparison: Comparison, folder: Path) -> None:
    """Write the tables and the runs into a folder that exists."""
    for name, run in comparison.runs.items():
        (folder / name).mkdir(parents=True)
        write_tables(run, folder / name)
    for name, file in _FILES.items():
        if (table := getattr(comparison, name)) is not None:
            table.to_csv(folder / file, index=False, lineterminator="\n")
    index = json.dumps({"format_version": FORMAT_VERSION, "runs": list(comparison.runs)}, indent=2)
    texts = {"comparison.md": comparison.to_markdown(), "comparison.tex": comparison.to_latex()}
    for file, text in (texts | {_INDEX: index}).items():
        (folder / file).write_text(text + "\n", "utf-8", newline="\n")


def _read(file: Path) -> pd.DataFrame:
    """Arrow reads numbers back exactly."""
    names = dict.fromkeys(("method", "baseline", "options"), pa.string())
    return csv.read_csv(file, convert_options=csv.ConvertOptions(column_types=names)).to_pandas()
