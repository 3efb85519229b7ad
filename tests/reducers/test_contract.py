import pytest

from cities import network_of, street
from mixnet_plugins.reducers.contract import contract


def chains_of(count, two_way, one_way=()):
    """The chains of streets given as (from, to, drive_s), each 100 s on foot."""
    arcs = [*two_way, *((b, a, time) for a, b, time in two_way), *one_way]
    network = network_of([(n, 0) for n in range(count)], [(*a, 100) for a in arcs], two_way=False)
    return contract(network, network.drivable)


def rows(chains, which=slice(None)):
    columns = chains.from_node[which], chains.to_node[which], chains.drive_s[which]
    return sorted(zip(*columns, strict=True))


def test_a_two_way_street_becomes_a_chain_each_way():
    network = street(5)
    assert rows(contract(network, network.drivable)) == [(0, 4, 240), (4, 0, 240)]


def test_of_parallel_chains_the_shortest_counts_per_direction():
    chains = chains_of(5, [(0, 1, 5), (1, 2, 5)], [(0, 3, 1), (3, 4, 1), (4, 2, 1)])
    assert rows(chains) == [(0, 2, 3), (0, 2, 10), (2, 0, 10)]
    assert rows(chains, chains.shortest()) == [(0, 2, 3), (2, 0, 10)]
    assert chains.network.nodes_of(chains.unfold(chains.drive_s == 3)).tolist() == [0, 2, 3, 4]


def test_a_ring_is_one_loop_that_is_never_a_shortest_way():
    chains = chains_of(3, [], [(0, 1, 1), (1, 2, 1), (2, 0, 1)])
    assert rows(chains) == [(0, 0, 3)]
    assert not len(chains.shortest())


@pytest.mark.parametrize(("max_walk_s", "expected"), [(719, True), (720, False)])
def test_a_chain_is_unremovable_by_walking_time(max_walk_s, expected):
    network = street(5, drive_s=1, walk_s=360)
    assert contract(network, network.drivable).unremovable(max_walk_s).tolist() == [expected] * 2
