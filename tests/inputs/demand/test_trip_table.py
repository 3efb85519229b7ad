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
    assert inputs.report["demand"].items() >= {"read": 7, "used": 2, "dropped": dropped}.items()
    assert list(inputs.accounts["demand"].dropped["bad_time"][0]) == ["x1", "x2"]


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
        ("time", ["23:30", "00:30"]),
        ("time", ["Wed 31 Jan 2024 23:30", "Thu 1 Feb 2024 00:30"]),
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
    assert trips_of(inputs) == [("1", "1", "2", 5)]


def test_a_stray_date_is_warned_of(read, caplog):
    read(trips=table_at(["2024-03-01 08:00", "2024-03-02 08:00"]))
    assert not caplog.text
    read(trips=table_at(["2009-01-01 08:00", "2024-03-01 08:00", "2024-03-01 08:01"]))
    assert "5,538 days pass between the trips '1' and '2'" in caplog.text


@pytest.mark.parametrize(
    ("trips", "message"),
    [
        (
            table_at(["01/02/2024 08:00", "02/02/2024 08:00"]),
            "line 2.*month first. Set demand.date_order",
        ),
        (table_at(["45365.354", "45365.74"]), "spreadsheet's count of days"),
        (table_at(["1706689800"]), "Unix time.*Set demand.time_zone"),
        (table_at(["2024-01-31T08:00Z"]), "in UTC.*Set demand.time_zone"),
        (table_at(["20240131083000"]), "over a year after midnight"),
        (table_at(["8.5", "9.25"]), "may be hours. Set demand.time_unit"),
        ("time,origin,destination\n1,9.00720E+15,a\n", "lost its last digits"),
        (table_at(["morning", "noon"]), "line 2, column 'time': 'morning' is not a time"),
        (table_at(["1"], "when"), "no column of departure times.*demand.window_h"),
        ("time,a,b\n1,a,b\n", "no origins and destinations"),
        ("time,origin,destination\n1,A,B\n", r"no trip is usable \(unknown_node: 1\). Spell"),
        ("id,time,origin,destination\n7,1,a,b\n7,2,a,b\n", "line 3.*repeats the id"),
        (BY_DEGREES + "1,48,9,48,9.01\n", "Set network.crs"),
    ],
)
def test_bad_trips_are_refused_with_the_place_and_the_fix(read, trips, message):
    with pytest.raises(InputError, match=message):
        read(trips=trips)


@pytest.mark.parametrize(
    ("times", "settings", "expected_h"),
    [
        (["1706689800"], {"time_zone": "Europe/Berlin"}, [9.5]),
        (["1706689800000"], {"time_zone": "america/new_york"}, [3.5]),
        (["2024-07-01T23:30:00Z"], {"time_zone": "Europe/Berlin", "date": "2024-07-02"}, [1.5]),
        (["2024-03-31 01:30", "2024-03-31 03:30"], {"time_zone": "Europe/Berlin"}, [1.5, 2.5]),
        (["2024-10-27T02:30+02:00", "2024-10-27T02:15+01:00"], {}, [2.5, 3.25]),
        (["2024-03-31T06:30Z"], {"time_zone": "Europe/Berlin", "window_h": (8, 9)}, [8.5]),
        (["01/02/2024 08:00", "02/02/2024 08:00"], {"date_order": "day-first"}, [8, 32]),
        (["02/01/2024 08:00", "02/03/2024 08:00"], {"date_order": "month-first"}, [8, 56]),
        (["8.5", "9.25"], {"time_unit": "h"}, [8.5, 9.25]),
        (["00:30", "12:00", "23:30", "02:00"], {"window_h": (22, 2)}, [23.5, 24.5]),
        (["18:00", "07:00"], {}, [7, 18]),
    ],
)
def test_one_key_settles_a_doubtful_time(read, times, settings, expected_h):
    assert (
        read(trips=table_at(times), demand=settings).demand.time_s / 3600
    ).tolist() == expected_h


def test_a_window_across_midnight_belongs_to_the_date_on_which_it_starts(read):
    days = "01 01:00", "01 21:59", "01 22:00", "02 01:00", "02 02:00", "02 23:00"
    trips = table_at(f"2024-03-{day}" for day in days)
    inputs = read(trips=trips, demand={"date": "2024-03-01", "window_h": (22, 2)})
    assert trips_of(inputs) == [("3", "a", "b", 22 * 3600), ("4", "a", "b", 25 * 3600)]
    assert inputs.report["demand"]["dropped"] == {"other_date": 2, "outside_window": 2}
    assert read(trips=trips, demand={"window_h": (22, 2)}).demand.ids.tolist() == list("1346")


def test_samples_follow_the_seed_and_nest(read):
    def sample(share, seed):
        inputs = read(trips=table_at(range(100)), demand={"sample_share": share}, seed=seed)
        assert inputs.report["demand"]["dropped"] == {"not_sampled": 100 - 100 * share}
        return set(inputs.demand.ids)

    assert sample(0.25, 0) == sample(0.25, 0) != sample(0.25, 1)
    assert sample(0.25, 0) < sample(0.5, 0)


def test_trips_without_times_are_spread_over_the_window(read):
    trips = "origin,destination\n" + "a,b\n" * 200
    time_h = read(trips=trips, demand={"window_h": (23, 1)}).demand.time_s / 3600
    assert len(time_h) == 200 and 23 <= time_h.min() < 23.1 and 24.9 < time_h.max() <= 25


def test_swapped_coordinates_are_mended_and_counted(read):
    rows = "1,48,9,48,9.01\n2,9,48,9.01,48.01\n3,48,9,9.01,48\n4,9,47,48,9\n5,100,200,48,9\n"
    inputs = read(IN_DEGREES, trips=BY_DEGREES + rows)
    assert trips_of(inputs) == [("1", "a", "b", 1), ("2", "a", "c", 2), ("3", "a", "b", 3)]
    assert inputs.report["demand"]["mended"] == {"swapped_coordinates": 2}
    assert inputs.report["demand"]["dropped"] == {"too_far": 2}


def test_a_point_just_outside_is_not_swapped_into_the_city(read):
    nodes = "id,lat,lon\na,30,30.1\nb,30,30.11\nc,30.01,30.11\n"
    inputs = read(nodes, trips=BY_DEGREES + "1,30,30.1,30,30.11\n2,30.1,30,30,30.11\n")
    assert inputs.report["demand"]["dropped"] == {"too_far": 1}


@pytest.mark.parametrize(
    ("trips", "settings"),
    [
        ("time,origin_x,origin_y,dest_x,dest_y\n5,9.01,48.01,9,48\n", {}),
        ("time,origin,destination\n5,POINT (9.01 48.01),point(9 48)\n", {}),
        ("time,o_x,o_y,d_x,d_y\n5,500746,5317412,500000,5316300\n", {"crs": "EPSG:32632"}),
        (
            "Fahrten,2024,a,b,c,d\nAb,VL,VB,NL,NB\n5,9.01,48.01,9,48\n",
            {
                "time_column": "ab",
                "origin_columns": ("VL", "VB"),
                "destination_columns": ("NL", "NB"),
            },
        ),
    ],
)
def test_points_of_any_spelling_snap_in_any_system(read, trips, settings):
    in_metres = "id,x,y\na,500000,5316300\nb,500746,5316300\nc,500746,5317412\n"
    for inputs in (
        read(IN_DEGREES, trips=trips, demand=settings),
        read(in_metres, trips=trips, demand=settings, crs="EPSG:32632"),
    ):
        assert trips_of(inputs) == [("1", "c", "a", 5)]


def test_metres_on_a_network_in_degrees_ask_for_their_system(read):
    with pytest.raises(InputError, match=r"Set demand\.crs"):
        read(IN_DEGREES, trips="time,o_x,o_y,d_x,d_y\n5,500746,5317412,500000,5316300\n")


def test_ids_keep_their_zeros_and_all_their_digits(read):
    ids = "007", "9007199254740993", "9007199254740992"
    nodes = "id,x,y\n{},0,0\n{},900,0\n{},900,500\n".format(*ids)
    edges = "from,to,time_s\n{0},{1},90\n{1},{2},50\n{2},{0},99\n".format(*ids)
    trips = "id,time,from,to\n02,1,{0},{1}\n,2,{2},7\n2,3,{1},{2}\n".format(*ids)
    inputs = read(nodes, edges, trips)
    assert trips_of(inputs) == [
        ("02", *ids[:2], 1),
        ("row 2", ids[2], "007", 2),
        ("2", *ids[1:], 3),
    ]
    assert inputs.report["demand"]["mended"] == {"leading_zeros": 1}
    assert read(nodes, edges, trips, demand={"id_column": ""}).demand.ids.tolist() == list("123")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"date": "2024-03-02"}, r"other_date: 1\). Set demand.date"),
        ({"date": "1.3.2024"}, "demand.date: '1.3.2024' is not a date"),
        ({"window_h": (9, 10)}, r"outside_window: 1\). Set demand.window_h"),
        ({"time_zone": "Mars"}, "demand.time_zone: 'Mars' is unknown"),
        ({"time_column": "when"}, "no column 'when'.*demand.time_column"),
        ({"origin_columns": ("origin",)}, "must name one column each"),
    ],
)
def test_a_setting_that_does_not_fit_is_named(read, settings, message):
    with pytest.raises(InputError, match=message):
        read(trips=table_at(["2024-03-01 08:00"]), demand=settings)
