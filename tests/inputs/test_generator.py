"""Generated cities have the promised sizes, the traits of real streets, and follow their seed."""

from functools import cache

import attrs
import networkx as nx
import numpy as np
import pytest
from scipy.spatial import ConvexHull

import mixnet
from mixnet.errors import InputError
from mixnet.inputs.generator import GeneratorSettings, generate_city, generate_demand
from mixnet.inputs.generator.layout import Level
from mixnet.inputs.generator.streets import draw_streets
from mixnet.inputs.generator.terrain import draw_terrain
from mixnet.model.network import Network

HOUR = 3600


@cache
def city(name="demo", seed=0, **overrides):
    return generate_city(GeneratorSettings(city=name, **overrides), walk_speed_kmh=5, seed=seed)


def graph(network):
    streets = nx.DiGraph()
    columns = network.from_node.tolist(), network.to_node.tolist(), network.drive_s.tolist()
    streets.add_weighted_edges_from(zip(*columns, strict=True))
    return streets


def metres(network, start, end):
    return np.hypot(*(network.xy_m[start] - network.xy_m[end]).T)


def area_km2(network):
    return ConvexHull(network.xy_m).volume / 1e6


def same(one, other):
    return all(map(np.array_equal, attrs.astuple(one), attrs.astuple(other)))


def street_with_footway(drive_s):
    """Nodes 1 and 2 coincide, and only a footway leads to node 0."""
    return Network(
        ids="abc",
        x=[100, 0, 0],
        y=[0, 0, 0],
        from_node=[0, 1, 2],
        to_node=[1, 2, 1],
        drive_s=[np.nan, drive_s, drive_s],
        walk_s=[70, 1, 1],
    )


@pytest.mark.parametrize(
    ("name", "nodes", "requests", "hours", "drive_min"),
    [
        ("demo", 1_600, 2_000, (7, 9), 13),
        ("suburban", 1_200, 2_000, (7, 9), 13),
        ("compact", 9_600, 26_897, (6, 9), 13),
        ("coastal", 12_500, 2_876, (5, 23), 17),
    ],
)
def test_each_city_has_its_size_window_and_trip_length(name, nodes, requests, hours, drive_min):
    network, demand = city(name)
    assert (network.node_count, len(demand)) == (nodes, requests)
    assert hours[0] * HOUR <= demand.time_s[0] <= demand.time_s[-1] < hours[1] * HOUR
    assert np.all(np.diff(demand.time_s) >= 0) and np.all(demand.time_s % 1 == 0)
    streets, sample = graph(network), demand.take(np.arange(0, requests, requests // 80))
    trips = zip(sample.origin, sample.destination, strict=True)
    drive_s = [nx.bidirectional_dijkstra(streets, *trip)[0] for trip in trips]
    assert np.mean(drive_s) / 60 == pytest.approx(drive_min, rel=0.15)


def test_the_compact_city_is_like_utrecht_and_the_coastal_one_is_a_strip():
    compact, _ = city("compact")
    assert compact.arc_count == pytest.approx(22_179, rel=0.03)
    assert 100 < area_km2(compact) < 130
    width, height = np.ptp(city("coastal")[0].xy_m, axis=0)
    assert height > 4 * width


def test_most_of_the_metropolis_survives_reduction():
    sizes = {"generator.nodes": 9_600, "generator.requests": 10}
    problem = mixnet.problem(settings={"generator.city": "metropolis", **sizes}, cache=False)
    assert len(problem.roads.nodes) > 0.8 * problem.network.node_count


@pytest.mark.parametrize("seed", range(5))
def test_the_demo_survives_reduction_as_the_papers_cities_do(seed):
    problem = mixnet.problem(seed=seed, settings={"generator.requests": 10}, cache=False)
    assert 0.6 < len(problem.roads.nodes) / problem.network.node_count < 0.85


def test_the_seed_decides_the_city():
    again = generate_city(GeneratorSettings(), walk_speed_kmh=5, seed=0)
    assert all(map(same, city(), again))
    assert not any(map(same, city(), city(seed=1)))


def test_more_requests_keep_the_streets_and_the_centres():
    (network, few), (unchanged, many) = city(), city(requests=20_000)
    assert same(network, unchanged) and len(many) == 20_000
    arrivals = [np.bincount(d.destination, minlength=network.node_count) for d in (few, many)]
    assert np.corrcoef(arrivals)[0, 1] > 0.8


def test_more_nodes_widen_the_area_but_not_the_trips():
    (small, short), (large, long) = city("compact"), city("compact", nodes=28_800)
    assert area_km2(large) / area_km2(small) == pytest.approx(3, rel=0.2)
    assert metres(large, long.origin, long.destination).mean() == pytest.approx(
        metres(small, short.origin, short.destination).mean(), rel=0.05
    )


@pytest.mark.parametrize("name", ["demo", "suburban", "coastal", "metropolis"])
@pytest.mark.parametrize("nodes", [20, 60, 500])
@pytest.mark.parametrize("seed", range(3))
def test_even_tiny_cities_are_planar_and_strongly_connected(name, nodes, seed):
    streets = graph(city(name, seed, nodes=nodes, requests=10)[0])
    assert len(streets) == nodes
    assert nx.is_strongly_connected(streets) and nx.is_planar(streets)


def test_walking_times_follow_from_lengths():
    network, _ = city()
    length_m = metres(network, network.from_node, network.to_node)
    assert 3.6 * length_m / network.walk_s == pytest.approx(5, rel=0.01)


def test_streets_come_at_three_speeds_and_the_faster_are_fewer():
    network, _ = city("compact")
    speeds, arcs = np.unique(np.rint(5 * network.walk_s / network.drive_s), return_counts=True)
    assert len(speeds) == 3 and speeds[2] > 2 * speeds[0]
    assert arcs[0] > arcs[1] > arcs[2]


def test_there_are_one_way_streets_dead_ends_and_bends():
    streets = graph(city("compact")[0])
    assert 0.05 < 1 - nx.overall_reciprocity(streets) < 0.2
    degrees = np.array(nx.degree_histogram(nx.Graph(streets))) / len(streets)
    assert degrees[1] > 0.05 and degrees[2] > 0.2 and degrees[3:].sum() > 0.3


@pytest.mark.parametrize("seed", range(3))
def test_only_a_few_arterial_bridges_cross_the_river(seed):
    rng = np.random.default_rng(seed)
    terrain = draw_terrain(5_000, 1, rng)
    streets = draw_streets(terrain, 4_000, 1.26, rng)
    north = terrain.across_river(streets.points) > 0
    crosses = north[streets.ends[:, 0]] != north[streets.ends[:, 1]]
    assert 0.1 < north.mean() < 0.9
    assert 2 <= crosses.sum() <= 12
    assert np.all(streets.level[crosses] == Level.ARTERIAL)


def test_a_day_peaks_toward_the_jobs_in_the_morning_and_away_in_the_evening():
    network, _ = city()
    demand = generate_demand(
        network, requests=30_000, start_s=0, end_s=24 * HOUR, seed=0, trip_km=4.5
    )
    hour = (demand.time_s // HOUR).astype(int)
    per_hour = np.bincount(hour)
    assert min(per_hour[7], per_hour[17]) > 2 * per_hour[12] > 8 * per_hour[2]
    morning, evening = demand.take(hour == 7), demand.take(hour == 17)
    jobs = np.argsort(np.bincount(morning.destination))[-100:]
    assert np.isin(evening.origin, jobs).mean() > 2 * np.isin(evening.destination, jobs).mean()


def test_trips_on_any_network_end_where_vehicles_can_go():
    demand = generate_demand(
        street_with_footway(5), requests=50, start_s=0.5, end_s=2, seed=0, trip_km=4.5
    )
    assert set(demand.origin) | set(demand.destination) == {1, 2}
    assert set(demand.time_s) == {1}


@pytest.mark.parametrize(
    ("drive_s", "change", "message"),
    [
        (np.nan, {}, "no two nodes"),
        (5, {"requests": 0}, "at least 1"),
        (5, {"trip_km": 0}, "above 0"),
        (5, {"end_s": 0}, "window"),
        (5, {"start_s": -1}, "window"),
    ],
)
def test_impossible_demand_is_refused(drive_s, change, message):
    arguments = {"requests": 5, "start_s": 0, "end_s": 60, "seed": 0} | change
    with pytest.raises(InputError, match=message):
        generate_demand(street_with_footway(drive_s), **{"trip_km": 4.5} | arguments)
