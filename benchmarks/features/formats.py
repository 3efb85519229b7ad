"""Write a generated city in each format that a built-in reader takes."""

from pathlib import Path

import h5py
import networkx as nx
import numpy as np
import pandas as pd
import pyproj

from benchmarks.features.city import CRS, City, clock


def write_all(city: City, folder: Path) -> None:
    """Write the streets and the trips, in all formats."""
    for write in write_tables, _osm, _graphml, _geojson, _matsim, _sumo, _tntp, _lintim, _omx:
        write(city, folder)


def write_tables(city: City, folder: Path) -> None:
    """Write the streets as two tables, and the trips between coordinates."""
    edges = city.edges[["tail", "head", "drive_s", "length_m", "road_class"]]
    trips = city.with_places(city.trips, "origin", "destination")
    ends = [f"{end}_{axis}" for end in ("origin", "destination") for axis in ("lon", "lat")]
    tables = {
        "tables/nodes.csv": city.nodes[["id", "lon", "lat"]],
        "tables/edges.csv": edges.rename(columns={"tail": "from", "head": "to"}),
        "trips.csv": trips[["id", "time_s", "mode", *ends]],
    }
    for name, table in tables.items():
        _write(folder / name, table.to_csv(index=False))


def _osm(city: City, folder: Path) -> None:
    way = (
        '<way id="{id}"><nd ref="{tail}"/><nd ref="{head}"/>'
        '<tag k="highway" v="{road_class}"/><tag k="oneway" v="yes"/></way>'
    )
    nodes = _rows('<node id="{id}" lon="{lon}" lat="{lat}"/>', city.nodes)
    _write(folder / "streets.osm", '<osm version="0.6">', nodes, _rows(way, city.edges), "</osm>")


def _graphml(city: City, folder: Path) -> None:
    edges = city.edges.rename(columns={"length_m": "length", "drive_s": "travel_time"})
    graph = nx.from_pandas_edgelist(edges, "tail", "head", ["length", "travel_time"], nx.DiGraph)
    graph.add_nodes_from((n.id, {"x": n.lon, "y": n.lat}) for n in city.nodes.itertuples())
    graph.graph["crs"] = "EPSG:4326"
    nx.write_graphml(graph, folder / "streets.graphml")


def _geojson(city: City, folder: Path) -> None:
    feature = (
        '{{"type": "Feature", "properties": {{"drive_s": {drive_s}, "oneway": "yes"}}, "geometry":'
        ' {{"type": "LineString",'
        ' "coordinates": [[{tail_lon}, {tail_lat}], [{head_lon}, {head_lat}]]}}}}'
    )
    features = _rows(feature, city.with_places(city.edges, "tail", "head"), ",\n")
    _write(
        folder / "streets.geojson", '{"type": "FeatureCollection", "features": [', features, "]}"
    )


def _matsim(city: City, folder: Path) -> None:
    link = '<link id="{id}" from="{tail}" to="{head}" length="{length_m}" freespeed="{speed_mps}"/>'
    person = (
        '<person id="{id}"><plan selected="yes">'
        '<activity type="home" x="{origin_x}" y="{origin_y}" end_time="{time}"/>'
        '<leg mode="car"/><activity type="work" x="{destination_x}" y="{destination_y}"/>'
        "</plan></person>"
    )
    crs = f'<attributes><attribute name="coordinateReferenceSystem">{CRS}</attribute></attributes>'
    nodes = "<nodes>", _rows('<node id="{id}" x="{x}" y="{y}"/>', city.nodes), "</nodes>"
    links = "<links>", _rows(link, city.edges), "</links>"
    _write(folder / "matsim-network.xml", "<network>", crs, *nodes, *links, "</network>")
    trips = city.with_places(city.trips, "origin", "destination")
    people = _rows(person, trips.assign(time=clock(trips.time_s)))
    _write(folder / "matsim-plans.xml", "<population>", crs, people, "</population>")


def _sumo(city: City, folder: Path) -> None:
    edge = (
        '<edge id="e{id}" from="{tail}" to="{head}" priority="1">'
        '<lane id="e{id}_0" index="0" speed="{speed_mps}" length="{length_m}"'
        ' shape="{tail_x},{tail_y} {head_x},{head_y}"/></edge>'
    )
    junction = '<junction id="{id}" type="priority" x="{x}" y="{y}" incLanes="" intLanes=""/>'
    trip = (
        '<trip id="{id}" depart="{time_s}" fromLonLat="{origin_lon},{origin_lat}"'
        ' toLonLat="{destination_lon},{destination_lat}"/>'
    )
    bounds = ",".join(map(str, [*city.nodes[["x", "y"]].min(), *city.nodes[["x", "y"]].max()]))
    location = (
        f'<location netOffset="0,0" convBoundary="{bounds}" origBoundary="{bounds}"'
        f' projParameter="{pyproj.Proj(CRS).srs}"/>'
    )
    edges = _rows(edge, city.with_places(city.edges, "tail", "head"))
    parts = location, edges, _rows(junction, city.nodes)
    _write(folder / "streets.net.xml", '<net version="1.16">', *parts, "</net>")
    trips = _rows(trip, city.with_places(city.trips, "origin", "destination"))
    _write(folder / "trips.rou.xml", "<routes>", trips, "</routes>")


def _tntp(city: City, folder: Path) -> None:
    links = _rows("{tail} {head} 1000 {km} {minutes} 0.15 4 0 0 1 ;", _in_km(city.edges))
    heading = f"<NUMBER OF LINKS> {len(city.edges)}", "<END OF METADATA>", "~ length (km)"
    _write(folder / "tntp/region_net.tntp", *heading, links)
    _write(folder / "tntp/region_node.tntp", "node x y ;", _rows("{id} {lon} {lat} ;", city.nodes))
    counts = _counts(city.trips)
    cells = counts.destination.astype(str) + " : " + counts["size"].astype(str) + "; "
    blocks = cells.groupby(counts.origin).sum().rename("cells").reset_index()
    _write(folder / "tntp/region_trips.tntp", _rows("Origin {origin}\n{cells}", blocks))


def _lintim(city: City, folder: Path) -> None:
    config = "gen_conversion_length; 1", "gen_conversion_coordinates; 0.001"
    config += "time_units_per_minute; 1", "ptn_is_undirected; false"
    edge = "{id}; {tail}; {head}; {km}; {minutes}; {minutes}"
    _write(folder / "lintim/Config.cnf", *config)
    _write(folder / "lintim/Stop.giv", _rows("{id}; {id}; {id}; {x}; {y}", city.nodes))
    _write(folder / "lintim/Edge.giv", _rows(edge, _in_km(city.edges)))
    _write(folder / "lintim/OD.giv", _rows("{origin}; {destination}; {size}", _counts(city.trips)))


def _omx(city: City, folder: Path) -> None:
    """The matrix has about ten cells for each trip. Its zones are the first nodes."""
    zones = round((10 * len(city.trips)) ** 0.5)
    matrix = np.zeros((zones, zones))
    np.add.at(matrix, (city.trips.origin % zones, city.trips.destination % zones), 1)
    with h5py.File(folder / "counts.omx", "w") as file:
        file.create_dataset("data/trips", data=matrix, compression="gzip")
        file["lookup/zone"] = np.arange(1, zones + 1)


def _in_km(edges: pd.DataFrame) -> pd.DataFrame:
    return edges.assign(km=edges.length_m / 1000, minutes=edges.drive_s / 60).round(4)


def _counts(trips: pd.DataFrame) -> pd.DataFrame:
    return trips.groupby(["origin", "destination"], as_index=False).size()


def _rows(template: str, table: pd.DataFrame, between: str = "\n") -> str:
    return between.join(map(template.format_map, table.to_dict("records")))


def _write(file: Path, *lines: str) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text("\n".join(lines) + "\n")
