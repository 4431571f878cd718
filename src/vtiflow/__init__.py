"""Shot records in, a VTI depth image and the earth model behind it out.

The names in ``__all__`` are the public API. Every sub-package is private.
"""

__version__ = "0.1.0"
__all__ = ["__version__"]
