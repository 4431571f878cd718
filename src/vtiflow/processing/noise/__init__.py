"""The reflections' band, and the removal of spikes, swell, hum, direct waves and ground roll."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
