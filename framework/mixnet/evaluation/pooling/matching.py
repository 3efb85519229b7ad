"""scipy's solver of assignment problems, without the rest of `scipy.optimize`.

That package takes as long to import as a hundred small batches take to simulate.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path

import scipy

from mixnet.model.arrays import Array

_MODULE = "scipy.optimize._lsap"


def cheapest_matching(cost: Array) -> tuple[Array, Array]:
    """Return the rows and the columns to pair, as `scipy.optimize.linear_sum_assignment` does."""
    return _solver()(cost)


@cache
def _solver() -> Callable[[Array], tuple[Array, Array]]:
    """The module is private, so the public way stays for a scipy that keeps it elsewhere."""
    found = PathFinder.find_spec(_MODULE, [str(Path(scipy.__file__).with_name("optimize"))])
    if found and found.loader:
        with suppress(ImportError, AttributeError):
            module = module_from_spec(found)
            found.loader.exec_module(module)
            return module.linear_sum_assignment
    from scipy.optimize import linear_sum_assignment

    return linear_sum_assignment
