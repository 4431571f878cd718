"""What a well says: its time-depth curve, sonic drift, layer velocities and synthetic seismogram."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
