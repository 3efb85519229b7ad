"""`mixnet compose`."""

from typing import Any

import mixnet
from mixnet.cli import options
from mixnet.cli.output import note, print_json, print_table, work


@options.with_flags(options.CITY_FLAGS | options.METHOD_FLAGS)
def compose(
    scenario: options.Scenario = None,
    out: options.Out = None,
    overwrite: options.Overwrite = False,
    as_json: options.Json = False,
    quiet: options.Quiet = False,
    **overrides: Any,
) -> None:
    """Design a mixed network for a city, and cost it."""
    from mixnet.runs.headline import HEADLINE

    out = out or options.new_folder("compose")
    with work():
        run = mixnet.compose(
            scenario, out=out, overwrite=overwrite, progress=not quiet, **overrides
        )
    if as_json:
        print_json(run.summary | {"folder": str(out)})
    else:
        rows = [(row.label, row.text(run.metrics[name])) for name, row in HEADLINE.items()]
        print_table(("", run.summary["scenario"]["designer"]["name"]), rows, numbers=True)
    note(f"{_describe(run.summary['inputs'])} The run is in {out}")


def _describe(inputs: dict[str, Any]) -> str:
    demand = inputs["demand"]
    if inputs.get("generated"):
        return f"A generated city with {demand['used']:,} trips."
    dropped = ", ".join(
        f"{count:,} {reason}" for reason, count in demand["dropped"].items() if count
    )
    return f"Used {demand['used']:,} of {demand['read']:,} trips" + (
        f" (dropped: {dropped})." if dropped else "."
    )
