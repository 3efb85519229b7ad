"""Ten times the requests, and ten times the streets."""

from collections.abc import Iterator

from benchmarks.bench import Bench, Finding

_COMPACT = "compose", "--set", "generator.city=compact"


def measure(bench: Bench) -> Iterator[Finding]:
    sizes = "--set", "generator.nodes=100000", "--set", "generator.requests=100000"
    large = bench.once(*_COMPACT, *sizes)
    yield Finding("100,000 nodes and requests: time", large.wall_s / 60, "min", at_most=15)
    yield Finding("100,000 nodes and requests: CPU time", large.cpu_s / 60, "min")
    yield Finding("100,000 nodes and requests: memory", large.peak_gb, "GB", at_most=8)
    base = bench.once(*_COMPACT)
    requests = 10 * base.result["inputs"]["demand"]["used"]
    busy = bench.once(*_COMPACT, "--set", f"generator.requests={requests}")
    yield Finding("Ten times the requests: time", busy.wall_s / base.wall_s, "x", at_most=12)
    yield Finding("Ten times the requests: CPU time", busy.cpu_s / base.cpu_s, "x")
    yield Finding("Ten times the requests: memory", busy.peak_gb, "GB")
