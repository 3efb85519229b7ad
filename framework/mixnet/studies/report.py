"""Make the report of a finished result."""

from pathlib import Path

from mixnet.config.load import StrPath
from mixnet.errors import InputError
from mixnet.outputs.report import REPORT_FILE, comparison_page, run_page, sweep_page
from mixnet.results.comparison import Comparison
from mixnet.results.folder import add_file, write_file
from mixnet.results.run import Run
from mixnet.studies.results import Result, as_result


def report(
    source: Result | StrPath, *, out: StrPath | None = None, overwrite: bool = False
) -> Path:
    """Write one HTML file that shows a run, a comparison or a sweep, and return its path.

    `source` is a result or its folder. Without `out`, the file is that folder's `report.html`,
    which replaces one that mixnet wrote. Any other file is replaced only with `overwrite`.
    """
    if out is not None:
        file = Path(out).expanduser()
        if file.suffix.lower() not in (".html", ".htm"):
            raise InputError(f"{file} is no name for a report. Give a file that ends in .html.")
        write_file(file, _page(as_result(source)), overwrite=overwrite)
    else:
        file = _folder_of(source) / REPORT_FILE
        add_file(file, _page(as_result(source)), overwrite=overwrite)
    return file


def _folder_of(source: Result | StrPath) -> Path:
    if isinstance(source, Run | Comparison):
        raise InputError('A result in memory has no folder. Give a file, as in out="report.html".')
    return source.folder if isinstance(source, Result) else Path(source).expanduser()


def _page(result: Result) -> bytes:
    if isinstance(result, Run):
        return run_page(result)
    if isinstance(result, Comparison):
        return comparison_page(result)
    return sweep_page(result.table, result.vary, result.scenario)
