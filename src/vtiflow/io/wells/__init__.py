"""A well's files: LAS logs, check shots, tops and the deviation survey, brought to one depth datum."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
