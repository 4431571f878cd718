"""Threads, compiled kernels, arrays on disk and a job's notes: nothing geophysical."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
