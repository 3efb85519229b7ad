import math

import numpy as np
import pytest

from mixnet.inputs.columns.speeds import class_speed_kmh, speed_limit_kmh

KNOWN = [
    (50, 50),
    (np.float32(42.5), 42.5),
    (" 50 KM/H ", 50),
    ("50.0", 50),
    ("7,5", 7.5),
    ("50,00", 50),
    ("30 mph", 48.28032),
    ("30mph", 48.28032),
    ("10 knots", 18.52),
    (["30", 50], 40),
    ("['30', '50']", 40),
    ("[30, 50]", 40),
    ("['20 mph', 'signals']", 32.18688),
    ("50|30", 40),
    ("50||30", 40),
    ("30;50", 40),
    ("30,50", 40),
    ("DE:urban", 50),
    ("RU:urban", 60),
    ("RO:rural", 90),
    ("DE:rural", 100),
    ("BE-VLG:rural", 70),
    ("DE:zone30", 30),
    ("DE:zone:30", 30),
    ("GB:zone20", 32.18688),
    ("GB:nsl_single", 96.56064),
    ("walk", 7),
    ("none", 130),
]


@pytest.mark.parametrize(("value", "kmh"), KNOWN)
def test_limits_are_read_as_mappers_write_them(value, kmh):
    assert speed_limit_kmh(value) == pytest.approx(kmh)


@pytest.mark.parametrize(
    "value", [None, math.nan, math.inf, True, "", [], "signals", 0, -30, "9999", "5 t", "DE:sign"]
)
def test_what_states_no_limit_is_unknown(value):
    assert math.isnan(speed_limit_kmh(value))


def test_each_class_has_a_speed_and_others_a_fallback():
    assert [class_speed_kmh(c) for c in ("motorway", " Primary", "lane", "")] == [100, 50, 30, 30]
