"""The report of a sweep."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from mixnet.outputs.report.chart import Json, chart, series
from mixnet.outputs.report.render import render, settings
from mixnet.outputs.views.palette import LINES
from mixnet.results.headline import HEADLINE, Row, rows_for
from mixnet.results.paths import short_names
from mixnet.results.typeset import Sheet

_MOST_SERIES = 7


def sweep_page(table: pd.DataFrame, vary: Mapping[str, Any], scenario: Mapping[str, Any]) -> bytes:
    """Return the report of a sweep's table, with its varied keys and its shared settings."""
    keys = list(vary)
    # Reports are passed on, so they should not give away the user's folders.
    table = table.assign(**{key: table[key].replace(short_names(table[key])) for key in keys})
    done = table[table["status"] == "done"]
    failed = table[table["status"] == "failed"]
    return render(
        "sweep.html",
        {"axes": [_charts(done, key, keys) if len(done) else [] for key in keys]},
        has_map=False,
        title=f"Sweep over {', '.join(keys)}",
        subtitle=f"{len(done)} of {len(table)} points are done.",
        names=keys,
        sheet=sweep_sheet(table, keys),
        failures=list(zip(_points(failed, keys), failed["error"], strict=True)),
        settings={"Settings that all points share": settings(scenario)},
        credit="",
    )


def sweep_sheet(table: pd.DataFrame, keys: Sequence[str]) -> Sheet:
    """Return a row of text per point: its values, then its metrics or else its status."""

    metrics = _metrics(table)

    def cells(row: Mapping[Any, Any]) -> list[str]:
        if row["status"] == "done":
            return [metric.text(row[name]) for name, metric in metrics.items()]
        return [row["status"], *[""] * (len(metrics) - 1)]

    rows = [[*(_text(row[key]) for key in keys), *cells(row)] for row in table.to_dict("records")]
    return Sheet([*keys, *(metric.label for metric in metrics.values())], rows)


def _metrics(table: pd.DataFrame) -> dict[str, Row]:
    """The cost comes first."""
    return {"cost_per_trip": HEADLINE["cost_per_trip"]} | rows_for(table)


def _charts(done: pd.DataFrame, key: str, keys: Sequence[str]) -> list[Json]:
    """Chart each metric against one key, with a series per combination of the others."""
    metrics = _metrics(done)
    others = [other for other in keys if other != key]
    names, note = pd.Series(_points(done, others), done.index), ""
    if names.nunique() > _MOST_SERIES:
        names, note = pd.Series("", done.index), f"Mean over {', '.join(others)}"
    x, categories = done[key], None
    if x.dtype.kind not in "if" or x.isna().any():
        codes, texts = pd.factorize(pd.Series([_text(value) for value in x.tolist()]))
        x, categories = pd.Series(codes, done.index), list(texts)
    means = {
        str(name): rows[list(metrics)].astype(float).groupby(x).mean()
        for name, rows in done.groupby(names, sort=False)
    }

    def of(metric: str) -> Json:
        factor, unit = (100, "%") if metrics[metric].format.endswith("%") else (1, "")
        drawn = [
            series(rows.index, rows[metric] * factor, colour, name)
            for (name, rows), colour in zip(means.items(), LINES, strict=False)
        ]
        label = metrics[metric].label
        return chart("points", label, (key, unit), drawn, note=note, categories=categories)

    return [of(metric) for metric in metrics]


def _points(table: pd.DataFrame, keys: Sequence[str]) -> list[str]:
    rows = table.to_dict("records")
    return [", ".join(f"{key} = {_text(row[key])}" for key in keys) for row in rows]


def _text(value: Any) -> str:
    if pd.isna(value):
        return "unset"
    return f"{value:.12g}" if isinstance(value, float) else str(value)
