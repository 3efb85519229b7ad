"""Whether the two solvers give the same run."""

from collections.abc import Iterator

from benchmarks.bench import Bench, Finding

_TABLES = "legs.csv", "lines.csv", "frequencies.csv", "itineraries.csv"


def measure(bench: Bench) -> Iterator[Finding]:
    cottbus = bench.data / "matsim-cottbus"
    cities = {
        "Manhattan": [bench.manhattan],
        "Cottbus": [
            *("--network", cottbus / "network.xml.gz"),
            *("--demand", cottbus / "cb-drtplans.xml.gz"),
        ],
        **{name: [f"--set=generator.city={name}"] for name in ("demo", "compact", "coastal")},
    }
    for name, city in cities.items():
        tables, inexact = [], 0
        for solver in "ortools", "pulp":
            out = bench.scratch / f"{name}-{solver}"
            run = bench.mixnet("compose", *city, "--solver", solver, "--no-report", "--out", out)
            tables.append([(out / file).read_bytes() for file in _TABLES])
            inexact = max(inexact, run.result["solved"]["inexact"])
        different = sum(one != other for one, other in zip(*tables, strict=True))
        what = f"{name}, {inexact} programmes rounded: tables in which the solvers differ"
        yield Finding(what, different, at_most=None if inexact else 0)
