"""No id is run as a formula by a spreadsheet, and each comes back as it was."""

import csv
import io

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mixnet
from commands import mixnet_command
from mixnet.results.schema import Kind
from mixnet.results.tables import read_table, write_table

COLUMNS = {"node": Kind.TEXT, "x": Kind.NUMBER}
IDS = st.text("''=+-@\t\r\n\", 5.eAü", max_size=5) | st.text(max_size=5)


def written(ids, folder):
    write_table(pd.DataFrame({"node": ids, "x": 1.0}), COLUMNS, folder / "nodes.csv")
    return folder / "nodes.csv"


def cells(path):
    return [row["node"] for row in csv.DictReader(io.StringIO(path.read_bytes().decode(), ""))]


@settings(max_examples=150)
@given(st.lists(IDS, min_size=1))
def test_any_id_comes_back_and_only_numbers_start_like_a_formula(tmp_path_factory, ids):
    path = written(ids, tmp_path_factory.mktemp("ids"))
    assert read_table(path, COLUMNS, Kind.TEXT)["node"].tolist() == ids
    for name, cell in zip(ids, cells(path), strict=True):
        assert cell in (name, f"'{name}")
        if cell.startswith(tuple("=+-@\t\r")):
            assert cell == cell.strip()
            float(cell)


@given(st.lists(st.text("''=+-@\t\", 5.eAü", min_size=1).filter(lambda s: s == s.strip())))
def test_plugins_read_any_trimmed_id_back(tmp_path_factory, ids):
    path = written(ids, tmp_path_factory.mktemp("ids"))
    assert mixnet.read_table(path, COLUMNS)["node"].tolist() == ids


@pytest.mark.parametrize("name", ["007", "-5", "+1.5", "-1e3", "'-5", "'s-Hertogenbosch", "a=b"])
def test_ordinary_ids_are_written_as_they_are(tmp_path, name):
    assert cells(written([name, "=A1", "'=A1"], tmp_path)) == [name, "'=A1", "''=A1"]


def test_bends_are_written_as_they_are(tmp_path):
    write_table(pd.DataFrame({"bends": ["-73.9 40.7"]}), {}, tmp_path / "arcs.csv")
    assert (tmp_path / "arcs.csv").read_text() == "bends\n-73.9 40.7\n"


@pytest.fixture
def city(tmp_path):
    nodes = ["=A1", "'=A1", "@b", "-5"]
    (tmp_path / "city").mkdir()
    table = pd.DataFrame({"node": nodes, "x": [0, 2000, 4000, 6000], "y": 0})
    table.to_csv(tmp_path / "city/nodes.csv", index=False)
    edges = pd.DataFrame({"from": nodes[:-1] + nodes[1:], "to": nodes[1:] + nodes[:-1]})
    edges.assign(time_s=200).to_csv(tmp_path / "city/edges.csv", index=False)
    trips = "id,origin,destination,time_s\n+one,=A1,-5,100\n=1+1,@b,@b,200\n"
    (tmp_path / "trips.csv").write_text(trips)
    return {"network": tmp_path / "city", "demand": tmp_path / "trips.csv"}


def test_the_designer_given_finds_guarded_lines_and_nodes(tmp_path, city):
    (tmp_path / "lines.csv").write_text("line_id,node\n=L,=A1\n=L,-5\n")
    for source, out in ("lines.csv", "first"), ("first", "second"):
        path = {"designer.path": tmp_path / source}
        mixnet.compose(**city, designer="given", settings=path, out=tmp_path / out)
        lines = mixnet.Run.load(tmp_path / out).lines
        assert set(lines["line_id"]) == {"=L"}
        assert lines["node"].tolist()[:4] == ["=A1", "'=A1", "@b", "-5"]
        assert cells(tmp_path / out / "lines.csv")[:4] == ["'=A1", "''=A1", "'@b", "-5"]


def test_the_list_of_dropped_rows_is_guarded(tmp_path, city):
    files = "--network", city["network"], "--demand", city["demand"]
    printed = mixnet_command(tmp_path, "inspect", *files, "--dropped", "-").stdout
    mixnet_command(tmp_path, "inspect", *files, "--dropped", "dropped.csv")
    assert printed == (tmp_path / "dropped.csv").read_text()
    assert printed.endswith(",same_node,'=1+1\n")
