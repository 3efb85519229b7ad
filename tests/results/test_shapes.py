import numpy as np
import pytest

import mixnet
from priced_cities import Fixed
from small_worlds import NO_WALKING, Drawn, one_street, streets, trips_of


def test_shapes_worked_on_paper():
    """The detour a-d-e-b takes 3 minutes where a-b takes 1, and turns twice in each direction."""
    points = {"a": (0, 0), "b": (500, 0), "c": (1000, 0), "d": (0, 500), "e": (500, 500)}
    points = {name: (x + 1000, y + 1000) for name, (x, y) in points.items()}
    network = streets(points, dict.fromkeys(map(tuple, ("ab", "bc", "ad", "de", "eb")), 60))
    trips = trips_of([("a", "c", 0), ("d", "e", 0), ("e", "a", 0)])
    lines = Drawn(("abc", "adeb"))
    run = mixnet.compose(network=network, demand=trips, designer=lines, settings=NO_WALKING)
    shapes = run.line_shapes().drop(columns="line_id").to_numpy()
    assert shapes == pytest.approx(np.array([[2, 1, 0, 0, 0], [3, 1 / 3, 4, 4 / 3, 0]]))

    lines = Drawn(("ab", "abc", "adeba"))
    run = mixnet.compose(
        network=network,
        demand=trips_of([("a", "b", 0), ("a", "c", 0), ("d", "e", 0)]),
        designer=lines,
        settings=NO_WALKING,
    )
    shapes = run.line_shapes()
    assert shapes["overlap"].tolist() == pytest.approx([1, 1 / 2, 1 / 4])
    assert shapes["directness"].isna().tolist() == [False, False, True]


def test_a_designer_can_ask_for_larger_buses(tmp_path):
    def compose(seats):
        designer = Fixed(lambda _: [mixnet.Line([0, 1, 2], seats=seats)])
        settings = NO_WALKING | {"buses.preset": "operable"}
        trips = trips_of([("a", "c", 0)])
        return mixnet.compose(
            network=one_street(), demand=trips, designer=designer, settings=settings
        )

    small, large = compose(None), compose(60)
    assert [run.frequencies["capacity"].tolist() for run in (small, large)] == [[20], [60]]
    dearer = large.metrics["cost_bus_capital"] - small.metrics["cost_bus_capital"]
    assert dearer == pytest.approx(40 * 1.2 * large.metrics["bus_fleet"])
    large.save(tmp_path / "run")
    assert set(mixnet.simulate(tmp_path / "run").buses["capacity"]) == {60}
    del large.summary["least_seats"]
    with pytest.raises(mixnet.CheckError, match="capacity is not"):
        large.check()
    with pytest.raises(mixnet.PluginError, match=r"asks for 50 seats, but buses have \[20, 40"):
        compose(50)
