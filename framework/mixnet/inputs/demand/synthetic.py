"""Generated trips for a map that comes without any, sized to that map."""

import numpy as np

from mixnet.errors import InputError
from mixnet.inputs import limits
from mixnet.inputs.demand.context import DemandContext
from mixnet.inputs.demand.selection import sampled, window_s
from mixnet.inputs.generator.demand import doorsteps, generate_demand
from mixnet.model.demand import Demand
from mixnet.model.network import Network

_MORNING_H = (7, 9)
_MAX_WINDOW_S = 7 * 86_400
_REQUESTS_PER_KM_H = 1.5
_DEFAULT_REQUESTS = (100, 5_000)
_CITY_TRIP_M = 4_500
_MIN_TRIP_M = 1


def synthetic_demand(context: DemandContext) -> Demand:
    """Generate commutes on the context's network."""
    network, settings, account = context.network, context.settings, context.account
    start_s, end_s = window_s(settings.window_h or _MORNING_H)
    if end_s - start_s > _MAX_WINDOW_S:
        raise InputError("demand.window_h spans over a week. Give hours, such as [7, 9].")
    requests = settings.requests or _usual_requests(network, (end_s - start_s) / 3600)
    limits.require_few_trips(requests, "The generated demand")
    demand = generate_demand(
        network,
        requests=requests,
        start_s=start_s,
        end_s=end_s,
        seed=int(context.rng.integers(2**63)),
        trip_km=_usual_trip_m(network) / 1000,
    )
    mean_m = np.hypot(*(network.xy_m[demand.origin] - network.xy_m[demand.destination]).T).mean()
    account.assume(
        f"The trips are generated, not observed: {requests:,} commutes (demand.requests) from"
        f" {start_s / 3600:g} h to {end_s / 3600:g} h (demand.window_h) between generated homes"
        f" and jobs, on average {mean_m / 1000:.2g} km apart."
    )
    return demand.take(sampled(demand.ids, context))


def _usual_requests(network: Network, hours: float) -> int:
    """Go by the length of the streets, which, unlike their nodes, is the same in every format."""
    arcs = np.column_stack([network.from_node, network.to_node])[network.drivable]
    tail, head = np.unique(np.sort(arcs, axis=1), axis=0).T
    street_km = np.hypot(*(network.xy_m[tail] - network.xy_m[head]).T).sum() / 1000
    return int(np.clip(round(_REQUESTS_PER_KM_H * street_km * hours, -2), *_DEFAULT_REQUESTS))


def _usual_trip_m(network: Network) -> float:
    """Return a city's mean trip or, on a smaller map, about the distance between any two nodes."""
    xy_m = network.xy_m[doorsteps(network)]
    return float(np.clip(np.sqrt(xy_m.var(axis=0).sum()), _MIN_TRIP_M, _CITY_TRIP_M))
