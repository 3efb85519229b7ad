"""Sound files of every format, damaged at random. Each must be read, or refused as bad input.

MIXNET_FUZZ_ROUNDS raises the number of damaged copies, to look for new faults.
"""

import json
import os
import random
import re
from contextlib import suppress

import pytest

import mixnet
from designers.given.test_feed import EASTWARD, WEEKS, lines_of, write_feed
from grid_town import PLACES, STREETS, TO_DEGREES, edges, write_town
from readers import test_graphml, test_matsim, test_osm
from readers.test_lintim import data_set
from readers.test_sumo import net_xml
from readers.tntp.test_network import TNTP, TNTP_NODES
from readers.tntp.test_trips import TRIPS as TNTP_TRIPS

ROUNDS = int(os.environ.get("MIXNET_FUZZ_ROUNDS", "5"))
ODD = [
    *("", " ", "-1", "0", "1e400", "1e-320", "nan", "inf", "9" * 30, "-0", "1e18", "0.5", "1,5"),
    *("99:99", "24:00", "0001-01-01", "9999-12-31 23:59", "\n", '"', ",", ";", "(", ")", "[]"),
    *("null", "(id)", "POINT (1)", "é", "²", "٣", "yes", "x" * 200_000, "<a>", "&"),
]
A, B = ("{:.5f},{:.5f}".format(*TO_DEGREES(*PLACES[n])) for n in ("1", "16"))
RING = [
    TO_DEGREES(500_000 + x, 5_300_000 + y) for x, y in [(-9, -9), (900, -9), (-9, 900), (-9, -9)]
]


def features(kind, *shapes):
    found = [
        {
            "properties": {"zone": at + 1, "speed": 30},
            "geometry": {"type": kind, "coordinates": shape},
        }
        for at, shape in enumerate(shapes)
    ]
    return json.dumps({"type": "FeatureCollection", "features": found})


SAMPLES = {
    "town/edges.csv": edges(STREETS[:3], length=400, speed="30 mph", oneway="B", highway="primary")
    .assign(geometry="LINESTRING (9 47.85, 9.001 47.85, 9.005 47.85)", time="")
    .to_csv(index=False),
    "town/nodes.csv": None,
    "list.csv": f"id,time,o_lon,o_lat,d_lon,d_lat,pax\n"
    f"1,2025-03-14 07:30,{A},{B},2\n2,2025-03-14 08:00,{B},{A},1\n",
    "plain.csv": "rq_time,earliest_pickup_time,from,to,mode\n25200,26000,1,4,drt\n25300,,4,2,car\n",
    "hours.csv": "date,hour,from,to\n14.03.2025,7,1,4\n14.03.2025,8,4,2\n",
    "counts.csv": "from,to,day_type,period,month,trips\n"
    "1,4,weekday,07:00-09:00,2025-03,90\n4,1,Sat,4-6pm,2025-03,9\n",
    "spans.csv": "from,to,start_time,end_time,trips\n1,4,07:00,08:00,9\n4,1,08:00,09:00,9\n",
    "square.csv": ",1,2,3\n1,0,3,0\n2,1,0,0\n3,2,0,0\n",
    "zones.csv": f"zone,lon,lat\n1,{A}\n2,{B}\n",
    "zones.json": features("Polygon", [RING], [RING[::-1]]),
    "roads.json": features("LineString", RING[:3], RING[2:]),
    "town.graphml": test_graphml.PLAIN,
    "town.osm": test_osm.xml(
        ([1, 2, 3], "highway=primary maxspeed=30"), ([2, 12, 3], "highway=path")
    ),
    "network.xml": test_matsim.NETWORK.format(test_matsim.CRS.format("EPSG:32631")),
    "plans.xml": f'<population><person id="p">{test_matsim.DAY}</person></population>',
    "t_net.tntp": TNTP,
    "t_node.tntp": TNTP_NODES,
    "od.tntp": TNTP_TRIPS,
    "town.net.xml": net_xml(),
    "routes.xml": '<routes><flow id="f" from="1to2" toXY="9,900" begin="0" end="90" period="30"/>'
    '<person id="p" depart="9"><walk edges="1to2 2to3"/><stop until="99"/>'
    '<ride to="5to1"/></person></routes>',
    "scenario.toml": '[network]\npath = "town"\nbbox = [8, 47, 10, 48]\n'
    '[demand]\npath = "plain.csv"\n'
    'window_h = [7, 9]\ncolumns = {mode = "ignore"}\nscale = 2\n',
    **dict.fromkeys(
        f"basis/{name}" for name in ("Stop.giv", "Edge.giv", "OD.giv", "Private-Config.cnf")
    ),
    **dict.fromkeys(f"feed/{name}.txt" for name in ("stop_times", "shapes", "calendar", "stops")),
}
NETWORK_OF = {"plans.xml": "network.xml", "routes.xml": "town.net.xml"}


def read(folder, name):
    path = folder / name
    if name.startswith("feed"):
        return lines_of(path.parent)
    if name == "scenario.toml":
        return mixnet.inspect(path)
    if name.startswith("basis"):
        return mixnet.inspect(network=path.parent, demand=path.parent)
    if name.startswith("zones"):
        settings = {"demand.zones": path}
        return mixnet.inspect(
            network=folder / "town", demand=folder / "square.csv", settings=settings
        )
    if name.startswith(("town", "roads", "network", "t_")):
        return mixnet.inspect(network=folder / name.replace("t_node", "t_net"))
    return mixnet.inspect(network=folder / NETWORK_OF.get(name, "town"), demand=path)


def damaged(text, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        words = list(re.finditer(rng.choice([r"[\w.:-]+", r"[\d.]+", r"[^\n]*\n", r"\W"]), text))
        if not words:
            break
        word, other = rng.choice(words), rng.choice(words)
        new = rng.choice([rng.choice(ODD), rng.choice(ODD), other[0], word[0] * 2, ""])
        everywhere = rng.random() < 0.2 and len(new) < 100
        text = (
            text.replace(word[0], new)
            if everywhere
            else text[: word.start()] + new + text[word.end() :]
        )
    return text[: rng.randrange(len(text) + 1)] if rng.random() < 0.05 else text


@pytest.fixture
def folder(tmp_path):
    write_town(tmp_path), data_set(tmp_path), (tmp_path / "feed").mkdir()
    write_feed(tmp_path / "feed", [("r", 0, EASTWARD)])
    (tmp_path / "feed/calendar.txt").write_text(WEEKS)
    for name, text in SAMPLES.items():
        if text and "/" not in name:
            (tmp_path / name).write_text(text)
    return tmp_path


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_is_read_or_refused(folder, name):
    sound = SAMPLES[name] or (folder / name).read_text()
    (folder / name).write_text(sound)
    assert read(folder, name)
    for seed in range(ROUNDS):
        (folder / name).write_text(damaged(sound, random.Random(seed)), "utf-8")
        with suppress(mixnet.InputError):
            read(folder, name)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("hours.csv", "hour,from", "hour,,from", "no trip is usable|no origins"),
        ("t_node.tntp", "\n1\t", "\n²\t", "'1' is not a node"),
        ("town.net.xml", 'x="', 'x="9999999', "off the map of its system"),
        ("basis/Stop.giv", "; 50000.0;", "; " + "x" * 200_000 + ";", "is not a number"),
    ],
    ids=lambda value: value[:20],
)
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_the_faults_that_damage_has_found_are_refused(folder, name, old, new, message):
    (folder / name).write_text((folder / name).read_text().replace(old, new), "utf-8")
    with pytest.raises(mixnet.InputError, match=message):
        read(folder, name)
