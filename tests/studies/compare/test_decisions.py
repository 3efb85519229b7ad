import json
import pickle

import pytest

import mixnet
from commands import SMALL
from mixnet.config.load import load_draft
from mixnet.config.scenario import FLEET, KEPT_LINES, ZONES
from mixnet.studies.compare.cases import cases_of
from mixnet.studies.compare.tuning import is_worth_trying, tuning_steps
from mixnet.studies.named_files import NamedFiles
from mixnet.studies.workers.files import input_paths, with_paths
from mixnet.studies.workers.serialised import _copies, pack_files

PAPER = ["paper", "g-benchmark", "f-benchmark", "on-demand-only"]
TODAY = {"existing.path": ["feed.zip"], KEPT_LINES: ["rail"], FLEET: 9, ZONES: "north.geojson"}


def drafts(scenario, methods=(), settings=None, lines_only=False):
    how = {"both_presets": False, "lines_only": lines_only}
    found = cases_of(scenario, None, methods, {"settings": settings}, **how)
    return {case.method: draft for case, draft in found.items()}


def write_area(path, degrees=1):
    corners = [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]
    ring = [[65 + x * degrees, 47.5 + y * degrees] for x, y in corners]  # round a generated city
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    return path


@pytest.mark.parametrize("lines_only", [False, True])
def test_a_method_sets_its_fleet_and_its_zones(tmp_path, lines_only):
    file = tmp_path / "scenario.toml"
    file.write_text('[[methods.filed.on_demand.zones]]\narea = "a.shp"\n')
    flagged = f"flagged=none,{FLEET}=5,{ZONES}=[{{vehicles=2,hours_h=[6,9]}}]"
    found = drafts(file, ["filed", flagged], {FLEET: 20}, lines_only)
    filed, flagged = (draft.resolve().rules.on_demand for draft in found.values())
    assert (filed.max_fleet, filed.zones[0].area) == (20, tmp_path / "a.shp")
    assert (flagged.max_fleet, flagged.zones[0].hours_h) == (5, (6, 9))


def test_a_comparison_tells_fleets_and_zones_apart_and_notices_an_edited_area(tmp_path):
    area = write_area(tmp_path / "north.geojson")
    methods = {"zoned": {"designer": "none", FLEET: 30, ZONES: [{"area": area, "vehicles": 25}]}}

    def compare():
        how = {"methods": ["none", "zoned"], "seeds": 2, "workers": 1, "report": False}
        return mixnet.compare(SMALL | {"methods": methods}, out=tmp_path / "out", **how)

    options = compare().summary["options"].tolist()
    assert options == ["", f"{FLEET}=30, {ZONES}=(area=north.geojson vehicles=25)"]
    assert compare().kept == 4
    write_area(area, 2)
    with pytest.raises(mixnet.InputError, match="--overwrite"):
        compare()


def test_a_sweep_names_its_zones_and_runs_an_edited_one_again(tmp_path):
    areas = [write_area(tmp_path / folder / "zone.geojson") for folder in "ab"]

    def sweep():
        how = {"designer": "none", "workers": 1, "out": tmp_path / "out"}
        return mixnet.sweep(SMALL, vary={ZONES: ["none", *areas]}, **how)

    cells = [cell.replace("\\", "/") for cell in sweep().table[ZONES]]
    assert cells == ["none", "(area=a/zone.geojson)", "(area=b/zone.geojson)"]
    write_area(areas[0], 2)
    assert sweep().kept == 2


def test_a_zones_files_reach_a_worker_with_every_part_of_a_shapefile(tmp_path):
    for name in "area.shp", "area.prj", "hubs.csv":
        (tmp_path / name).write_text(name)
    zones = [{"area": tmp_path / "area.shp", "hubs": ["7"]}, {"hubs": tmp_path / "hubs.csv"}]
    scenario = load_draft({ZONES: zones}, {}).resolve()
    assert input_paths(scenario) == [tmp_path / "area.shp", tmp_path / "hubs.csv"]
    copies = _copies(pack_files(input_paths(scenario)))
    first, second = with_paths(pickle.loads(pickle.dumps(scenario)), copies).rules.on_demand.zones
    assert first.area.parent != tmp_path != second.hubs.parent and first.hubs == ("7",)
    assert first.area.with_suffix(".prj").read_text() == "area.prj"
    before = NamedFiles().digest(tmp_path / "area.shp")
    (tmp_path / "area.prj").write_text("another system")
    assert NamedFiles().digest(tmp_path / "area.shp") != before


@pytest.mark.parametrize(
    ("scenario", "method", "fleets"),
    [
        ({FLEET: 20}, "none", {20, 12, 6, 2, 0}),
        ({FLEET: 20, ZONES: [{"vehicles": 12}, {}]}, "none", {20, 17, 15, 13}),
        ({"costs.vehicle_capital": 25, "costs.seat_capital": 0}, "none", {None, 24, 12, 4, 0}),
        ({"search.objective": "ridership"}, "on-demand-only", {None}),
        ({FLEET: 20}, f"none,{FLEET}=8", {8}),
        ({FLEET: 20, ZONES: [{"vehicles": 12}]}, "none", {20}),
        ({FLEET: 20, "limits.max_operator_cost": None}, "none", {20}),
        ({FLEET: 0}, "none", {0}),
    ],
)
def test_under_a_budget_tuning_tries_smaller_fleets(scenario, method, fleets):
    (draft,) = drafts({"limits.max_operator_cost": 1000} | scenario, [method]).values()
    tried = [draft.changed(point).resolve() for point in tuning_steps(draft, 17)[0]]
    assert {each.rules.on_demand.max_fleet for each in tried} == fleets


@pytest.mark.parametrize("objective", ["ridership", "cost"])
def test_under_choice_and_a_budget_tuning_tries_smaller_buses_and_sizes_no_absent_vans(objective):
    scenario = SMALL | {"mode_choice": "logit", "buses.preset": "operable", FLEET: 0}
    scenario |= {"search.objective": objective, "limits.max_operator_cost": 400}
    found = mixnet.compare(scenario, methods=["g-benchmark"], tune=True, budget=4, workers=1)
    sizes = [json.loads(point).get("buses.max_capacity") for point in found.tuning["options"]]
    assert sizes == [None, 20, 40, 60]
    assert not is_worth_trying({"on_demand.capacity": 8}, {FLEET: 0})


def test_today_needs_existing_lines_unless_it_is_the_scenarios_own():
    with pytest.raises(mixnet.InputError, match=r"Set existing\.path"):
        drafts(None, ["today"])
    assert list(drafts(None)) == PAPER
    for own in {"designer": "greedy-od"}, {"residual": "feeder"}:
        today = drafts({"designer": "greedy-od", "methods.today": own})["today"].resolve()
        assert (today.designer.name, today.rules.on_demand.max_fleet) == ("greedy-od", None)


@pytest.mark.parametrize("lines_only", [False, True])
def test_today_is_every_existing_line_and_nothing_else_whatever_the_flags(lines_only):
    found = drafts(TODAY, settings={FLEET: 20, KEPT_LINES: "none"}, lines_only=lines_only)
    assert list(found) == ["today", *PAPER]
    today, paper = (found[name].resolve().as_tables() for name in ("today", "paper"))
    expected = load_draft(TODAY | {FLEET: 0, ZONES: [], KEPT_LINES: "all"}, {"designer": "none"})
    assert today == expected.resolve().as_tables()
    assert paper["on_demand"]["max_fleet"] == 20 and paper["existing"] != today["existing"]


def test_a_table_adds_to_today_unless_it_has_a_designer():
    for own, fleet in ({"chooser": "transfers"}, 0), ({"designer": "greedy-od"}, 9):
        today = drafts(TODAY | {"methods.today": own})["today"].resolve()
        assert today.rules.on_demand.max_fleet == fleet
    with pytest.raises(mixnet.InputError, match=r"may not set 'existing\.path'"):
        drafts(TODAY, ["paper,existing.path=other.zip"])


def test_a_study_watches_every_feed(tmp_path):
    feeds = [tmp_path / "bus.zip", tmp_path / "rail.zip"]
    scenario = load_draft({"existing.path": feeds}, {}).resolve()
    assert input_paths(scenario) == feeds
    copied = with_paths(scenario, {str(feeds[1]): tmp_path / "copy.zip"})
    assert input_paths(copied) == [feeds[0], tmp_path / "copy.zip"]
