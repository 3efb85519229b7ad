import dataclasses
import enum
import json
import re
import runpy
from pathlib import Path

import attrs
import pytest

import mixnet
from mixnet.config.load import load_draft


def resolve(scenario=None, **overrides):
    return load_draft(scenario, overrides).resolve()


class Side(enum.Enum):
    LEFT = "left"
    RIGHT = "right"


@attrs.frozen
class Typed(mixnet.RouteDesigner):
    name = "typed"
    count: int = mixnet.option(3, "How many.", at_least=1)
    cap: int | None = 5
    shares: tuple[float, ...] = ()
    side: Side = Side.LEFT
    label: str = ""
    eager: bool = False

    def design(self, problem):
        return []


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "city" / "scenario.toml"
    path.parent.mkdir()
    path.write_text(
        'seed = 4\n[network]\npath = "streets"\n[limits]\nmax_walk_min = 7\nmax_wait_min = 3\n'
        '[frequencies]\nname = "min-cost"\n[assigner]\nname = "insertion"\n'
    )
    return path


def test_flags_override_the_file_and_settings_override_flags(file):
    scenario = resolve(file, seed=5, assigner="trip-vehicle", settings={"seed": "6"})
    assert (scenario.seed, scenario.assigner.name) == (6, "trip-vehicle")
    assert scenario.rules.limits.max_walk_min == 7


def test_paths_start_at_the_file_that_gives_them(file, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    scenario = resolve(file, demand="trips.csv")
    assert scenario.network.path == file.parent / "streets"
    assert scenario.demand.path == tmp_path / "trips.csv"


def test_text_becomes_the_type_that_a_plugin_declares():
    given = {"count": "4", "cap": "none", "shares": "0.5, 1", "side": "Right", "label": "007"}
    designer = resolve(designer=Typed, settings={"designer": given | {"eager": "yes"}}).designer
    assert designer == Typed(4, None, (0.5, 1.0), Side.RIGHT, "007", True)


def test_settings_change_a_plugin_object_and_keep_its_other_options():
    assert resolve(designer=Typed(cap=9), settings={"designer.count": 2}).designer == Typed(2, 9)


def test_a_dataclass_has_options_too():
    @dataclasses.dataclass
    class Plain(mixnet.RouteDesigner):
        count: int = 1

        def design(self, problem):
            return []

    assert resolve(designer=Plain, settings={"designer.count": "2"}).designer.count == 2


def test_another_plugin_starts_from_its_own_defaults():
    scenario = {"designer": {"name": Typed, "count": 9}}
    assert resolve(scenario, designer="none").designer.name == "none"


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"limits.max_walk_mins": 1}, "Did you mean 'max_walk_min'?"),
        ({"limit.max_walk_min": 1}, "Did you mean 'limits'?"),
        ({"max_walk_min": 1}, "Did you mean 'limits.max_walk_min'?"),
        ({"costs.batch_s": 1}, "Did you mean 'on_demand.batch_s'?"),
        ({"designer.name": "greedy-path"}, "Did you mean 'greedy-paths'?"),
        ({"designer.name": "feeder"}, "of the kind 'residual'"),
        ({"costs.preset": "automatic"}, "Did you mean 'automated'?"),
        ({"generator.city": "costal"}, "Did you mean 'coastal'?"),
        ({"on_demand.capacity": 2.5}, "on_demand.capacity must be a whole number"),
        ({"on_demand.capacity": True}, "on_demand.capacity must be a whole number"),
        ({"on_demand.capacity": 0}, "on_demand.capacity must be at least 1"),
        ({"limits.max_wait_min": "nan"}, "must be a number"),
        ({"limits.max_wait_min": "inf"}, "must be finite"),
        ({"limits": 3}, "limits is a table"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"designer.name": Typed, "designer.cuont": 1}, "Did you mean 'count'?"),
    ],
)
def test_what_is_unknown_is_refused_with_the_fix(settings, message):
    with pytest.raises(mixnet.InputError, match=re.escape(message)):
        resolve(settings=settings)


def test_an_error_names_the_file(file):
    file.write_text("[limits]\nmax_walk = 3\n")
    with pytest.raises(mixnet.InputError, match=r"scenario\.toml: There is no key"):
        resolve(file)
    file.write_text("[limits]\nmax_walk_min = 3,5\n")
    with pytest.raises(mixnet.InputError, match=r"scenario\.toml is not valid TOML.*line 2"):
        resolve(file)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_people_save_it_means_the_same(file, encoding):
    clean = resolve(file)
    text = "# Größe\r\n" + file.read_text().replace("[limits]", "[Limits]").replace("= 7", '= " 7"')
    file.write_bytes(text.replace("insertion", "Insertion ").encode(encoding))
    assert resolve(file) == clean


def test_the_resolved_tables_give_the_same_scenario_back(file):
    scenario = resolve(
        file, settings={"buses.period_bounds_h": [6, 9], "costs.preset": "automated"}
    )
    assert resolve(json.loads(json.dumps(scenario.as_tables()))) == scenario


def test_the_template_shows_the_true_defaults_and_is_not_overwritten(tmp_path):
    path = mixnet.init(tmp_path)
    assert resolve(path) == resolve()
    path.write_text(re.sub(r"(?m)^# (\w+ = )", r"\1", path.read_text("utf-8")), "utf-8")
    assert "\nmax_walk_min = 20" in path.read_text("utf-8")
    assert resolve(path) == resolve()
    with pytest.raises(mixnet.InputError, match="--overwrite"):
        mixnet.init(path)


def test_the_reference_lists_the_keys_as_they_are():
    script = runpy.run_path(str(Path(__file__).parents[2] / "docs" / "keys.py"))
    assert script["PAGE"].read_text("utf-8") == script["page"](), "run: python docs/keys.py"
