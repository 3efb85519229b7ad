import pytest

from mixnet.compiled import inner_kernel, leaf_kernel


@inner_kernel
def twice(number):
    return 2 * number


@leaf_kernel
def four_times(number):
    return twice(twice(number))


def test_an_inner_kernel_serves_kernels_and_refuses_python():
    assert four_times(3) == 12
    with pytest.raises(TypeError, match="only a kernel can call twice"):
        twice(3)
