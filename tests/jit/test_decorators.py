import pkgutil
from importlib import import_module

import cloudpickle
import numba
from numba.extending import is_jitted

import mixnet
import mixnet_plugins
from mixnet.jit.digest import digest_of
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


def test_every_kind_serves_python_and_other_kernels():
    times, factorial, twice_the_factorial = kernels()
    assert (twice_the_factorial(4), times(3), factorial(5)) == (48, 6, 120)


def test_a_leaf_serves_plain_numba_as_a_global_and_as_an_argument():
    times = cloudpickle.loads(cloudpickle.dumps(kernels()[0]))
    assert numba.njit(lambda step: step(times(1), 5))(times) == 10


def test_the_code_of_every_built_in_kernel_can_be_kept():
    found = {
        value
        for package in (mixnet, mixnet_plugins)
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
        for value in vars(import_module(module.name)).values()
        if is_jitted(value)
    }
    assert len({digest_of(each) for each in found}) > 200
