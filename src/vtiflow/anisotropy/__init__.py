"""A first η and δ for each layer, from moveout in time, diffraction times and wells."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
