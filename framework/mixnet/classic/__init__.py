"""The benchmark of Mandl and Mumford: its instances, its scorer, and designers run on it.

Part of the public API. `__init__.pyi` lists the names, each of which is imported on first use.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
