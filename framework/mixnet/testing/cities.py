"""Small cities, ordinary and awkward. None is a real place."""

from pathlib import Path
from typing import Any

from mixnet.errors import InputError, suggest

CITIES = ("town", "street", "one-way", "dead-ends", "one-request", "no-walking")
"""The names that `scenario` takes."""


def scenario(city: str = "town") -> dict[str, Any]:
    """Return the tables of a small city's scenario, for `mixnet.compose` or `mixnet.compare`.

    - town: 100 generated nodes and 80 requests.
    - street: the nodes a to g in a row, a minute's drive or a six minutes' walk apart. Twelve
      requests between 08:00 and 09:00, half of them from a to g.
    - one-way: a one-way ring with a one-way short cut.
    - dead-ends: a street with cul-de-sacs, and a one-way lane with no way out.
    - one-request and no-walking: the town with a single request, and with a walking limit of 0.
    """
    if city not in CITIES:
        raise InputError(f"There is no test city '{city}'. {suggest(city, CITIES)}")
    limits = {"max_walk_min": 0 if city == "no-walking" else 7}
    folder = Path(__file__).with_name("data") / city
    if folder.is_dir():
        paths = {"network": {"path": str(folder)}, "demand": {"path": str(folder / "trips.csv")}}
        return {**paths, "limits": limits}
    generator = {"city": "suburban", "nodes": 100, "requests": 1 if city == "one-request" else 80}
    return {"generator": generator, "limits": limits}
