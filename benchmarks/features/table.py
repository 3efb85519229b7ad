"""The table of all jobs, and the ranking of their ratios."""

from typing import Any

from benchmarks.bench import Finding

JOB = "job"
COMMAND_S, PYTHON_S = "command line, CPU s", "Python, CPU s"
COMMAND_MB, PYTHON_MB = "command line, MB", "Python, MB"
_MEASURES = COMMAND_S, PYTHON_S, COMMAND_MB, PYTHON_MB

_MOST_TIMES, _SHOWN = 12, 5
_NOISE_S = 0.1
"""A tenfold job that is done sooner has no ratio worth ranking."""

Row = dict[str, Any]
"""The job's name, and for some measures the small and the tenfold value."""


def worst(rows: list[Row]) -> list[Finding]:
    """Return the highest ratios and all that miss the target, and then the slowest jobs."""
    ratios = [
        Finding(f"Tenfold {row[JOB]}: {name}", _ratio(row[name]), "x", at_most=_MOST_TIMES)
        for row in rows
        for name in _MEASURES
        if name in row and row[name][1] >= _NOISE_S
    ]
    ratios.sort(key=lambda finding: -finding.value)
    misses = sum(finding.value > _MOST_TIMES for finding in ratios)
    jobs = sorted((row for row in rows if COMMAND_S in row), key=lambda row: -row[COMMAND_S][1])
    slowest = [Finding(f"Slowest: {row[JOB]}", row[COMMAND_S][1], "s") for row in jobs[:_SHOWN]]
    return ratios[: max(misses, _SHOWN)] + slowest


def as_markdown(rows: list[Row]) -> str:
    """Return a table with cells of "small / tenfold (ratio)"."""
    lines = [[JOB, *_MEASURES], ["---"] * (1 + len(_MEASURES))]
    lines += [[row[JOB], *(_cell(row.get(name)) for name in _MEASURES)] for row in rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _cell(pair: list[float] | None) -> str:
    if pair is None:
        return ""
    small, tenfold = (f"{value:.0f}" if value >= 100 else f"{value:.2f}" for value in pair)
    return f"{small} / {tenfold} ({_ratio(pair):.1f}x)"


def _ratio(pair: list[float]) -> float:
    return pair[1] / pair[0]
