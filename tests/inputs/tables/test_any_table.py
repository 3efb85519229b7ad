"""Trips in workbooks, Parquet files and data frames."""

import gzip
import io
import pickle
import zipfile
from datetime import datetime, time, timedelta

import openpyxl
import pandas as pd
import pytest

from mixnet import InputError
from mixnet.inputs import limits
from mixnet.inputs.in_memory import InMemory

HEADER = ["id", "time", "origin", "destination"]
MOMENTS = pd.to_datetime(["2024-03-01 23:30", "2024-03-02 00:00"])
TIMES_S = [84_600, 86_400]


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def rows_at(*times):
    return [HEADER, *([7 + at, cell, "a", "b"] for at, cell in enumerate(times))]


def frame(**columns):
    return pd.DataFrame({"time": MOMENTS, "origin": "a", "destination": "b"} | columns)


@pytest.fixture(params=["frame", "parquet", "packed parquet"])
def read_typed(request, read):
    def read_typed(table, **tables):
        if request.param == "frame":
            return read(demand={"path": InMemory(table)}, **tables)
        pack = gzip.compress if "packed" in request.param else bytes
        return read(trips=pack(table.to_parquet()), **tables)

    return read_typed


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize(
    "times",
    [
        [datetime(2024, 3, 1, 23, 30), datetime(2024, 3, 2)],
        [time(23, 30), timedelta(hours=24)],
        [time(23, 30), datetime(1900, 1, 1)],
        [84_600, "86400"],
    ],
)
def test_a_workbook_gives_its_trips_from_below_a_title(read, times, pack):
    book = workbook(Notes=[["Source"], ["generated"]], Trips=[["Trips"], [], *rows_at(*times)])
    demand = read(trips=pack(book)).demand
    assert (demand.ids.tolist(), demand.time_s.tolist()) == (["7", "8"], TIMES_S)


def test_an_opendocument_sheet_is_read(read):
    cell = '<table:table-cell office:value-type="string" office:string-value="{}"/>'
    rows = "".join(
        f"<table:table-row>{''.join(map(cell.format, row))}</table:table-row>"
        for row in rows_at("23:30", "24:00")
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr("content.xml", f'<a><table:table table:name="T">{rows}</table:table></a>')
    assert read(trips=file.getvalue()).demand.time_s.tolist() == TIMES_S


def test_several_sheets_of_trips_need_the_key(read):
    book = workbook(Monday=rows_at(1), Tuesday=[["Title"], *rows_at(2), [7, 3, "a", "b"]])
    with pytest.raises(InputError, match=r"demand\.sheet to one of: Monday, Tuesday"):
        read(trips=book)
    assert read(trips=book, demand={"sheet": "monday"}).demand.time_s.tolist() == [1]
    with pytest.raises(InputError, match="row 4, column 'id'"):
        read(trips=book, demand={"sheet": "Tuesday"})


@pytest.mark.parametrize(
    "columns",
    [
        {"time": MOMENTS.as_unit("ns")},
        {"time": MOMENTS.tz_localize("America/New_York")},
        {"time": pd.to_timedelta(TIMES_S, unit="s")},
        {"time": [84_600.0, 86_400.0], "origin": pd.Categorical(["a", "a"]), "via": [[1], [2]]},
        {"time": [time(23, 30), time(0)], "date": MOMENTS.normalize()},
    ],
)
def test_typed_times_are_read(read_typed, columns):
    assert read_typed(frame(**columns)).demand.time_s.tolist() == TIMES_S


@pytest.mark.parametrize(
    ("index", "ids"),
    [
        (None, ["1", "2"]),
        (pd.Index(["x", "y"]), ["x", "y"]),
        (pd.RangeIndex(5, 7, name="trip_id"), ["5", "6"]),
        (pd.Index([2**53 + 1, 2**53], name="id"), ["9007199254740993", "9007199254740992"]),
    ],
)
def test_an_index_may_hold_the_ids(read_typed, index, ids):
    assert (
        read_typed(frame() if index is None else frame().set_axis(index)).demand.ids.tolist() == ids
    )


def test_a_gap_that_makes_floats_of_long_node_ids_costs_only_its_row(read_typed):
    nodes = "id,x,y\n12345678901234,0,0\n2,900,0\n"
    edges = "from,to,time_s\n12345678901234,2,90\n2,12345678901234,90\n"
    trips = frame(origin=[12345678901234, None], destination=2)
    inputs = read_typed(trips, nodes=nodes, edges=edges)
    assert inputs.demand.origin.tolist() == [0]
    assert inputs.report["demand"]["dropped"] == {"unknown_node": 1}


def test_a_frame_of_mixed_cells_is_read_and_is_no_file(read):
    inputs = read(demand={"path": InMemory(frame(time=[84_600, " 86400"]))})
    assert inputs.demand.time_s.tolist() == TIMES_S
    assert inputs.report["files"].keys() == {"nodes.csv", "edges.csv"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (pickle.dumps(frame()), "is a pickle"),
        (b"%PDF-1.4", "binary file"),
        (bytes(range(256)), "not plain text"),
        (frame().to_parquet()[:-20], "damaged or cut short"),
        (frame()[:0].to_parquet(), "no rows of data"),
        (workbook(), "no rows of data"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "not a workbook"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(trips=content)


def test_too_many_rows_are_refused_before_they_are_parsed(read, monkeypatch):
    monkeypatch.setattr(limits, "_DEFAULTS", limits.Sizes(max_rows=10))
    nonsense = pd.DataFrame({"a": range(99)})
    for content in ('"\n' * 99, nonsense.to_parquet(), workbook(A=[[1]] * 99)):
        with pytest.raises(InputError, match="more than 10 rows"):
            read(trips=content)
