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


@pytest.mark.parametrize("at_once", [1, 2, 100])
def test_no_arc_joins_the_paths_of_two_riders(at_once, monkeypatch):
    monkeypatch.setattr("mixnet.model.paths._NODES_AT_ONCE", at_once)
    network = street(4)
    request, arc = paths_of(PATHS).arcs(network)
    rows = zip(request, network.from_node[arc], network.to_node[arc], strict=True)
    assert list(rows) == [(0, 0, 1), (0, 1, 2), (3, 2, 1)]
