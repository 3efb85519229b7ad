"""The areas by which travellers are counted: the input's districts, or else hexagons."""

from collections import Counter

import attrs
import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from mixnet.model.arrays import Array
from mixnet.outputs.views.cells import SPACINGS_M, Cells
from mixnet.outputs.views.geometry import Geometry
from mixnet.results.city import nodes_of
from mixnet.results.run import Run

_ENOUGH_TRIPS, _FEW_TRIPS = 60, 5  # for a mean that is not mostly chance, and for any at all
_MOST_SHARE = 0.85
_MOST_IN_ONE = 0.5  # of the trips, in districts that tell anything
_REACH_M = 300
_PIXELS = 300  # along the longer side of the picture from which districts are traced
_COMPASS = (
    "east",
    "north-east",
    "north",
    "north-west",
    "west",
    "south-west",
    "south",
    "south-east",
)


@attrs.frozen(eq=False, kw_only=True)
class Areas:
    """`of_node` numbers each node's area. All else goes by that number.

    `landmarks` say where areas lie, as "around High Street". A hexagon has that as its name.
    `rings` are closed outlines, of which those within another are holes.
    """

    are_districts: bool
    of_node: Array
    names: list[str]
    landmarks: list[str]
    centres: Array
    km2: Array
    rings: list[list[Array]]

    def middles(self, run: Run) -> Array:
        """Return the mean x and y of each area's nodes, in the run's own system."""
        means = run.nodes[["x", "y"]].groupby(self.of_node).mean()
        return means.reindex(range(len(self.names))).to_numpy()


def areas_of(run: Run, metres: Geometry, streets: pd.DataFrame) -> Areas:
    """Return areas in which most trips start among enough others. `streets` are the named ones."""
    origin = nodes_of(run, "requests", "origin")

    def is_coarse(of_node: Array, enough: float) -> bool:
        trips = np.bincount(of_node[origin])
        return bool(trips[trips >= enough].sum() >= _MOST_SHARE * len(origin))

    if run.districts is not None:
        points = metres.project(run.districts["x"].to_numpy(), run.districts["y"].to_numpy())
        district, names = pd.factorize(run.districts["name"])
        of_node = district[KDTree(points).query(metres.nodes)[1]]
        if is_coarse(of_node, _FEW_TRIPS) and np.bincount(
            of_node[origin]
        ).max() <= _MOST_IN_ONE * len(origin):
            centres, km2, rings = _traced(points, district, metres.nodes)
            marks = _landmarks(of_node, centres, streets, metres.nodes)
            shapes = {"centres": centres, "km2": km2, "rings": rings, "of_node": of_node}
            return Areas(are_districts=True, names=list(names), landmarks=marks, **shapes)
    enough = np.clip(len(origin) / 70, _FEW_TRIPS, _ENOUGH_TRIPS)
    for spacing_m in SPACINGS_M:
        if is_coarse((cells := Cells.of(metres.nodes, spacing_m)).of_point, enough):
            break
    marks = _landmarks(cells.of_point, cells.centres, streets, metres.nodes)
    return Areas(
        are_districts=False,
        of_node=cells.of_point,
        names=marks,
        landmarks=marks,
        centres=cells.centres,
        km2=np.full(len(marks), cells.km2),
        rings=[[cells.ring(cell)] for cell in range(len(marks))],
    )


def _traced(points: Array, district: Array, nodes: Array) -> tuple[Array, Array, list[list[Array]]]:
    """Return the districts' centres, areas and rings. A run has points in them, and no outlines.

    A district of many points ends near those. One of a single point goes as far as the streets.
    """
    import contourpy
    from scipy import ndimage

    count, is_single = district.max() + 1, np.bincount(district) == 1
    covered = np.vstack([points, nodes]) if is_single.any() else points
    pixel_m = (np.ptp(covered, axis=0).max() + 2 * _REACH_M) / _PIXELS
    reach_m = max(_REACH_M, 2 * pixel_m)
    ends = zip(covered.min(axis=0), covered.max(axis=0), strict=True)
    x, y = np.meshgrid(*(np.arange(a - 3 * reach_m, b + 3 * reach_m, pixel_m) for a, b in ends))
    grid = np.column_stack([x.ravel(), y.ravel()])
    away_m, nearest = KDTree(points).query(grid)
    is_near = np.isfinite(KDTree(covered).query(grid, distance_upper_bound=reach_m)[0])
    is_own = (away_m <= reach_m) | (is_near & is_single[district[nearest]])
    picture = np.where(is_own, district[nearest] + 1, 0).reshape(x.shape)
    centres = pd.DataFrame(points).groupby(district).mean().to_numpy(copy=True)
    rings: list[list[Array]] = [[] for _ in range(count)]
    for number, box in enumerate(ndimage.find_objects(picture)):
        if box is not None:
            box = tuple(slice(max(side.start - 3, 0), side.stop + 3) for side in box)
            inside = picture[box] == number + 1
            smooth = ndimage.gaussian_filter(1.0 * inside, 0.8, mode="constant")
            rings[number] = [
                *map(np.asarray, contourpy.contour_generator(x[box], y[box], smooth).lines(0.45))
            ]
            deepest = ndimage.distance_transform_edt(inside).argmax()
            centres[number] = x[box].flat[deepest], y[box].flat[deepest]
    pixels = np.bincount(picture.ravel(), minlength=count + 1)[1:].clip(1)
    return centres, pixels * (pixel_m / 1000) ** 2, rings


def _landmarks(of_node: Array, centres: Array, streets: pd.DataFrame, nodes: Array) -> list[str]:
    """Give each area the main street that no other has a better claim to, or else a bearing."""
    # A street that many others meet is one that people know, unlike a bypass.
    is_at_junction = streets.groupby("tail")["name"].transform("nunique") > 1
    met = streets[streets["is_walked"] & is_at_junction]
    claims = met.groupby([of_node[met["tail"]], "name"])["speed"].sum()
    own: dict[int, str] = {}
    taken = set[str]()
    for area, name in claims.sort_values(ascending=False, kind="stable").index:
        if area not in own and name not in taken:
            own[area] = f"around {name}"
            taken.add(name)
    marks, seen = [], Counter[str]()
    for area, offset in enumerate((centres - np.median(nodes, axis=0)) @ [1, 1j]):
        bearing = _COMPASS[round(np.angle(offset) * 4 / np.pi) % 8]
        mark = own.get(area, f"{abs(offset) / 1000:.1f} km {bearing} of the middle")
        seen[mark] += 1
        marks.append(mark if seen[mark] == 1 else f"{mark} ({seen[mark]})")
    return marks
