import pytest

import mixnet
from inputs.reading import read_streets
from mixnet.inputs.network_settings import NetworkSettings
from mixnet.inputs.streets.network import build_network


def read(tmp_path, text, *expected, encoding="utf-8"):
    (tmp_path / "table.csv").write_text(text, encoding=encoding)
    return mixnet.read_table(tmp_path / "table.csv", expected)


def test_cells_stay_text_under_plain_names_and_their_lines_in_the_file(tmp_path):
    table = read(tmp_path, 'Lines\nLine ID;Node\n007; Süd \n\n"a\nb";NA\n1,0;\n', encoding="utf-16")
    assert table.to_dict("split") == {
        "index": [3, 5, 7],
        "columns": ["line_id", "node"],
        "data": [["007", "Süd"], ["a\nb", "NA"], ["1,0", ""]],
    }


def test_expected_names_find_the_header_and_set_the_spelling(tmp_path):
    table = read(tmp_path, "Lines, stops, and more\nLineID,x\n1,2\n", "line_id")
    assert table.to_dict("list") == {"line_id": ["1"], "x": ["2"]}


def test_the_unnamed_index_of_pandas_is_left_out(tmp_path):
    assert read(tmp_path, ",a,b\n0,1,2\n").to_dict("list") == {"a": ["1"], "b": ["2"]}


def test_a_header_alone_is_an_empty_table(tmp_path):
    assert read(tmp_path, "a,b\n").to_dict("list") == {"a": [], "b": []}


@pytest.mark.parametrize(("text", "message"), [("", "no rows"), ("a,A\n1,2\n", "several columns")])
def test_a_file_without_clear_columns_is_refused(tmp_path, text, message):
    with pytest.raises(mixnet.InputError, match=message):
        read(tmp_path, text)


def test_road_classes_follow_their_edges_through_mending(tmp_path):
    (tmp_path / "nodes.csv").write_text("id,x,y\na,0,0\nb,500,0\nc,900,0\n")
    (tmp_path / "edges.csv").write_text(
        "from,to,time_s,oneway,Highway\n"
        "a,a,9,yes,loop\na,b,90,yes,slow\na,b,50,no,2.0\nb,c,50,yes,NA\nc,b,50,yes,primary\n"
    )
    settings = NetworkSettings(path=tmp_path)
    network, _ = build_network(read_streets(settings), settings)
    arcs = network.arcs_between([0, 1, 1, 2], [1, 0, 2, 1])
    assert network.road_class[arcs].tolist() == ["2", "2", "", "primary"]
