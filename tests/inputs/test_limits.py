"""Input that is too large is refused before the work, with the key that lets it in."""

import gzip
import io
import zipfile

import openpyxl
import pytest

import mixnet
from commands import mixnet_command
from grid_town import inspect_trips, write_town
from mixnet import InputError


def test_a_date_a_century_off_is_named_before_a_run_and_nothing_is_written(tmp_path):
    rows = "".join(f"{n},{year}-03-01 08:00,1,16\n" for n, year in enumerate((2025, 2125, 2025)))
    found = inspect_trips(tmp_path, "id,time,from,to\n" + rows)
    assert len(found.demand) == 3
    with pytest.raises(InputError, match=r"36,524 days.*'2' and '1'.*sizes\.max_days"):
        mixnet.compose(
            network=tmp_path / "town", demand=tmp_path / "trips.csv", out=tmp_path / "out"
        )
    assert not (tmp_path / "out").exists()


def test_a_matrix_counts_as_the_trips_that_are_kept_of_it(tmp_path):
    with pytest.raises(InputError, match=r"more than 10,000,000 trips.*sizes\.max_trips"):
        inspect_trips(tmp_path, "from,to,trips\n1,2,19000000\n")
    inspect_trips(tmp_path, "from,to,trips\n1,2,1900\n")
    settings = {"sizes.max_trips": 1000, "demand.sample_share": 0.5}
    found = mixnet.inspect(
        network=tmp_path / "town", demand=tmp_path / "trips.csv", settings=settings
    )
    assert len(set(found.demand.ids)) == 950


@pytest.mark.parametrize(
    ("settings", "key"),
    [
        ({"generator.nodes": 4_000_000}, "max_generated_nodes"),
        ({"generator.requests": 10**9}, "max_trips"),
        ({"demand.requests": 10**9}, "max_trips"),
    ],
)
def test_a_generated_city_keeps_the_limits(settings, key):
    with pytest.raises(InputError, match=f"raise sizes.{key}"):
        mixnet.inspect(settings=settings)


@pytest.mark.parametrize("text", ["a = " + "[" * 5000 + "]" * 5000, "a" + ".a" * 500 + " = 1"])
def test_deep_nesting_is_refused(tmp_path, text):
    (tmp_path / "deep.toml").write_text(text)
    with pytest.raises(InputError, match="more than 20 deep"):
        mixnet.inspect(tmp_path / "deep.toml")
    with pytest.raises(InputError, match=r"demand\.window_h"):
        mixnet.inspect(settings={"demand.window_h": text[4:]})


@pytest.mark.parametrize("start", [b"time,from,to", b'<population a="', b'{"features": "'])
def test_one_endless_line_stops_the_reading(tmp_path, start):
    (tmp_path / "big.gz").write_bytes(gzip.compress(start + b"x" * 3_000_000, 1))
    with pytest.raises(InputError, match=r"more than 1 MB in one line.*sizes\.max_line_mb"):
        settings = {"sizes.max_line_mb": 1}
        mixnet.inspect(network=write_town(tmp_path), demand=tmp_path / "big.gz", settings=settings)


def sheet_with(cell, value):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["time", "from", "to"]), book.active.append(["08:00", 1, 2])
    book.active[cell].value, book.active[cell].number_format = value, "0.00"
    book.save(file)
    return file.getvalue()


def test_a_sheet_is_measured_to_its_farthest_value_before_it_is_loaded(tmp_path):
    (tmp_path / "far.xlsx").write_bytes(sheet_with("XFD1048576", 1))
    with pytest.raises(InputError, match=r"more than 20,000,000 cells.*sizes\.max_cells"):
        inspect_trips(tmp_path, tmp_path / "far.xlsx")
    (tmp_path / "far.xlsx").write_bytes(sheet_with("XFD1048576", None))
    assert len(inspect_trips(tmp_path, tmp_path / "far.xlsx").demand) == 1


def test_repeats_count_in_an_opendocument_sheet(tmp_path):
    cell = '<table:table-cell table:number-columns-repeated="1000" office:value-type="float"/>'
    row = f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>'
    with zipfile.ZipFile(tmp_path / "far.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("content.xml", f'<a><table:table table:name="T">{row}</table:table></a>')
    with pytest.raises(InputError, match=r"sizes\.max_cells"):
        inspect_trips(tmp_path, tmp_path / "far.ods")


def test_the_command_writes_to_a_windows_code_page(tmp_path):
    town = write_town(tmp_path).rename(tmp_path / "Łódź")
    (town / "Łódź.csv").write_text("id,time,from,to\nŁ,08:00,1,1\nb,08:00,1,2\n", "utf-8")
    arguments = "inspect", "--network", town, "--demand", town / "Łódź.csv"
    done = mixnet_command(tmp_path, *arguments, "--dropped", "-", PYTHONIOENCODING="cp1252")
    assert "same_node,Ł" in done.stdout
    assert "\\u0141" in mixnet_command(tmp_path, *arguments, PYTHONIOENCODING="ascii").stdout


def test_a_file_of_given_lines_keeps_the_scenarios_limits(tmp_path):
    inspect_trips(tmp_path, "time,from,to\n08:00,1,4\n")
    rows = "".join(f"{line},{node}\n" for line in range(1000) for node in (1, 2, 3, 4))
    (tmp_path / "lines.csv").write_text("line_id,node_id\n" + rows)
    with pytest.raises(InputError, match=r"lines\.csv has more than 0.01 MB.*sizes\.max_file_mb"):
        mixnet.compose(
            network=tmp_path / "town",
            demand=tmp_path / "trips.csv",
            designer="given",
            settings={"designer.path": str(tmp_path / "lines.csv"), "sizes.max_file_mb": 0.01},
        )


@pytest.mark.parametrize("call", [mixnet.compose, mixnet.problem])
def test_a_zones_file_keeps_the_scenarios_limits(tmp_path, call):
    inspect_trips(tmp_path, "time,from,to\n08:00,1,4\n")
    (tmp_path / "stops.csv").write_text("node_id\n" + "1\n4\n" * 5000)
    zone = {"stops": str(tmp_path / "stops.csv"), "vehicles": 1}
    with pytest.raises(InputError, match=r"stops\.csv has more than 0.01 MB.*sizes\.max_file_mb"):
        call(
            network=tmp_path / "town",
            demand=tmp_path / "trips.csv",
            settings={"on_demand.zones": [zone], "sizes.max_file_mb": 0.01},
        )
