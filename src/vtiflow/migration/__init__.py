"""From traces and a velocity model to images: stacks, common-image gathers (CIGs) and angle gathers."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
