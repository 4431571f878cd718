"""Synthetic lines over known earths, by rays or by finite differences, with their wells and picks."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
