"""Whether to believe an image: the evidence of all the data, its errors of depth, and the verdict."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
