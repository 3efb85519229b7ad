import numpy as np
import pytest

from mixnet.model.arrays import bools, floats, ints, offsets, require_same_length, seconds, texts


@pytest.mark.parametrize("convert", [bools, floats, ints, seconds, texts])
def test_a_converter_makes_a_read_only_copy(convert):
    given = np.array([0, 1])
    found = convert(given)
    assert given.flags.writeable
    assert not found.flags.writeable
    assert not np.shares_memory(given, found)


@pytest.mark.parametrize("values", [[1.5], [np.nan], [np.inf], ["1"], [None]])
def test_only_whole_numbers_become_integers(values):
    assert ints([2.0]).tolist() == [2]
    with pytest.raises(ValueError, match="whole numbers"):
        ints(values)


def test_offsets_bound_each_row():
    assert offsets([2, 0, 3]).tolist() == [0, 2, 2, 5]
    assert offsets([]).tolist() == [0]


@pytest.mark.parametrize("shapes", [(2, 3), ((2, 2), (2, 2))])
def test_columns_must_be_flat_and_equally_long(shapes):
    with pytest.raises(ValueError, match="flat arrays of one length"):
        require_same_length(a=np.zeros(shapes[0]), b=np.zeros(shapes[1]))
