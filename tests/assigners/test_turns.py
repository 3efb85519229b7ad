from concurrent.futures import ThreadPoolExecutor

import numpy as np

from mixnet.kernels import kernel
from mixnet_plugins.assigners.turns import NONE_LEFT, Turns, call_off, merged, take


@kernel
def count_taken(turns):
    counts = np.zeros(len(turns.pieces), np.int64)
    piece = take(turns)
    while piece != NONE_LEFT:
        counts[piece] += 1
        piece = take(turns)
    return counts


def test_each_piece_goes_to_one_thread():
    count_taken(Turns.of(np.arange(1)))  # or the first thread would be done while the others wait
    turns = Turns.of(np.arange(2_000_000))
    with ThreadPoolExecutor(4) as pool:
        assert (sum(pool.map(count_taken, [turns] * 4)) == 1).all()


def test_nothing_is_taken_once_the_work_is_called_off():
    turns = Turns.of(np.array([7, 8, 9]))
    assert [take(turns), call_off(turns), take(turns)] == [7, 1, NONE_LEFT]


def test_no_more_are_counted_than_there_were():
    turns = Turns.of(np.array([7]))
    assert [take(turns), take(turns), call_off(turns)] == [7, NONE_LEFT, 1]


def test_merged_records_keep_their_order_within_a_key():
    kind = [("key", int), ("value", int)]
    parts = [np.array([(1, 9), (1, 3), (4, 0)], kind), np.array([(0, 5), (2, 2), (2, 1)], kind)]
    assert merged(parts, "key").tolist() == [(0, 5), (1, 9), (1, 3), (2, 2), (2, 1), (4, 0)]
