"""The checker recounts on its own what the pipeline made, so each tests the other."""

import pandas as pd
import pytest

import mixnet
from mixnet.results.schema import table_names

SMALL = {"generator.nodes": 400, "generator.requests": 400, "limits.max_walk_min": 6}
AWKWARD = {
    "on_demand.batch_s": 33.3333,
    "on_demand.dwell_s": 3.3337,
    "buses.dwell_s": 2.7771,
    "buses.period_bounds_h": [7.1234, 7.77, 8.5],
    "buses.max_capacity": 7,
}
NO_DWELL = {"on_demand.dwell_s": 0, "buses.dwell_s": 0, "on_demand.capacity": 2}


@pytest.mark.parametrize("settings", [{}, AWKWARD, NO_DWELL], ids=["plain", "awkward", "no dwell"])
def test_a_composed_run_passes_from_disk_and_fails_once_damaged(tmp_path, settings):
    made = mixnet.compose(
        assigner="insertion", residual="feeder", settings=SMALL | settings, out=tmp_path
    )
    run = mixnet.Run.load(tmp_path)
    for name in [*table_names(made.summary), "flows"]:
        pd.testing.assert_frame_equal(getattr(run, name), getattr(made, name), check_exact=True)
    assert run.metrics == made.metrics
    assert run.metrics["transfers"] > 0
    run.check()

    run.legs.loc[run.legs.drop_duplicates("mode", keep="last").index, "end_s"] -= 0.01
    run.itineraries.loc[1, "arrive_s"] = run.itineraries.loc[0, "depart_s"]
    with pytest.raises(
        mixnet.CheckError, match=r"(?s)walk is faster.*drives faster.*bus is faster"
    ):
        run.check()
