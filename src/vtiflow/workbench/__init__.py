"""The workbench: a page in the browser in which a run is looked at, edited and run again."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
