"""The depth model: its protocol, the layered and gridded kinds, and how the first of each is built."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
