"""The table that papers print, with the records beside it."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from mixnet.results.typeset import Sheet

_ROWS = {
    "passenger_min": ("Cp (min)", "{:.4f}"),
    "operator_min": ("Co (min)", "{:.10g}"),
    "direct_share": ("d0, direct", "{:.2%}"),
    "one_transfer_share": ("d1, one transfer", "{:.2%}"),
    "two_transfers_share": ("d2, two transfers", "{:.2%}"),
    "unserved_share": ("unserved: three or more", "{:.2%}"),
}
RECORD_TITLES = {"journals": "journals' best", "preprint": "preprint", "lower_bound": "lower bound"}


def sheet_of(
    instance: str, summary: dict[str, Any], seeds: pd.DataFrame | None, front: pd.DataFrame | None
) -> Sheet:
    """Return a column for the result, and one for each published figure of its objective."""
    columns = {
        title: _cells(figures) for title, figures in _own_columns(summary, seeds, front).items()
    }
    objective, records = summary["objective"], summary["records"]
    shown = [name for name in records if objective in (None, "front", name.removesuffix("_min"))]
    for source, title in RECORD_TITLES.items():
        if figures := {name: records[name][source] for name in shown if source in records[name]}:
            columns[title] = [_quoted(name, figures.get(name)) for name in _ROWS]
    labels = [label for label, _ in _ROWS.values()]
    rows = [list(row) for row in zip(labels, *columns.values(), strict=True)]
    return Sheet([instance, *columns], rows)


def _own_columns(
    summary: dict[str, Any], seeds: pd.DataFrame | None, front: pd.DataFrame | None
) -> dict[str, Any]:
    if front is not None:
        return {"least Cp": front.iloc[0], "least Co": front.iloc[-1]}
    if seeds is None or len(seeds) == 1:
        return {summary["name"]: summary["metrics"]}
    figures = seeds[list(_ROWS)]
    best = f"{summary['name']}, best of {len(figures)}"
    return {best: summary["metrics"], "mean": figures.mean(), "sd": figures.std()}


def _cells(figures: Mapping[str, float]) -> list[str]:
    return [
        form.format(round(figures[name], 2) if name == "operator_min" else figures[name])
        for name, (_, form) in _ROWS.items()
    ]


def _quoted(name: str, value: float | None) -> str:
    if value is None:
        return ""
    return f"{value:.2f}" if name == "passenger_min" else f"{value:g}"
