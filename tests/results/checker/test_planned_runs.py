"""Each test damages a valid run in one way, and the checker must name that fault."""

import attrs
import networkx as nx
import numpy as np
import pandas as pd
import pytest

from cities import grid
from mixnet import CheckError
from mixnet.routing.walks import Walks
from paper_run import paper_run, recosted


def put(table, rows, **values):
    def damage(run):
        for column, value in values.items():
            getattr(run, table).loc[rows, column] = value
        return run

    return damage


def take(table, rows):
    return lambda run: attrs.evolve(
        run, **{table: getattr(run, table).iloc[list(rows)].reset_index(drop=True)}
    )


def drop(table, *rows):
    return lambda run: take(table, getattr(run, table).index.difference(rows))(run)


def add(table, *rows):
    def damage(run):
        old = getattr(run, table)
        new = pd.concat([old, pd.DataFrame(rows, columns=old.columns)], ignore_index=True)
        return attrs.evolve(run, **{table: new})

    return damage


def rule(table, **values):
    def damage(run):
        run.summary["scenario"][table].update(values)
        return run

    return damage


def complaint(*damages):
    run = paper_run()
    for damage in damages:
        run = damage(run)
    with pytest.raises(CheckError) as caught:
        run.check()
    return str(caught.value)


BROKEN = {
    "An id is listed twice": [put("requests", 1, request_id="walker")],
    "end_s has no value": [put("legs", 0, end_s=np.nan)],
    "A column is missing": [lambda run: attrs.evolve(run, legs=run.legs.drop(columns="mode"))],
    "to_node is not in nodes.csv": [put("legs", 0, to_node="q")],
    "request_id is not in requests.csv": [drop("requests", 0)],
    "vehicle_id is not in vehicles.csv": [drop("vehicles", 1)],
    "line_id is not in lines.csv": [put("frequencies", 0, line_id="M")],
    "service_id is not in lines.csv": [put("legs", 3, service_id="V1")],
    "service_id is not in vehicles.csv": [put("legs", 4, service_id="L")],
    "A leg has an unknown mode": [put("legs", 0, mode="bike")],
    "A walk names a line or a vehicle": [put("legs", 0, service_id="L")],
    "A leg off the bus has a place on a line": [put("legs", 0, direction=0)],
    "An arc takes an impossible time": [put("arcs", 0, walk_s=-1)],
    "An arc is a loop": [put("arcs", 0, to_node="a")],
    "kept is neither 0 nor 1": [put("arcs", 0, kept=2)],
    "A footway is kept": [put("arcs", 0, drive_s=np.nan)],
    "Vehicles have no roads": [put("arcs", slice(None), kept=0)],
    "A kept arc is cut off": [put("arcs", 0, kept=0)],
    "No street leads from a rider's door": [drop("arcs", 7, 16)],
    "A request ends where it starts": [put("requests", 0, destination="z")],
    "A request has a negative time": [put("requests", 0, time_s=-1)],
    "Nobody travels": [take("requests", []), take("legs", [])],
    "A rider has no journey": [drop("legs", 4)],
    "Legs are not in the order": [take("legs", [*range(11), 4])],
    "A journey does not start at its origin": [drop("legs", 0)],
    "A journey does not end at its destination": [drop("legs", 8)],
    "A leg does not start where the one before ended": [take("legs", [*range(5), *range(4, 11)])],
    "A leg ends where it starts": [put("legs", 1, to_node="b")],
    "A journey starts before its request": [put("requests", 0, time_s=28800.01)],
    "A leg starts before the one before ended": [put("legs", 1, start_s=29499)],
    "A leg ends before it starts": [put("legs", 1, end_s=29499)],
    "A rider does not set out at the request's time": [put("requests", 1, time_s=28805)],
    "A rider who needs a vehicle only walks": [
        put("requests", 0, destination="a"),
        put("legs", 1, to_node="a"),
        rule("limits", max_walk_min=3),
    ],
    "A walk is longer than the limit": [rule("limits", max_walk_min=11.66)],
    "A walk is faster than the streets allow": [put("legs", 1, end_s=30199.99)],
    "A rider changes between on-demand": [put("legs", 8, mode="on_demand", service_id="V2")],
    "A rider rides on demand between buses": [put("legs", 8, mode="bus", service_id="L")],
    "An on-demand trip does not start with its batch": [put("legs", 9, start_s=30010)],
    "A rider waits longer than the limit": [
        rule("limits", max_wait_min=0.5),
        put("legs", 7, start_s=29495.01),
    ],
    "An on-demand rider arrives after the deadline": [rule("limits", max_delay_min=5.58)],
    "A vehicle's capacity is not the scenario's": [put("vehicles", 0, capacity=2)],
    "A vehicle's itinerary is not in one piece": [take("itineraries", [0, 1, 4, 5, 2, 3])],
    "A vehicle leaves before it arrives": [put("itineraries", 5, depart_s=30000)],
    "A vehicle is off the kept streets": [put("itineraries", 4, node="z")],
    "A vehicle drives faster than the streets allow": [put("itineraries", 1, arrive_s=28959.99)],
    "moving_s differs": [put("vehicles", 0, moving_s=299.99)],
    "A vehicle carries more riders than it has seats": [
        rule("on_demand", capacity=1),
        put("vehicles", [0, 1], capacity=1),
    ],
    "Two riders board or alight at once": [put("legs", 5, start_s=28832)],
    "A rider boards or alights without the vehicle": [put("legs", 10, service_id="V1")],
    "A vehicle's load differs": [put("itineraries", 0, load=1)],
    "A line's rows are not direction 0, then 1": [put("lines", slice(5, 9), direction=2)],
    "A line's sequence does not count up": [drop("lines", 2)],
    "A line leaves the kept streets": [put("lines", 2, node="z"), put("lines", 3, node="b")],
    "A line's way back starts elsewhere": [drop("lines", 4)],
    "A line does not end where it starts": [drop("lines", 9)],
    "A bus leg does not start or end at its place": [put("legs", 3, board_sequence=2)],
    "A rider alights before boarding": [
        put("legs", 3, direction=1, board_sequence=3, alight_sequence=1)
    ],
    "A rider boards or alights at no stop": [put("lines", 1, is_stop=0)],
    "Nobody boards or alights at a stop": [put("lines", 2, is_stop=1)],
    "Nobody rides a line": [add("lines", *(("M", 0, *stop, 0, 1) for stop in enumerate("aba")))],
    "A stop is not open": [lambda run: attrs.evolve(run, lines=run.lines.assign(is_open=0))],
    "A rider makes too long a detour by bus": [
        add("arcs", ("z", "d", 10.0, 2000.0, 0)),
        rule("limits", max_delay_min=1.83),
    ],
    "A period is not one of the scenario's": [put("frequencies", 0, end_s=32000)],
    "A line's period is listed twice": [take("frequencies", [0, 0])],
    "A period is listed without a departure": [put("frequencies", 0, departures=0)],
    "A line has no bus in its rider's period": [take("frequencies", [])],
    "A bus leg does not start after half a headway": [put("frequencies", 0, departures=5)],
    "A bus is faster than its streets and stops allow": [put("legs", 3, end_s=29939.99)],
    "A bus is slower than its streets and stops explain": [put("legs", 3, end_s=29940.01)],
    "A headway is longer than the limit": [rule("buses", max_headway_min=9.99)],
    "buses is not the number that the departures take": [put("frequencies", 0, departures=8)],
    "capacity is not the line's peak load": [put("frequencies", 0, capacity=1)],
    "A bus carries more riders than the limit": [rule("buses", max_capacity=1)],
    "A metric differs from a recount": [rule("costs", seat_per_h=0.075)],
    "The requests are not all the trips": [drop("requests", 0), drop("legs", 0, 1)],
}


@pytest.mark.parametrize("fault", BROKEN)
def test_a_broken_rule_is_named(fault):
    assert f"- {fault}" in complaint(*BROKEN[fault])


@pytest.mark.parametrize(
    "changes",
    [
        [],
        [rule("limits", max_walk_min=700 / 60, max_delay_min=700 / 60, max_wait_min=0.5)],
        [rule("buses", max_capacity=2, max_headway_min=10, period_bounds_h=[8, 9])],
        [rule("on_demand", capacity=2), put("vehicles", [0, 1], capacity=2)],
        [add("itineraries", ("V2", "c", 31000.0, 31000.0, 0)), put("vehicles", 1, moving_s=180)],
        [
            add("legs", ("bus", "bus", "L", "d", "c", 30240.0, 30310.0, 1, 1, 2)),
            take("legs", [0, 1, 2, 3, 11, *range(4, 11)]),
            put("requests", 1, destination="c"),
            put("lines", [6, 7], is_stop=1),
        ],
    ],
    ids=["as it is", "at the limits", "full bus", "full vehicle", "rebalanced", "two buses"],
)
def test_a_valid_run_passes(changes):
    run = paper_run()
    for change in changes:
        run = change(run)
    assert recosted(run).check() is None


@pytest.mark.parametrize(
    ("riders", "unused"),
    [
        (["van1", "van2", "van3"], ["lines", "frequencies"]),
        (["walker"], ["lines", "frequencies", "vehicles", "itineraries"]),
    ],
)
def test_a_run_without_lines_or_vehicles_passes(riders, unused):
    run = paper_run()
    run.summary["inputs"]["demand"]["used"] = len(riders)
    run = put("vehicles", 0, moving_s=180)(drop("itineraries", 3)(run))
    run = put("itineraries", 2, load=0)(run)
    for table in "requests", "legs":
        run = take(table, np.flatnonzero(getattr(run, table)["request_id"].isin(riders)))(run)
    for table in unused:
        run = take(table, [])(run)
    assert recosted(run).check() is None


def test_every_broken_rule_is_listed_with_a_count_and_an_example():
    message = complaint(rule("limits", max_walk_min=10), put("itineraries", 0, load=1))
    assert message.splitlines() == [
        "The run breaks 2 rules:",
        "- A walk is longer than the limit. 4 cases, such as legs.csv row 1 (request_id='walker',"
        " mode='walk', from_node='z', to_node='b', start_s=28800, end_s=29500)",
        "- A vehicle's load differs from its riders' legs. 1 case: itineraries.csv row 1"
        " (vehicle_id='V1', node='h', arrive_s=28830, depart_s=28840, load=1), recount=2",
    ]


def test_shortest_walks_equal_those_of_networkx():
    network, graph = grid(7, seed=3), nx.MultiGraph()
    graph.add_weighted_edges_from(
        zip(network.from_node, network.to_node, network.walk_s, strict=True)
    )
    true_s = dict(nx.all_pairs_dijkstra_path_length(graph))
    pairs = np.random.default_rng(0).integers(0, network.node_count, (5000, 2))
    found_s = Walks(network, 60).whole_way_s(*pairs.T)
    assert found_s.tolist() == pytest.approx([true_s[a][b] for a, b in pairs])
