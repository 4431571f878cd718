"""Time processing. Each cleaning step adds to a recipe, which one pass over the traces applies."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
