"""The machinery of the flow: what a step is, the list of steps, running them, and the traces after each."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
