import pytest

import mixnet
from mixnet.studies.sweep.axes import axes_of
from mixnet.studies.sweep.grid import grid_of
from unruly import write_plugin


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1, 2,3", ["1", "2", "3"]),
        ("[6,9],[7,10]", ["[6,9]", "[7,10]"]),
        ("'a,b.csv',o'hare.csv", ["a,b.csv", "o'hare.csv"]),
        ('{a = "]", b = 1},none', ['{a = "]", b = 1}', "none"]),
    ],
)
def test_text_is_split_outside_brackets_and_quotes(text, values):
    assert axes_of({"Designer": text}) == {"designer.name": values}


def test_the_role_of_a_column_is_varied_under_its_own_key():
    grid = grid_of(None, {"demand.columns.start": "time,id"}, {})
    assert grid.vary() == {"demand.columns.start": ["time", "id"]}
    assert [point.scenario.seed for point in grid.points] == [0, 0]


def test_the_last_key_changes_fastest_and_values_get_their_types():
    grid = grid_of(None, {"seed": "1,2", "limits.max-walk-min": "5,7.5"}, {})
    expected = [(1, 5.0), (1, 7.5), (2, 5.0), (2, 7.5)]
    assert [tuple(point.values.values()) for point in grid.points] == expected
    assert [
        (p.scenario.seed, p.scenario.rules.limits.max_walk_min) for p in grid.points
    ] == expected
    assert "seed" not in grid.base()
    assert "max_walk_min" not in grid.base()["limits"]


def test_an_option_goes_to_the_plugins_that_have_it(tmp_path):
    overrides = {"plugins": [write_plugin(tmp_path)], "settings": {"designer.act": "raise"}}
    grid = grid_of(None, {"designer.count": [1, 2], "designer": ["none", "unruly"]}, overrides)
    assert [point.values for point in grid.points] == [
        {"designer.name": "none"},
        {"designer.count": 1, "designer.name": "unruly"},
        {"designer.count": 2, "designer.name": "unruly"},
    ]
    assert grid.points[2].scenario.designer.act == "raise"


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({}, "nothing to vary"),
        ({"seed": []}, "no values"),
        ({"seed": 3}, "must be a list"),
        ({"seed": "1,,2"}, "empty value"),
        ({"seed": "[1,2"}, "bracket"),
        ({"seed": [1, "x"]}, "whole number"),
        ({"max_walk_min": [1]}, "limits.max_walk_min"),
        ({"designer": ["none"], "designer.name": ["none"]}, "twice"),
        ({"designer": ["none", "greedy-od"], "designer.colour": [1]}, "No designer in this sweep"),
        ({"methods.mine.designer": [1, 2]}, "runs no methods"),
        ({"network": ["nowhere"]}, "does not exist"),
    ],
)
def test_a_wrong_grid_is_refused_before_any_work(tmp_path, vary, message):
    with pytest.raises(mixnet.InputError, match=message):
        mixnet.sweep(vary=vary, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()
