"""The common-reflection-surface (CRS) stack, its attributes and its enhanced gathers."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
