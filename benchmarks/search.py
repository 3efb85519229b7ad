"""What a default search takes."""

from collections.abc import Iterator

from benchmarks.bench import Bench, Finding


def measure(bench: Bench) -> Iterator[Finding]:
    plain = bench.once("compose", bench.manhattan)
    search = "compose", bench.manhattan, "--designer", "cost-search"
    for what, usage in {
        "designer": bench.once(*search),
        "method": bench.once(*search, "--chooser", "transfers", "--residual", "hybrid"),
    }.items():
        name = f"Manhattan, the {what} `cost-search`"
        yield Finding(f"{name} against `compose`", usage.wall_s / plain.wall_s, "x", at_most=5)
        yield Finding(f"{name}: memory", usage.peak_gb, "GB", at_most=2)
