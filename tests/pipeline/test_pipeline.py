import attrs
import pytest

import mixnet
from commands import SMALL


@attrs.frozen
class Path(mixnet.RouteDesigner):
    nodes: tuple[int, ...] = (1, 2, 3)

    def design(self, problem):
        return [mixnet.Line(self.nodes, name="trunk")]


@pytest.fixture
def street(tmp_path):
    """Five nodes in a row, 1 km and 100 s apart. Nobody can walk from one to the next."""
    (tmp_path / "nodes.csv").write_text(
        "node,x,y\n" + "".join(f"{name},{1000 * i},0\n" for i, name in enumerate("abcde"))
    )
    pairs = ["a,b", "b,a", "b,c", "c,b", "c,d", "d,c", "d,e", "e,d"]
    (tmp_path / "edges.csv").write_text(
        "from_node,to_node,drive_s,length_m\n" + "".join(f"{pair},100,1000\n" for pair in pairs)
    )
    (tmp_path / "trips.csv").write_text("request_id,origin,destination,time_s\nr,a,e,10\n")
    return {
        "network": tmp_path,
        "demand": tmp_path / "trips.csv",
        "reducer": "none",
        "frequencies": "fixed-headway",
        "limits": {"max_walk_min": 5, "max_wait_min": 1},
    }


def rows(legs):
    return legs[["mode", "from_node", "to_node", "start_s", "end_s"]].to_numpy().tolist()


def test_a_direct_trip_costs_what_it_does_on_paper(street):
    run = mixnet.compose(street, designer="none")
    assert rows(run.legs) == [["on_demand", "a", "e", 30, 440]]
    riders = (4.64 * 20 + 2.32 * 410) / 3600
    vehicle = 78.1 + 4 * 1.2 + (1.13 + 4 * 0.074) * 400 / 3600
    assert run.metrics["cost_per_trip"] == pytest.approx(riders + vehicle)
    assert run.flows is None


def test_the_leg_after_a_bus_is_requested_when_the_rider_gets_off(street):
    settings = {"frequencies.headway_min": 10}
    run = mixnet.compose(street, designer=Path(), residual="feeder", settings=settings)
    assert rows(run.legs) == [
        ["on_demand", "a", "b", 30, 140],
        ["bus", "b", "d", 440, 650],
        ["on_demand", "d", "e", 660, 770],
    ]
    assert (run.metrics["transfers"], run.metrics["on_demand_fleet"]) == (2, 2)


def test_a_line_that_nobody_rides_is_not_run(street):
    run = mixnet.compose(street, designer=Path())
    assert run.metrics["lines"] == len(run.lines) == len(run.frequencies) == 0


def test_no_vehicle_is_needed_where_everybody_has_a_line(street, tmp_path):
    mixnet.compose(street, designer=Path((0, 1, 2, 3, 4)), out=tmp_path / "run")
    run = mixnet.Run.load(tmp_path / "run")
    run.check()
    assert (run.metrics["fixed_share"], len(run.vehicles), len(run.itineraries)) == (1, 0, 0)


@pytest.mark.parametrize(
    "settings",
    [
        {"designer": "greedy-od", "residual": "feeder", "solver": "pulp"},
        {"assigner": "insertion", "frequencies": "fixed-headway", "buses.return_empty": True},
        {"reducer": "none", "limits.max_walk_min": 0, "on_demand.capacity": 1},
        {"limits.max_delay_min": 0, "residual": "feeder", "on_demand.rebalance": False},
        {"on_demand.dwell_s": 0, "buses.dwell_s": 0, "on_demand.batch_s": 7.3, "seed": 3},
        {"buses.period_bounds_h": [7.25, 8.5], "buses.max_capacity": 5, "residual": "feeder"},
        {"generator.requests": 1},
        {"limits.max_walk_min": 60, "reducer.rounds": 3},
    ],
    ids=str,
)
def test_every_rider_arrives_in_a_run_that_survives_its_files(settings, tmp_path):
    run = mixnet.compose(SMALL, settings=settings, out=tmp_path / "run")
    loaded = mixnet.Run.load(tmp_path / "run")
    loaded.check()
    assert loaded.metrics == run.metrics
    arrived = loaded.legs.groupby("request_id", sort=False)["to_node"].last()
    assert arrived.tolist() == loaded.requests["destination"].tolist()


def test_lines_pay_in_the_demo_city():
    mixed, alone = mixnet.compose(), mixnet.compose(designer="none")
    assert mixed.metrics["cost_per_trip"] < alone.metrics["cost_per_trip"]


def test_a_run_that_will_not_fit_is_refused_with_the_fix(street, monkeypatch):
    monkeypatch.setenv("MIXNET_MAX_MEMORY_GB", "0.1")
    with pytest.raises(mixnet.InputError, match=r"needs about 0\.4 GB.*limits\.max_walk_min"):
        mixnet.compose(street)
