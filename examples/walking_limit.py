"""How the walking limit moves the cost and the buses' share, in a generated town."""

from pathlib import Path

import mixnet

TOWN = Path(__file__).with_name("small-town.toml")

for minutes in (3, 6, 9):
    metrics = mixnet.compose(TOWN, settings={"limits.max_walk_min": minutes}).metrics
    cost, share = metrics["cost_per_trip"], metrics["fixed_share"]
    print(f"{minutes} min: {cost:.2f} per trip, {share:.0%} by bus")
