import subprocess
import sys
from pathlib import Path

import pytest

import mixnet
import mixnet.testing

EXAMPLES = Path(__file__).parents[2] / "examples"
PLUGIN = EXAMPLES / "busiest_pairs.py"
SCRIPTS = sorted(set(EXAMPLES.glob("*.py")) - {PLUGIN})


@pytest.mark.parametrize("scenario", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.name)
def test_each_scenario_gives_a_mixed_network(scenario):
    metrics = mixnet.compose(scenario, cache=False).metrics
    assert metrics["lines"] > 0 and metrics["on_demand_fleet"] > 0


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.name)
def test_each_script_prints_costs(script, tmp_path):
    assert "per trip" in subprocess.check_output([sys.executable, script], cwd=tmp_path, text=True)


def test_the_single_file_plugin_takes_its_option():
    street, settings = mixnet.testing.scenario("street"), {"designer.count": 1}
    run = mixnet.compose(street, plugins=[PLUGIN], designer="busiest-pairs", settings=settings)
    assert "".join(run.lines["node"]) == "abcdefg" + "gfedcba"
