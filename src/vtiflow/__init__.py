"""Shot records in, a VTI depth image and the earth model behind it out.

The names in ``__all__`` are the public API. Every sub-package is private.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

__version__ = "0.1.0"
__all__ += ["__version__"]
