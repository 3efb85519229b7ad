import attrs
import networkx as nx
import numpy as np
import pytest

from cities import grid, network_of, street
from mixnet import InputError, ReductionProblem
from mixnet.inputs.generator import GeneratorSettings, generate_city
from mixnet.interfaces.reducer import ask_reducer
from mixnet_plugins.reducers.road_class import RoadClass


def classed(*classes):
    """A street with one class per block."""
    return attrs.evolve(street(len(classes) + 1), road_class=classes * 2)


def reduce(network, max_walk_s=10_000, **options):
    problem = ReductionProblem(network=network, max_walk_s=max_walk_s)
    return ask_reducer(RoadClass(**options), problem)


def nodes(network, **options):
    return network.nodes_of(reduce(network, **options)).tolist()


def test_main_roads_are_kept_with_their_links_and_merged_streets():
    network = classed("service", "Primary", "trunk_link", "['service', 'tertiary']", "")
    assert nodes(network) == [1, 2, 3, 4]


def test_a_networks_own_classes_can_be_named():
    assert nodes(classed("1", "2", "3"), classes=("2", "3")) == [1, 2, 3]


def test_pieces_are_linked_by_the_quickest_streets():
    arcs = [(0, 1, 9, 9), (2, 3, 9, 9), (1, 2, 50, 9), (1, 4, 20, 9), (4, 2, 20, 9), (0, 3, 45, 9)]
    network = network_of([(n, 0) for n in range(5)], arcs)
    network = attrs.evolve(network, road_class=(["primary"] * 2 + ["service"] * 4) * 2)
    assert reduce(network).tolist() == [True, True, False, True, True, False] * 2


def test_the_roads_reach_out_just_far_enough_to_strand_nobody():
    assert nodes(classed("primary", *["service"] * 5), max_walk_s=720) == [0, 1, 2, 3, 4]


@pytest.mark.parametrize("seed", range(12))
def test_scattered_one_way_streets_are_all_kept_and_strongly_connected(seed):
    network = grid(9, seed, one_way=0.5)
    is_main = np.random.default_rng(seed).random(network.arc_count) < 0.04 * (1 + seed % 4)
    network = attrs.evolve(network, road_class=np.where(is_main, "primary", "service"))
    kept = reduce(network, max_walk_s=300)
    assert kept[is_main & network.drivable].all()
    assert kept.sum() < network.drivable.sum()
    ends = zip(network.from_node[kept], network.to_node[kept], strict=True)
    assert nx.is_strongly_connected(nx.DiGraph(ends))


@pytest.mark.parametrize(
    ("present", "options", "message"),
    [
        (("primary", "service"), {"classes": ("primary", "servise")}, "Did you mean 'service'"),
        (("primary", "service"), {"classes": ("7",)}, "classes are: primary, service"),
        (("1", "2"), {}, "matches no drivable street.*classes are: 1, 2"),
        (("", ""), {"classes": ("primary",)}, "has no road classes"),
    ],
)
def test_a_class_that_matches_nothing_is_refused_with_a_hint(present, options, message):
    with pytest.raises(InputError, match=message):
        reduce(classed(*present), **options)


def test_without_classes_the_fastest_streets_are_kept_with_a_warning(caplog):
    arcs = [(n, n + 1, drive_s, 300) for n, drive_s in enumerate([60, 20, 30, 50])]
    network = network_of([(n, 0) for n in range(5)], arcs)
    assert nodes(network) == [1, 2]
    assert "fastest streets: 25%" in caplog.text
    assert nodes(network, fastest_share=0.5) == [1, 2, 3]
    assert reduce(network, fastest_share=1).all()


def test_streets_of_one_speed_are_not_ranked():
    assert reduce(street(6)).all()


def test_a_generated_citys_classes_follow_its_speeds():
    network, _ = generate_city(GeneratorSettings(requests=1), walk_speed_kmh=5, seed=0)
    speed_kmh = np.round(5 * network.walk_s / network.drive_s)
    pairs = set(zip(network.road_class, speed_kmh, strict=True))
    assert pairs == {("primary", 27), ("tertiary", 24), ("residential", 22)}
