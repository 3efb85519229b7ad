import pytest

from cities import street
from line_problems import paths_of

PATHS = [[0, 1, 2], [], [3], [2, 1]]


def test_paths_read_like_a_list():
    paths = paths_of(PATHS)
    assert [path.tolist() for path in paths] == PATHS
    assert paths[-1].tolist() == [2, 1]
    with pytest.raises(IndexError):
        paths[4]


def test_no_arc_joins_the_paths_of_two_riders():
    network = street(4)
    request, arc = paths_of(PATHS).arcs(network)
    rows = zip(request, network.from_node[arc], network.to_node[arc], strict=True)
    assert list(rows) == [(0, 0, 1), (0, 1, 2), (3, 2, 1)]


def test_a_step_along_no_street_has_no_arc():
    network = street(4)
    arc = paths_of([[0, 2, 3], [9, 0, -1]]).arcs(network)[1]
    assert arc.tolist() == [-1, network.arcs_between(2, 3), -1, -1]
