import numpy as np
import pytest

import mixnet
from grid_town import ARCS, PLACES, STREETS, driven, pairs_of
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
