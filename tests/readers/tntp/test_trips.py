import pytest

from inputs.drawn import pairs, read, write_street
from mixnet import InputError

TRIPS = """<NUMBER OF ZONES> 3
<TOTAL OD FLOW> 10.0
<END OF METADATA>

Origin 1
  1 : 1.0;  2 : 3.0;
  3 : 4.0;  ~ a comment
Origin 3
  2 : 2.0
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_each_block_counts_the_trips_from_one_zone(tmp_path, encoding):
    (tmp_path / "od").write_text(TRIPS, encoding)
    inputs = read(write_street(tmp_path), tmp_path / "od")
    assert pairs(inputs) == {"1>2": 3, "1>3": 4, "3>2": 2}
    assert inputs.report["demand"]["dropped"] == {"same_node": 1}


@pytest.mark.parametrize(
    ("text", "message"),
    [(TRIPS.split("Origin 3")[0], "cut short"), (TRIPS.replace("4.0", "-4"), "line 7")],
)
def test_a_damaged_file_is_refused(tmp_path, text, message):
    (tmp_path / "od").write_text(text)
    with pytest.raises(InputError, match=message):
        read(write_street(tmp_path), tmp_path / "od")


@pytest.mark.real_data
def test_anaheim_keeps_its_stated_total(data):
    folder = data / "tntp-anaheim"
    report = read(folder / "Anaheim_net.tntp", folder / "Anaheim_trips.tntp").report["demand"]
    assert report["used"] == report["read"] == pytest.approx(104_694.4, abs=1)
