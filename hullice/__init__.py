"""Ship resistance in ice, from the hull's own shape.

The public API is listed in each package's `__init__.pyi`. Its names are imported on first use, so
that the command starts quickly.
"""

import lazy_loader

__version__ = "0.3.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
