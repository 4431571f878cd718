"""Seismic files: SEG-Y, SU, SEG-2 and SEG-D in, and SEG-Y out."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
