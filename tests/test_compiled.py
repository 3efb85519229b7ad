import threading

import cloudpickle
import numba
import pytest

from mixnet.kernels import in_parallel, inline_kernel, kernel, leaf_kernel


def kernels():
    @inline_kernel
    def times(number, factor=2):
        return factor * number

    @leaf_kernel
    def factorial(number):
        return 1 if number < 2 else times(factorial(number - 1), number)

    @kernel
    def twice_the_factorial(number):
        return times(factorial(number))

    return times, factorial, twice_the_factorial


def test_a_leaf_gets_an_entrance_only_once_python_calls_it():
    times, factorial, twice_the_factorial = kernels()
    assert twice_the_factorial(4) == 48
    assert not times.signatures
    assert not factorial.signatures
    assert (times(3), factorial(5)) == (6, 120)


def test_a_leaf_serves_plain_numba_as_a_global_and_as_an_argument():
    times = cloudpickle.loads(cloudpickle.dumps(kernels()[0]))
    assert numba.njit(lambda step: step(times(1), 5))(times) == 10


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
