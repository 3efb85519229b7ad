"""Who may use an edge."""

import re

import attrs
import numpy as np

from mixnet.inputs.account import Account
from mixnet.inputs.columns.roles import Columns
from mixnet.inputs.columns.units import words_of
from mixnet.inputs.streets import roles
from mixnet.inputs.tables.table import Column, matches
from mixnet.model.arrays import Array

DRIVEN, WALKED, NEITHER = range(3)

# The words by which classes and allowed uses bar vehicles, and those that bar walkers as well.
_ON_FOOT = {
    *("walk", "walking", "walkway", "ped", "pedestrian", "foot", "footway", "footpath", "path"),
    *("trail", "steps", "stairs", "stairway", "sidewalk", "crosswalk", "crossing", "corridor"),
    *("platform", "elevator", "escalator", "track", "bridleway", "active"),
    *("bike", "bikeway", "bicycle", "cycle", "cycleway", "cycling"),
}
_OFF_STREET = {
    *("rail", "railway", "railroad", "train", "tram", "tramway", "streetcar", "subway", "metro"),
    *("lrt", "monorail", "funicular", "ferry", "ship", "waterway", "river", "canal", "aeroway"),
    *("runway", "aerialway", "gondola", "pt", "artificial", "raceway", "none"),
    *("proposed", "planned", "construction", "abandoned", "disused", "razed"),
}
_FILLERS = {
    *("only", "way", "line", "link", "route", "light", "heavy", "commuter"),
    *("shared", "use", "multi", "grade"),
}


@attrs.frozen(eq=False)
class Access:
    """Per edge: its class, whether it is DRIVEN, WALKED or NEITHER, and if walkers are barred."""

    road_class: Array
    use: Array
    bars_walkers: Array


def read_access(columns: Columns) -> Access:
    """An edge's allowed uses decide, or else its class."""
    count = len(columns.table)
    road_class, use = np.full(count, "", object), np.full(count, DRIVEN)
    if classes := columns.find(roles.CLASS):
        road_class = np.where(classes.missing(), "", classes.each(_one_class, object))
        use = np.where(classes.missing(), DRIVEN, classes.each(_use_of_class, int))
    if railway := columns.find(roles.RAILWAY):
        is_rail = ~railway.missing() & ~matches(railway.cells, r"(?i)no?|f|false|0")
        use = np.where(is_rail & (road_class == ""), NEITHER, use)
    if uses := columns.find(roles.USES):
        use = np.where(uses.missing(), use, uses.each(_use_of_words, int))
    elif classes:
        _warn_of_doubtful_classes(classes, set(road_class[use == DRIVEN]), columns.account)
    foot = columns.find(roles.FOOT)
    bars_walkers = matches(foot.cells, "(?i)no") if foot else np.zeros(count, bool)
    return Access(road_class, np.where(bars_walkers & (use == WALKED), NEITHER, use), bars_walkers)


def _one_class(text: str) -> str:
    """OSMnx lists, in any order, the classes of the ways that it merged. One footway bars cars."""
    if not text.startswith(("[", "(", "{")):
        return text.removesuffix(".0")
    names = re.findall(r"[^\s,'\"\[\](){}]+", re.sub(r"np\.\w+\(", "", text))
    return min(names, key=lambda name: (-_use_of_words(name), name), default="")


def _use_of_class(text: str) -> int:
    """A connector leads to a zone's centroid, which is no place to drive through."""
    return WALKED if "centroid" in text.lower() else _use_of_words(_one_class(text))


def _use_of_words(text: str) -> int:
    words = {word for word in words_of(text) if not word.isdigit()} - _FILLERS
    if not words or words - _ON_FOOT - _OFF_STREET:
        return DRIVEN
    return NEITHER if words - {"track", "path"} <= _OFF_STREET and words & _OFF_STREET else WALKED


def _warn_of_doubtful_classes(column: Column, driven: set[str], account: Account) -> None:
    if doubtful := sorted(
        name for name in driven if set(words_of(name)) & (_ON_FOOT | _OFF_STREET)
    ):
        account.warn(
            f"{column.place}: vehicles drive on the edges of the class {', '.join(doubtful)}. If"
            " they may not, add a column 'allowed_uses' that says walk or none."
        )
