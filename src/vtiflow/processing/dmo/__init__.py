"""Dip moveout (DMO), which makes stacking velocities independent of dip."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
