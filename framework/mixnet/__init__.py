"""Design public transport networks in which fixed lines and on-demand ridepooling work together.

The public API is the names in `__all__`, with the modules `classic`, `kernels` and `testing`. All
others are private. `__init__.pyi` says where each name lives. It is imported on first use,
so that `mixnet --help` does not wait for numba and pandas.
"""

import time as _time

import lazy_loader

_IMPORTED_S = _time.time()  # a source file that is newer may not be the code that runs

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
