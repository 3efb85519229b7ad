"""Rewrite the lists of the kernels that a first run compiles ahead, by watching small runs."""

import json
from pathlib import Path
from unittest import mock

import mixnet
from mixnet import compiled
from mixnet.compiling import signatures
from mixnet.compiling.ahead import LIST_FILE
from mixnet.config.load import load_draft

ROOT = Path(__file__).parents[2]
CITY = {"generator.requests": 400, "on_demand.batch_s": 600}
PLUGINS = {
    "reducer": ["highway"],
    "solver": ["ortools", "pulp"],
    "assigner": ["trip-vehicle", "insertion"],
    "designer": ["greedy-paths", "cost-search"],
    "chooser": ["cheapest", "transfers"],
    "residual": ["feeder", "hybrid"],
}


def lists():
    """Return each file as it should be."""
    usual = [call for call in calls_of() if call[0].startswith("mixnet.")]
    framework = {"compose": usual, "simulate": further(calls_of(simulate=True), usual)}
    plugins = {}
    for kind, names in PLUGINS.items():
        for name in names:
            plugin = getattr(load_draft(None, {kind: name}).resolve(), kind)
            folder = f"mixnet_plugins.{kind}s."
            plugins[type(plugin).__name__] = further(calls_of(**{kind: name}), usual, folder)
    return {
        ROOT / "framework" / "mixnet" / LIST_FILE: as_text(framework),
        ROOT / "plugins" / "mixnet_plugins" / LIST_FILE: as_text(plugins),
    }


def calls_of(**choices):
    """Return the kernels that Python calls in a run, each with its first arguments.

    Those with the most to unpack are the slowest to compile. They come first, so that no core waits
    for one at the end.
    """
    calls, call = {}, compiled._Kernel.__call__

    def note(kernel, *values):
        if (address := signatures.address_of(kernel.py_func)) not in calls:
            calls[address] = [signatures.written(kernel.typeof_pyval(each)) for each in values]
        return call(kernel, *values)

    short_search = {"designer.iterations": 300} if "cost-search" in choices.values() else {}
    with mock.patch.object(compiled._Kernel, "__call__", note):
        mixnet.compose(settings=CITY | short_search, cache=False, **choices)
    return sorted(calls.items(), key=lambda each: (-len(json.dumps(each[1])), each[0]))


def further(calls, usual, *folders):
    """Keep the calls in these folders, and those of the framework that not every run makes."""
    return [
        call for call in calls if call[0].startswith(("mixnet.", *folders)) and call not in usual
    ]


def as_text(named_lists):
    """Write a call a line, so that a change shows where it is."""
    parts = [
        f' "{name}": [\n' + ",\n".join(f"  {json.dumps(call)}" for call in calls) + "\n ]"
        for name, calls in named_lists.items()
    ]
    return "{\n" + ",\n".join(parts) + "\n}\n"


if __name__ == "__main__":
    for path, text in lists().items():
        path.write_text(text)
