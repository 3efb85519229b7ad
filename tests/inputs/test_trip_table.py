import pytest

from mixnet import InputError

IN_DEGREES = "id,lat,lon\na,48,9\nb,48,9.01\nc,48.01,9.01\n"
BY_DEGREES = "time,pickup_lat,pickup_lon,dropoff_lat,dropoff_lon\n"


def trips_of(inputs):
    demand, ids = inputs.demand, inputs.network.ids
    columns = demand.ids, ids[demand.origin], ids[demand.destination], demand.time_s
    return list(zip(*columns, strict=True))


def table_at(times, column="time"):
    return f"{column},origin,destination\n" + "".join(f"{time},a,b\n" for time in times)


def test_trips_by_node_are_sorted_by_time_and_every_other_row_is_counted(read):
    inputs = read(
        nodes="id,x,y\na,0,0\nb,500,0\nnear,600,0\nfar,5000,0\n",
        edges="from,to,time_s\na,b,50\nb,a,50\nb,near,9\nb,far,400\n",
        trips="id,time,origin,destination\n"
        "late,90,a,b\n07,30,near,a\nx1,,a,b\nx2,-5,z,z\nx3,1,a,z\nx4,1,far,a\nx5,1,a,a\n",
    )
    assert trips_of(inputs) == [("07", "near", "a", 30), ("late", "a", "b", 90)]
    dropped = {"bad_time": 2, "unknown_node": 1, "unreachable": 1, "same_node": 1}
    assert inputs.report["demand"] == {"read": 7, "used": 2, "dropped": dropped}


def test_coordinates_snap_to_the_nearest_node_within_the_limit(read):
    rows = "1,48.002,9,48.01,9.01\n2,48.0025,9,48,9.01\n3,0,0,48,9\n4,48,9,,\n5,48,9,48,9.001\n"
    inputs = read(IN_DEGREES, trips=BY_DEGREES + rows)
    assert trips_of(inputs) == [("1", "a", "c", 1)]
    dropped = {"too_far": 1, "bad_coordinates": 2, "same_node": 1}
    assert inputs.report["demand"]["dropped"] == dropped


def test_an_end_without_coordinates_counts_before_one_that_is_too_far(read):
    inputs = read(IN_DEGREES, trips=BY_DEGREES + "1,48,9,48,9.01\n2,50,9,0,0\n3,0,0,50,9\n")
    assert inputs.report["demand"]["dropped"] == {"bad_coordinates": 2}


def test_degrees_snap_to_a_projected_network(read):
    # 48 N on the central meridian of UTM zone 32 is (500000, 5316300).
    nodes = "id,x,y\na,500000,5316300\nb,500746,5316300\nc,500746,5317412\n"
    inputs = read(nodes, trips=BY_DEGREES + "5,48.01,9.01,48,9\n", crs="EPSG:32632")
    assert trips_of(inputs) == [("1", "c", "a", 5)]


@pytest.mark.parametrize(
    ("column", "times"),
    [
        ("time", ["84600", "88200"]),
        ("time_min", ["1410", "1470"]),
        ("time", ["23:30", "24:30:00"]),
        ("time", ["2024-01-31 23:30:00", "2024-02-01T00:30:00"]),
        ("time", ["2024-01-31T23:30:00+01:00", "2024-02-01T00:30:00+01:00"]),
        ("time", ["31.01.2024 23:30", "01.02.2024 00:30"]),
        ("time", ["1/31/2024 11:30:00 PM", "2/1/2024 12:30:00 AM"]),
        ("date,time", ["2024-01-31,23:30", "2024-02-01,00:30"]),
    ],
)
def test_times_count_from_the_first_midnight_and_never_wrap(read, column, times):
    assert read(trips=table_at(times, column)).demand.time_s.tolist() == [84600, 88200]


def test_whole_numbers_written_with_a_point_find_their_nodes(read):
    nodes, edges = "id,x,y\n1,0,0\n2.0,900,0\n", "from,to,time_s\n1.0,2,90\n2.0,1,90\n"
    inputs = read(nodes, edges, "time,origin,destination\n5,1.0,2\n6,01,2\n")
    assert trips_of(inputs) == [("1", "1", "2.0", 5)]


def test_a_stray_date_is_warned_of(read, caplog):
    read(trips=table_at(["2024-03-01 08:00", "2024-03-02 08:00"]))
    assert not caplog.text
    read(trips=table_at(["2009-01-01 08:00", "2024-03-01 08:00", "2024-03-01 08:01"]))
    assert "5,538 days pass between the trips '1' and '2'" in caplog.text


@pytest.mark.parametrize(
    ("trips", "message"),
    [
        (table_at(["01/02/2024 08:00", "02/02/2024 08:00"]), "line 2.*day or the month first"),
        (table_at(["45365.354", "45365.74"]), "spreadsheet's count of days"),
        (table_at(["1706689800"]), "Unix time"),
        (table_at(["morning", "noon"]), "line 2, column 'time': 'morning' is not a time"),
        (table_at(["1"], "when"), "no column of departure times"),
        ("time,a,b\n1,a,b\n", "no origins and destinations"),
        ("time,origin,destination\n1,A,B\n", r"no trip is usable \(unknown_node: 1\). Spell"),
        ("id,time,origin,destination\n7,1,a,b\n7,2,a,b\n", "line 3.*repeats the id"),
        (BY_DEGREES + "1,48,9,48,9.01\n", "Set network.crs"),
    ],
)
def test_bad_trips_are_refused_with_the_place_and_the_fix(read, trips, message):
    with pytest.raises(InputError, match=message):
        read(trips=trips)
