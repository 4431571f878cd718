"""Time processing. A flow of steps cleans the gathers, on which velocities are picked and stacks made."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
