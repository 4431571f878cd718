"""Whether to believe an image: evidence from all the data, the confidence that follows, and the verdict."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
