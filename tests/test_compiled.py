import cloudpickle
import numba

from mixnet.kernels import inline_kernel, kernel, leaf_kernel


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
