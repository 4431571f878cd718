"""The report's pictures of the stages that work in depth, and of wells."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
