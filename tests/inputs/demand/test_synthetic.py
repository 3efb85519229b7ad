import numpy as np
import pytest

from inputs.drawn import pairs, read, write_street


def street(folder, nodes, gap_m):
    return write_street(folder, "id,x,y\n" + "".join(f"{n},{n * gap_m},0\n" for n in range(nodes)))


@pytest.mark.parametrize(
    ("nodes", "gap_m", "requests", "mean_m"),
    [(2, 50, 100, (50, 50)), (20, 30, 100, (100, 300)), (1001, 100, 300, (3800, 5200))],
)
def test_trips_are_sized_to_the_map_and_called_generated(tmp_path, nodes, gap_m, requests, mean_m):
    inputs = read(street(tmp_path, nodes, gap_m), "synthetic")
    x, demand, report = inputs.network.x, inputs.demand, inputs.report["demand"]
    assert mean_m[0] <= np.abs(x[demand.origin] - x[demand.destination]).mean() <= mean_m[1]
    assert report["read"] == report["used"] == requests
    assert report["generated"]
    assert "generated" in report["assumed"][0]


def test_the_count_the_hours_and_the_seed_are_followed(tmp_path):
    town = street(tmp_path, 30, 200)
    first, again, other = (
        read(town, "synthetic", seed, requests=77, window_h=(16, 17)) for seed in (1, 1, 2)
    )
    assert list(first.demand.time_s // 3600) == [16] * 77
    assert pairs(first) == pairs(again) != pairs(other)


def test_nobody_lives_on_a_motorway(tmp_path):
    town = street(tmp_path, 4, 500)
    rows = ["0,1,9,no,residential", "1,2,9,no,motorway", "2,3,9,no,motorway"]
    (town / "edges.csv").write_text("\n".join(["from,to,time_s,oneway,highway", *rows]))
    assert set(pairs(read(town, "synthetic"))) == {"0>1", "1>0"}
