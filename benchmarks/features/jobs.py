"""What is timed. Paths are relative to the folder of one size, which `inputs.py` fills."""

from benchmarks.features.job import Job

_TOWN, _TODAY = "town.toml", "today.toml"
_DEFAULTS = (
    *("reducer highway", "assigner trip-vehicle", "designer greedy-paths", "chooser first-line"),
    *("residual direct", "frequencies min-cost", "solver ortools", "mode_choice captive"),
    *("metric vehicle-km", "metric cost-spread"),
)
_QUICK = {"assigner": "insertion", "designer": "greedy-od"}
"""The plugins around one that is timed, so that they hide it as little as can be."""

_CLASSIC = {"routes": 30, "min_nodes": 2, "max_nodes": 20}
_NETWORKS = {
    "osm": "streets.osm",
    "graphml": "streets.graphml",
    "matsim": "matsim-network.xml",
    "sumo": "streets.net.xml",
    "tntp": "tntp/region_net.tntp",
    "lintim": "lintim",
    "tables": "tables",
    "layers": "streets.geojson",
}
_DEMANDS = {
    "matsim": "matsim-plans.xml",
    "sumo": "trips.rou.xml",
    "tntp": "tntp/region_trips.tntp",
    "lintim": "lintim/OD.giv",
    "omx": "counts.omx",
    "tables": "trips.csv",
}


def _run(name: str, *sources: str, plugins: tuple[str, ...] = (), **options: object) -> Job:
    """A command that runs the pipeline. Reports are timed apart."""
    usual = {"out": f"out/{name}", "cache": False, "report": False}
    return Job(name, name.partition("-")[0], sources, usual | options, plugins)


def _plugin(
    kind: str, name: str, settings: dict[str, object] | None = None, **others: object
) -> Job:
    options = _QUICK | others | {kind: name, "settings": settings or {}}
    return _run(f"compose-{kind}-{name}", _TOWN, plugins=(f"{kind} {name}",), **options)


def _reader(kind: str, name: str, file: str) -> Job:
    files = {"network": "region/tables", kind: f"region/{file}"}
    return Job(f"inspect-{kind}-{name}", "inspect", (), files, (f"{kind}-reader mixnet-{name}",))


def _writing(name: str, *sources: str, suffix: str = "", **options: object) -> Job:
    return Job(name, name.partition("-")[0], sources, {"out": f"out/{name}{suffix}"} | options)


def _picture(lines: int) -> tuple[Job, Job]:
    """A run with so many lines, and its map. Short walks leave each line some riders."""
    settings = {"designer.path": f"lines-{lines}.csv", "limits.max_walk_min": 3}
    options = _QUICK | {"designer": "given", "reducer": "none", "settings": settings}
    run = _run(f"compose-{lines}-lines", _TOWN, **options)
    return run, _writing(f"export-{lines}-lines", f"out/{run.name}", suffix=".png", format="png")


JOBS = (
    _run("compose", _TOWN, plugins=_DEFAULTS),
    _run("compose-today", _TODAY, designer="none", simulate=True),
    _run("simulate", "out/compose", assigner="insertion"),
    _run("compare", _TOWN, methods=["greedy-od", "none"], assigner="insertion", workers=1),
    _run("sweep", _TOWN, vary={"on_demand.capacity": [4, 6]}, workers=1, **_QUICK),
    _writing("calibrate", _TODAY, suffix=".toml", mode_choice="logit", cache=False),
    _writing("classic", "classic", evaluations=20_000, **_CLASSIC),
    _writing("diff", "out/compose-today", "out/simulate", places="places.csv"),
    _writing("matrix", _TODAY, suffix=".csv", places="places.csv", at="7:30", until="8:00"),
    Job("inspect", "inspect", (_TODAY,)),
    Job("check", "check", ("out/simulate",)),
    _writing("report", "out/simulate", suffix=".html"),
    _writing("report-comparison", "out/compare", suffix=".html"),
    *(_writing(f"export-{to}", "out/simulate", format=to) for to in ("gtfs", "geojson", "lintim")),
    _writing(
        "export-figures",
        "out/simulate",
        format="png",
        figures=[
            "map",
            "loads",
            "roads",
            "flows",
            "origins",
            "on-demand",
            "times",
            "line",
            "buses",
        ],
    ),
    Job("plugins", "plugins"),
    Job("new-plugin", "new-plugin", ("idea",), {"out": "out/new-plugin"}),
    Job("init", "init", ("out/init.toml",)),
    _plugin("reducer", "none"),
    _plugin("reducer", "road-class"),
    _plugin("assigner", "insertion"),
    _plugin("designer", "none"),
    _plugin("designer", "greedy-od"),
    _plugin("designer", "given", {"designer.path": "gtfs"}, reducer="none"),
    _plugin("designer", "cost-search", {"designer.iterations": 5_000}),
    _plugin("designer", "line-pool"),
    _plugin("designer", "annealing"),
    _plugin("chooser", "cheapest"),
    _plugin("chooser", "transfers"),
    _plugin("residual", "feeder"),
    _plugin("residual", "hybrid"),
    _plugin("frequencies", "fixed-headway"),
    _plugin("solver", "pulp", assigner="trip-vehicle"),
    _plugin("mode_choice", "logit"),
    _run("compose-budget", "budget.toml", chooser="transfers", residual="hybrid", **_QUICK),
    *(_reader("network", name, file) for name, file in _NETWORKS.items()),
    *(_reader("demand", name, file) for name, file in _DEMANDS.items()),
)
PICTURES = {lines: _picture(lines) for lines in (6, 72)}
ALL = {job.name: job for job in (*JOBS, *(job for pair in PICTURES.values() for job in pair))}
