"""A set of routes, and a front."""

from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from mixnet.classic.instance import Instance
from mixnet.classic.table import RECORD_TITLES
from mixnet.model.arrays import Array
from mixnet.outputs.figures.canvas import SMALL_PT, WIDTH_IN, dress, legend, sheet, titled
from mixnet.outputs.views.palette import INK, LINES, STREET, line_colour

_WIDEST_BUNDLE_PT, _WIDEST_STRAND_PT = 9.0, 2.6
_NODES_AT_FULL_SIZE = 30
_CIRCLE = 0.011  # of the picture's width
_DASHES = {"journals": "--", "preprint": "-.", "lower_bound": ":"}


def routes_picture(
    instance: Instance, routes: list[list[int]], metrics: dict[str, float]
) -> Figure:
    """Draw the routes side by side on each link."""
    places = instance.layout - instance.layout.min(axis=0)
    places = _apart(places / (places.max() or 1))
    figure = sheet(0.8 + WIDTH_IN * max(places[:, 1].max(), 0.3))
    axes = figure.subplots()
    sharing: dict[tuple[int, int], list[int]] = defaultdict(list)
    for number, route in enumerate(routes):
        for step in pairwise(route):
            sharing[min(step), max(step)].append(number)
    width_pt = min(
        _WIDEST_STRAND_PT, _WIDEST_BUNDLE_PT / np.quantile([*map(len, sharing.values())], 0.9)
    )
    links = places[np.argwhere(np.triu(instance.is_link))]
    axes.add_collection(LineCollection(list(links), colors=STREET, linewidths=0.7))
    for (start, end), numbers in sharing.items():
        gap_pt = min(1.15 * width_pt, 1.5 * _WIDEST_BUNDLE_PT / len(numbers))
        strands = _side_by_side(places[[start, end]], len(numbers), gap_pt / (72 * WIDTH_IN))
        colours = [line_colour(number) for number in numbers]
        axes.add_collection(LineCollection(list(strands), colors=colours, linewidths=width_pt))
    scale = min(1.0, (_NODES_AT_FULL_SIZE / instance.node_count) ** 0.25)
    axes.scatter(
        places[:, 0], places[:, 1], s=(15 * scale) ** 2, c="white", edgecolors=INK, lw=0.6, zorder=3
    )
    for name, (x, y) in zip(instance.ids, places, strict=True):
        axes.text(x, y, name, ha="center", va="center_baseline", size=7.5 * scale, parse_math=False)
    if len(routes) <= len(LINES):
        for number in range(len(routes)):
            axes.plot([], [], color=line_colour(number), lw=2.5, label=str(number + 1))
        legend(figure, "lower center", ncols=len(routes), handlelength=1, columnspacing=1)
    score = f"Cp {metrics['passenger_min']:.2f}, Co {metrics['operator_min']:g}"
    titled(axes, f"{instance.name}: {len(routes)} routes, {score}")
    axes.set_aspect("equal")
    axes.margins(0.03)
    axes.set_axis_off()
    return figure


def front_picture(instance: Instance, summary: dict[str, Any], front: pd.DataFrame) -> Figure:
    """Draw Cp against Co, with a line for each published figure."""
    figure = sheet(4.2)
    axes = figure.subplots()
    label = f"{summary['name']}, {len(front)} sets"
    axes.plot(front["operator_min"], front["passenger_min"], ".", ms=3, c=LINES[0], label=label)
    for source, title in RECORD_TITLES.items():
        style = {"color": "0.45", "linewidth": 0.8, "linestyle": _DASHES[source], "label": title}
        for name, draw in ("passenger_min", axes.axhline), ("operator_min", axes.axvline):
            if source in (records := summary["records"].get(name, {})):
                draw(records[source], **style)  # type: ignore[arg-type]
                style["label"] = "_"
    x, y = "Co: the routes' total time (min)", "Cp: the mean time of a trip (min)"
    dress(axes, x, y, instance.name)
    axes.legend(fontsize=SMALL_PT, edgecolor="white", framealpha=1, loc="upper right")
    return figure


def _apart(places: Array) -> Array:
    """Nodes that share a place, as some of Mumford's do, go on a small circle around it."""
    same = pd.DataFrame(places).groupby([0, 1])[0]
    turn, sharing = same.cumcount().to_numpy(), same.transform("size").to_numpy()
    angle = 2 * np.pi * (turn / sharing + 1 / 8)
    return places + _CIRCLE * (sharing > 1)[:, None] * np.c_[np.cos(angle), np.sin(angle)]


def _side_by_side(ends: Array, count: int, gap: float) -> Array:
    along = ends[1] - ends[0]
    across = np.array([-along[1], along[0]]) / (np.hypot(*along) or 1)
    return ends + (np.arange(count) - (count - 1) / 2)[:, None, None] * gap * across
