"""The table that papers print, with the records beside it."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from mixnet.results.typeset import Sheet

if TYPE_CHECKING:
    from mixnet.classic.result import Result

_ROWS = {
    "passenger_min": ("Cp (min)", "{:.4f}"),
    "operator_min": ("Co (min)", "{:.10g}"),
    "direct_share": ("d0, direct", "{:.2%}"),
    "one_transfer_share": ("d1, one transfer", "{:.2%}"),
    "two_transfers_share": ("d2, two transfers", "{:.2%}"),
    "unserved_share": ("unserved: three or more", "{:.2%}"),
}
RECORD_TITLES = {"journals": "journals' best", "preprint": "preprint", "lower_bound": "lower bound"}


def sheet_of(result: "Result") -> Sheet:
    """Return a column for the result, and one for each published figure of its objective."""
    columns = {title: _cells(figures) for title, figures in _own_columns(result).items()}
    objective, records = result.summary["objective"], result.summary["records"]
    shown = [name for name in records if objective in (None, "front", name.removesuffix("_min"))]
    for source, title in RECORD_TITLES.items():
        if figures := {name: records[name][source] for name in shown if source in records[name]}:
            columns[title] = [_quoted(name, figures.get(name)) for name in _ROWS]
    labels = [label for label, _ in _ROWS.values()]
    rows = [list(row) for row in zip(labels, *columns.values(), strict=True)]
    return Sheet([result.instance.name, *columns], rows)


def _own_columns(result: "Result") -> dict[str, Any]:
    if result.front is not None:
        return {"least Cp": result.front.iloc[0], "least Co": result.front.iloc[-1]}
    if result.seeds is None or len(result.seeds) == 1:
        return {result.summary["name"]: result.metrics}
    figures = result.seeds[list(_ROWS)]
    best = f"{result.summary['name']}, best of {len(figures)}"
    return {best: result.metrics, "mean": figures.mean(), "sd": figures.std()}


def _cells(figures: Mapping[str, float]) -> list[str]:
    return [
        form.format(round(figures[name], 2) if name == "operator_min" else figures[name])
        for name, (_, form) in _ROWS.items()
    ]


def _quoted(name: str, value: float | None) -> str:
    if value is None:
        return ""
    return f"{value:.2f}" if name == "passenger_min" else f"{value:g}"
