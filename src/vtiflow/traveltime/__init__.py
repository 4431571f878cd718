"""Traveltimes: tables through a gridded earth, and the exact times of a point diffractor."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
