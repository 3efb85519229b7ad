"""Every sample network composes to a checked run, with its own demand where it has one."""

import pytest

import mixnet

CITIES = {
    "manhattan": "trips.csv",
    "munich": "requests.csv",
    "gmns-lima": "demand.csv",
    "rivera": "rivera1_demand.txt",
    "tntp-anaheim": "Anaheim_trips.tntp",
    "matsim-cottbus/network.xml.gz": "cb-drtplans.xml.gz",
    "porto-alegre/poa_osm.pbf": None,
    "osm/harrisburg.osm.pbf": None,
    "osm/West-Oakland.osm.bz2": None,
    "graphml/Delft.graphml": None,
    "graphml/Nootdorp_osmnx0.16.graphml": None,
    "graphml/nyc_graph_projected.graphml": None,
}


@pytest.mark.real_data
@pytest.mark.parametrize(("network", "trips"), CITIES.items())
def test_a_sample_of_the_city_composes(data, network, trips):
    demand = data / network.split("/")[0] / trips if trips else "synthetic"
    used = mixnet.inspect(network=data / network, demand=demand).report["demand"]["used"]
    settings = {"demand.sample_share": min(1, 400 / used), "limits.max_walk_min": 10}
    run = mixnet.compose(network=data / network, demand=demand, settings=settings)
    run.check()
    assert 8 < run.summary["inputs"]["network"]["mean_speed_kmh"] < 100
    assert run.metrics["trips"] > min(used, 400) / 2
