"""The least-squares fit of a depth model to reflection times, diffraction times and well depths."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
