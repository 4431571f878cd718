"""Files in and out. Units are converted here and nowhere else: all that leaves this folder is SI."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
