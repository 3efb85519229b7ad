import re

import numpy as np
import pytest

import mixnet
from instances import LIMITS, STANDARD, grid, write_instance
from mixnet.classic import Instance, read_instance, read_routes

ROUTES = "1-2-3-6-9-12\n1-4-7-10-11\n2-5-8\n4-5\n"


@pytest.fixture
def town(tmp_path):
    return write_instance(tmp_path / "town", grid(4, 3))


def set_line(file, number, text):
    lines = file.read_text().splitlines()
    lines[number - 1 : number] = [] if text is None else [text]
    file.write_text("\n".join(lines) + "\n")


def test_an_instance_comes_back_as_it_was_written(town):
    found, expected = read_instance(town), grid(4, 3)
    for field in "link_min", "trips", "places", "ids":
        assert np.array_equal(getattr(found, field), getattr(expected, field))


def test_links_may_all_be_listed_once(town):
    header, *rows = (town / "town_links.txt").read_text().splitlines()
    once = [row for row in rows if int(row.split(",")[0]) < int(row.split(",")[1])]
    (town / "town_links.txt").write_text("\n".join([header, *once]))
    assert np.array_equal(read_instance(town).link_min, grid(4, 3).link_min)


@pytest.mark.parametrize(
    ("kind", "line", "text", "message"),
    [
        ("nodes", 3, "1,0,0,1", "line 3.*names two nodes. Give each"),
        ("nodes", 3, "2-b,0,0,1", "line 3.*cannot name a node"),
        ("nodes", 4, "3,north,0,1", "line 4.*is no number"),
        ("nodes", 14, "13,0,0,1", "line 14.*cannot be reached.*Add its links"),
        ("links", 1, "from,to,length", "travel_time.*line 1"),
        ("links", 2, "1,77,3", "line 2.*is no node of town_nodes.txt"),
        ("links", 2, "1,2,-3", "line 2.*is no number of 0 or more"),
        ("links", 2, "1,2,", "line 2"),
        ("links", 2, "1,1,3", "line 2.*is also where the row starts"),
        ("links", 3, "1,2,3", "line 3.*repeats"),
        ("links", 2, None, "line 3.*has no link back"),
        ("demand", 5, "1,9,many", "line 5.*is no number"),
        ("demand", 5, "1,1,4", "line 5.*is also where the row starts"),
    ],
)
def test_a_broken_instance_names_the_file_the_line_and_the_fix(town, kind, line, text, message):
    set_line(town / f"town_{kind}.txt", line, text)
    with pytest.raises(mixnet.InputError, match=f"(?s)town_{kind}.txt.*{message}"):
        read_instance(town)


def test_a_folder_of_instances_points_to_one(town):
    with pytest.raises(mixnet.InputError, match=f"such as {re.escape(str(town))}"):
        read_instance(town.parent)


@pytest.mark.parametrize("text", ["1-2-3", "\ufeff# mine\r\n\r\n1, 2, 3 # one\r\n", "[1 2\t3]"])
def test_a_route_file_may_be_written_in_several_ways(tmp_path, text):
    (tmp_path / "routes.txt").write_bytes(text.encode())
    assert read_routes(tmp_path / "routes.txt", grid(4, 3)) == [[0, 1, 2]]


@pytest.mark.parametrize(
    ("line", "text", "message"),
    [
        (4, "0-1", "line 4: .*no node '0'.*add 1 to every node"),
        (4, "4-5-13", "line 4: .*no node '13'"),
        (4, "route four", "line 4: .*start a comment with #"),
        (4, "4-6", "line 4: the route must keep to the links, but none joins nodes 4 and 6"),
        (4, "4-5-4", "line 4: the route must visit no node twice, but does so at node 4"),
        (4, "4", "line 4: the route must have 2 to 6 nodes, not 1"),
        (4, None, "there must be 4 routes, not 3"),
        (3, "2-5", "must cover every node, but miss node 8"),
        (1, "3-6-9-12", "must be connected, but leave apart nodes 3, 6, 9 and 12"),
    ],
)
def test_a_broken_route_file_names_the_line_and_the_rule(tmp_path, line, text, message):
    (file := tmp_path / "mine.txt").write_text(ROUTES)
    assert mixnet.classic.run(grid(4, 3), score=file, **LIMITS).metrics["passenger_min"] > 0
    set_line(file, line, text)
    with pytest.raises(mixnet.InputError, match=f"mine.txt.*{message}"):
        mixnet.classic.run(grid(4, 3), score=file, **LIMITS)


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"routes": 4}, "Give --min-nodes, --max-nodes"),
        (LIMITS | {"min_nodes": 7}, "cannot be"),
        (LIMITS | {"routes": 2}, "cannot cover all 12 nodes. Raise --routes"),
    ],
)
def test_limits_that_cannot_be_kept_name_their_flag(limits, message):
    with pytest.raises(mixnet.InputError, match=message):
        mixnet.classic.problem(grid(4, 3), **limits)


@pytest.mark.real_data
@pytest.mark.parametrize(("name", "routes"), [*zip(STANDARD, (6, 12, 15, 56, 60), strict=True)])
def test_a_standard_instance_is_known_under_any_name_and_numbering(data, name, routes):
    instance = read_instance(data / "classic" / name)
    order = np.ix_(*[np.random.default_rng(0).permutation(instance.node_count)] * 2)
    copy = Instance(link_min=instance.link_min[order], trips=instance.trips[order])
    assert mixnet.classic.problem(copy).line_limits.count == routes
