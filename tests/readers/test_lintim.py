"""LinTim data sets in, and line plans out."""

from itertools import pairwise

import numpy as np
import pytest

import mixnet
from grid_town import ARCS, PLACES, STREETS, driven, pairs_of, write_town
from mixnet import InputError


def data_set(folder, undirected=True):
    (folder / "basis").mkdir(parents=True)
    pairs = STREETS if undirected else ARCS
    files = {
        "Config.cnf": f"ptn_is_undirected; {str(undirected).lower()}\ntime_units_per_minute; 3\n"
        'gen_conversion_length; 0.001\ninclude_if_exists; "Private-Config.cnf"\n',
        "Private-Config.cnf": "time_units_per_minute; 60 # seconds\n",
        "Stop.giv": "# stops\n"
        + "".join(f'{n}; s; "Long; name"; {x / 10}; {y / 10}\n' for n, (x, y) in PLACES.items()),
        "Edge.giv": "".join(
            f"{100 + at}; {a}; {b}; 400; 40; 90\n" for at, (a, b) in enumerate(pairs)
        ),
        "OD.giv": "# left-stop-id; right-stop-id; customers\n1; 1; 0\n1; 4; 60\n4; 1; 20\n",
    }
    for name, text in files.items():
        (folder / "basis" / name).write_text(text)
    return folder


def rows_of(path):
    return [line.split("; ") for line in path.read_text().splitlines()[1:]]


@pytest.mark.parametrize("undirected", [True, False])
@pytest.mark.parametrize("part", ["", "basis", "basis/Edge.giv"])
def test_the_config_gives_units_and_directions(tmp_path, undirected, part):
    folder = data_set(tmp_path, undirected)
    found = mixnet.inspect(network=folder / part, demand=folder / "basis/OD.giv")
    assert driven(found) == dict.fromkeys(ARCS, 40)
    assert (set(found.network.walk_s), np.ptp(found.network.x)) == ({288}, pytest.approx(1200))
    assert pairs_of(found) == {"1>4": 60, "4>1": 20}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("; 40; 90", "", "line 1: LinTim has 5 cells"),
        ("; 40;", "; slow;", "line 1, column 'lower-bound'"),
    ],
)
def test_a_faulty_line_is_named(tmp_path, old, new, message):
    path = data_set(tmp_path) / "basis/Edge.giv"
    path.write_text(path.read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=message):
        mixnet.inspect(network=tmp_path)


@pytest.mark.parametrize("source", ["undirected", "directed", "tables"])
def test_a_line_plan_runs_along_the_edges_and_reads_back(tmp_path, source):
    folder = data_set(tmp_path / "in", source == "undirected")
    network = write_town(tmp_path) if source == "tables" else folder
    settings = {"limits.max_walk_min": 2}
    run = mixnet.compose(
        network=network, demand=folder, reducer="none", settings=settings, out=tmp_path / "run"
    )
    mixnet.export(tmp_path / "run", "lintim", tmp_path / "out")
    edge_file = (tmp_path / "out" if source == "tables" else folder) / "basis/Edge.giv"
    rows = [line.split("; ") for line in edge_file.read_text().splitlines()]
    ends = {name: (a, b) for name, a, b, *_ in rows}
    plan = rows_of(tmp_path / "out/line-planning/Line-Concept.lin")
    first = [set(ends[edge]) for line, _, edge, _ in plan if line == "1"]
    nodes = run.lines[run.lines["direction"] == 0]["node"]
    assert first == [set(pair) for pair in pairwise(nodes)]
    assert {line for line, *_ in plan} == ({"1"} if source == "undirected" else {"1", "2"})
    assert {int(row[3]) for row in plan} == set(run.frequencies["departures"])
    again = mixnet.inspect(network=tmp_path / "out", demand=tmp_path / "out")
    assert (driven(again), pairs_of(again)) == (dict.fromkeys(ARCS, 40), {"1>4": 60, "4>1": 20})


@pytest.mark.real_data
def test_goettingen_agrees_with_a_plain_reading(data):
    folder = data / "lintim-goettingen"
    found = mixnet.inspect(network=folder, demand=folder / "OD.giv")
    edges, od = (
        np.loadtxt(folder / name, delimiter=";", encoding="utf-8")
        for name in ("Edge.giv", "OD.giv")
    )
    assert driven(found) == {(f"{a:g}", f"{b:g}"): 60 * minutes for _, a, b, _, minutes, _ in edges}
    assert pairs_of(found) == {f"{a:g}>{b:g}": trips for a, b, trips in od if trips and a != b}
