"""The finite-difference propagator of acoustic VTI and TTI waves, which models shots and migrates them."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
