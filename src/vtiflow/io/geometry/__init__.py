"""Where each trace was shot and recorded, from its headers, from SPS files or from a station table."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
