"""Packing, limits, further formats and the report: what holds for every reader."""

import bz2
import gzip
import json
import lzma
import zipfile

import pandas as pd
import pyarrow as pa
import pytest

import mixnet
from commands import mixnet_command

NODES = "id,x,y\na,0,0\nb,1000,0\nc,2000,0\n"
EDGES = "from,to,time_s\na,b,100\nb,a,100\nb,c,100\nc,b,100\nc,c,5\n"
TRIPS = "id,time,origin,destination\nr1,08:00,a,c\nr2,08:05,b,b\nr3,08:10,c,nowhere\n"
READERS = """
import json
import networkx as nx
import pandas as pd
import mixnet

class Town(mixnet.NetworkReader):
    name = "town"
    def read(self, path):
        if path.is_dir() or not path.read_bytes().startswith(b"TOWN"):
            return None
        graph = nx.path_graph(path.read_text().split()[1:])
        for place, node in enumerate(graph):
            graph.add_node(node, x=1000 * place, y=0)
        nx.set_edge_attributes(graph, 100, "travel_time")
        return graph

class Diary(mixnet.DemandReader):
    name = "diary"
    def read(self, path):
        text = path.read_text()
        return pd.DataFrame(json.loads(text)) if text.startswith("[") else None
"""
SOURCE_READER = """
import mixnet

class Log(mixnet.DemandReader):
    name = "log"
    def read_source(self, source):
        if not source.start().startswith("LOG"):
            return None
        rows = [line.split() for line in source.text().splitlines()[1:]]
        source.drop("unknown_rider", [" ".join(row) for row in rows if "?" in row])
        names = "(origin)", "(destination)", "(time_min)"
        records = [dict(zip(names, row)) for row in rows if "?" not in row]
        return mixnet.TripTable(mixnet.Table.of_records(source.path, records))
"""


@pytest.fixture
def town(tmp_path):
    for name, text in {"nodes": NODES, "edges": EDGES, "trips": TRIPS}.items():
        (tmp_path / f"{name}.csv").write_text(text)
    return tmp_path


def without_files(inspection):
    text = json.dumps({key: value for key, value in inspection.report.items() if key != "files"})
    return text.replace("download", "trips.csv")


def zstd(data):
    return pa.compress(data, "zstd", asbytes=True)


def zipped(path, **files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(f"inner/{name}.csv", text)
        archive.writestr("__MACOSX/inner/._litter", "x")
    return path


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zstd, None])
def test_packed_files_read_as_plain_ones_whatever_their_names(town, pack):
    plain = mixnet.inspect(network=town, demand=town / "trips.csv")
    trips = zipped(town / "download", trips=TRIPS)
    if pack:
        trips.write_bytes(pack(TRIPS.encode()))
    packed = mixnet.inspect(network=zipped(town / "map", nodes=NODES, edges=EDGES), demand=trips)
    assert without_files(packed) == without_files(plain)
    assert packed.report["files"].keys() == {"map", "download"}


def test_an_error_inside_a_zip_names_the_zip(town):
    archive = zipped(town / "map.zip", nodes=NODES, edges=EDGES + "c,z,1\n")
    with pytest.raises(mixnet.InputError, match=r"map\.zip.edges\.csv, line 7"):
        mixnet.inspect(network=archive)


@pytest.mark.parametrize("pack", [gzip.compress, zstd])
def test_a_file_that_is_cut_short_is_refused(town, pack):
    (town / "cut.gz").write_bytes(pack(TRIPS.encode())[:-12])
    with pytest.raises(mixnet.InputError, match=r"cut\.gz is damaged or cut short"):
        mixnet.inspect(network=town, demand=town / "cut.gz")


@pytest.mark.parametrize("name", ["big.gz", "big.zip"])
def test_what_unpacks_past_the_limit_is_refused(town, name):
    text = TRIPS + (" " * 999 + "\n") * 1000
    zipped(town / "big.zip", trips=text)
    (town / "big.gz").write_bytes(gzip.compress(text.encode()))
    with pytest.raises(mixnet.InputError, match=r"more than 0\.5 MB when unpacked"):
        mixnet.inspect(network=town, demand=town / name, settings={"sizes.max_file_mb": 0.5})


def test_a_plugin_adds_a_format_and_leaves_the_others_alone(town):
    (town / "readers.py").write_text(READERS)
    (town / "map.gz").write_bytes(gzip.compress(b"TOWN a b c"))
    (town / "diary").write_text(json.dumps([{"origin": "a", "destination": "c", "time": 9}]))
    plugins = [town / "readers.py"]
    found = mixnet.inspect(network=town / "map.gz", demand=town / "diary", plugins=plugins)
    assert (found.network.arc_count, found.demand.time_s.tolist()) == (4, [9])
    assert found.report["files"].keys() == {"map.gz", "diary"}
    assert mixnet.inspect(network=town, demand=town / "trips.csv", plugins=plugins).demand


def test_a_strangers_reader_gets_the_means_of_the_built_in_ones(town):
    (town / "readers.py").write_text(SOURCE_READER)
    (town / "log").write_text("LOG\na c 30\nc a soon\n? ? ?", "utf-16")
    arguments = {"network": town, "demand": town / "log", "plugins": [town / "readers.py"]}
    found = mixnet.inspect(**arguments, settings={"demand.sheet": "x"})
    assert found.demand.time_s.tolist() == [1800]
    assert found.report["demand"]["dropped"] == {"unknown_rider": 1, "bad_time": 1}
    assert "demand.sheet does not apply to log" in found.report["warnings"][0]


def test_a_reader_that_answers_wrongly_is_named(town):
    (town / "readers.py").write_text(READERS.replace("return graph", "return 3"))
    (town / "map").write_text("TOWN a b c")
    with pytest.raises(mixnet.PluginError, match=r"network-reader 'town'.*networkx graph"):
        mixnet.inspect(network=town / "map", plugins=[town / "readers.py"])


def test_a_data_frame_composes_like_its_file(town):
    trips = town / "trips.csv"
    runs = [
        mixnet.compose(network=town, demand=d, designer="none") for d in (trips, pd.read_csv(trips))
    ]
    assert runs[0].legs.equals(runs[1].legs)
    assert runs[1].summary["scenario"]["demand"]["path"] == "<DataFrame>"


def test_the_command_accounts_for_every_row_and_warns(town):
    arguments = "inspect", "--network", ".", "--demand", "trips.csv"
    done = mixnet_command(town, *arguments, "--dropped", "dropped.txt")
    assert "3 read and 1 used" in done.stdout and "67% of the trips" in done.stderr
    assert sorted((town / "dropped.txt").read_text().splitlines()[1:]) == [
        "demand,same_node,r2",
        "demand,unknown_node,r3",
        "network,loop,c -> c",
    ]
    assert "demand" not in json.loads(mixnet_command(town, *arguments[:3], "--json").stdout)


def test_an_odd_speed_and_lost_streets_get_warnings(town):
    (town / "edges.csv").write_text("from,to,time_s\na,b,9000\nb,a,9000\nb,c,9000\n")
    speed, streets = mixnet.inspect(network=town).report["warnings"]
    assert "0.4 km/h" in speed and "33% of the streets" in streets
