"""Tomography on a grid, for earths that layers do not fit: its start, its rounds and its errors."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
