"""A day of a large city: a million requests on 100,000 nodes, against a tenth of the requests."""

from collections.abc import Iterator

from benchmarks.bench import Bench, Finding

_METROPOLIS = "compose", "--set", "generator.city=metropolis"


def measure(bench: Bench) -> Iterator[Finding]:
    tenth = bench.once(*_METROPOLIS, "--set", "generator.requests=100000")
    yield Finding("100,000 requests: time", tenth.wall_s / 60, "min", at_most=15)
    yield Finding("100,000 requests: CPU time", tenth.cpu_s / 60, "min")
    yield Finding("100,000 requests: memory", tenth.peak_gb, "GB", at_most=8)
    whole = bench.once(*_METROPOLIS)
    yield Finding("A million requests: time", whole.wall_s / tenth.wall_s, "x", at_most=12)
    yield Finding("A million requests: CPU time", whole.cpu_s / tenth.cpu_s, "x", at_most=12)
    yield Finding("A million requests: memory", whole.peak_gb, "GB", at_most=8)
