"""A day of a large city: a million requests on 100,000 nodes, against a tenth of the requests."""

from collections.abc import Iterator
from statistics import mean

from benchmarks.bench import Bench, Finding, Usage


def measure(bench: Bench) -> Iterator[Finding]:
    """A shared machine changes its speed within the hour, so the tenth runs before and after."""
    _compose(bench, 1_000)  # large roads have kernels of their own, whose compiling must not count
    before, whole, after = (_compose(bench, count) for count in (100_000, 1_000_000, 100_000))
    tenth_s, tenth_cpu_s = mean([before.wall_s, after.wall_s]), mean([before.cpu_s, after.cpu_s])
    yield Finding("100,000 requests: time", tenth_s / 60, "min", at_most=15)
    yield Finding("100,000 requests: its second time", after.wall_s / before.wall_s, "x")
    yield Finding("100,000 requests: CPU time", tenth_cpu_s / 60, "min")
    yield Finding("100,000 requests: memory", max(before.peak_gb, after.peak_gb), "GB", at_most=8)
    yield Finding("A million requests: time", whole.wall_s / tenth_s, "x", at_most=12)
    yield Finding("A million requests: CPU time", whole.cpu_s / tenth_cpu_s, "x", at_most=12)
    yield Finding("A million requests: memory", whole.peak_gb, "GB", at_most=8)


def _compose(bench: Bench, requests: int) -> Usage:
    city = "--set", "generator.city=metropolis", "--set", f"generator.requests={requests}"
    return bench.mixnet("compose", *city, "--no-cache")
