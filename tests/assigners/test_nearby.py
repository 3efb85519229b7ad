import attrs
import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from cities import city_of, grid, random_demand, street
from mixnet.model.fleet import STOP, Fleet
from mixnet.routing.roads import Roads
from mixnet_plugins.assigners import Insertion, clusters
from mixnet_plugins.assigners.nearby import mark_nearby, sorted_by_kind
from on_demand import batches

ACTIVE, POTENTIAL = 3000, 130


def first_to_come(arrive_s, kinds, by_s, most):
    marks = arrive_s <= by_s
    for kind in set(kinds):
        last_s = np.sort(arrive_s[kinds == kind])[:most][-1]
        marks[(kinds == kind) & (arrive_s > last_s)] = False
    return marks


@pytest.mark.parametrize("network", [grid(30, 1, one_way=0.4, missing=0.2), street(200), street(2)])
@pytest.mark.parametrize(("most", "busy_share"), [(1, 0.5), (40, 0.9), (64, 0.01), (180, 1)])
def test_the_first_of_each_kind_are_marked_with_clusters_and_without(network, most, busy_share):
    rng, size = np.random.default_rng(most), ACTIVE + POTENTIAL
    network = attrs.evolve(network, drive_s=rng.integers(5, 40, network.arc_count))
    times = Roads(network, network.drivable).times
    arcs = np.flatnonzero(network.drivable)
    ends = network.to_node[arcs].astype("int32"), network.from_node[arcs].astype("int32")
    backwards = csr_array((network.drive_s[arcs], ends), shape=(network.node_count,) * 2)
    on_roads = network.nodes_of(network.drivable).astype(np.int64)
    nodes, free_s = rng.choice(on_roads, size), rng.integers(0, 60, size) * 1.0
    is_busy = (rng.random(size) < busy_share).astype(np.int64)
    fleet = Fleet(nodes, free_s, is_busy, np.zeros((size, 2), STOP))
    kinds = np.where(np.arange(size) < ACTIVE, is_busy, 2)
    grouped, room = clusters.clusters_of(times, fleet, ACTIVE, most), sorted_by_kind(fleet, ACTIVE)
    read = []
    for node in rng.choice(on_roads, 20):
        arrive_s = free_s + dijkstra(backwards, indices=node)[nodes]
        for by_s in (-np.inf, 30.0, 200.0, 1e5):
            part = clusters.contenders(times, grouped, node, by_s, most, room)
            read.append(len(part.vehicle))
            for vehicles in (part, sorted_by_kind(fleet, ACTIVE)):
                marks = np.zeros(size, bool)
                mark_nearby(times, vehicles, node, by_s, most, marks)
                assert (marks == first_to_come(arrive_s, kinds, by_s, most)).all()
    assert network.node_count == 2 or np.mean(read) < size / 2


def test_clusters_change_no_plan(monkeypatch):
    network = grid(12, 0)
    city = city_of(network, random_demand(network, 900, 0, span_s=120))

    def plans():
        return [attrs.astuple(answer) for _, answer in batches(city, Insertion(max_nearby=3))]

    with monkeypatch.context() as patch:
        patch.setattr(clusters, "_LEAST_REQUESTS", np.inf)
        expected = plans()
    calls, in_strips = [], clusters._in_strips
    monkeypatch.setattr(clusters, "_in_strips", lambda places: calls.append(1) or in_strips(places))
    np.testing.assert_equal(plans(), expected)
    assert calls
