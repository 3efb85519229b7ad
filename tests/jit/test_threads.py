import threading

import numba
import pytest

from mixnet.kernels import in_parallel


@pytest.fixture
def two_threads(monkeypatch):
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 2)


@pytest.mark.usefixtures("two_threads")
def test_slices_are_answered_in_order_by_the_caller_and_another_thread():
    both_at_work, threads = threading.Barrier(2, timeout=60), set()

    def work(start, stop):
        threads.add(threading.current_thread())
        if start < 6:
            both_at_work.wait()
        return start, stop

    assert in_parallel(work, 10, chunk=3) == [(0, 3), (3, 6), (6, 9), (9, 10)]
    assert threading.current_thread() in threads


@pytest.mark.usefixtures("two_threads")
def test_work_may_itself_be_parallel():
    def outer(number, _):
        return sum(in_parallel(lambda start, _: number * start, 5, chunk=1))

    assert in_parallel(outer, 20, chunk=1) == [10 * number for number in range(20)]


@pytest.mark.usefixtures("two_threads")
@pytest.mark.parametrize("in_caller", [True, False])
def test_an_error_on_either_thread_reaches_the_caller(in_caller):
    both_at_work, caller = threading.Barrier(2, timeout=60), threading.current_thread()

    def work(*_):
        both_at_work.wait()
        if (threading.current_thread() is caller) == in_caller:
            raise KeyError("lost")

    with pytest.raises(KeyError, match="lost"):
        in_parallel(work, 2, chunk=1)
