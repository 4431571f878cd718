"""Stacking and time-migration velocities, with effective η, from semblance on supergathers."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
