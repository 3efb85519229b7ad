import attrs
import numpy as np
import pytest

from cities import demand_of

DEMAND = demand_of([(0, 1, 10), (2, 0, 20)])


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"ids": "aa"}, "unique"),
        ({"time_s": [1]}, "one length"),
        ({"origin": [1, 2]}, "must differ"),
        ({"origin": [-1, 2]}, "by their position"),
        ({"time_s": [-1, 0]}, "request times"),
        ({"time_s": [np.nan, 0]}, "request times"),
    ],
)
def test_malformed_demand_is_refused(change, complaint):
    with pytest.raises(ValueError, match=complaint):
        attrs.evolve(DEMAND, **change)


@pytest.mark.parametrize("which", [[1], [False, True]])
def test_requests_are_taken_by_position_or_by_mask(which):
    *columns, _ = attrs.astuple(DEMAND.take(np.array(which)), recurse=False)
    assert [column.tolist() for column in columns] == [["1"], [2], [0], [20]]
