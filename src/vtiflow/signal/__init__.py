"""Operations on arrays of traces: filters, interpolation, moveout correction, slopes and semblance."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
