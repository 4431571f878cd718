"""From the user's files to a checked line, binned into common midpoints (CMPs)."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
