"""Multiple removal: surface-related multiple elimination (SRME) and the parabolic Radon transform."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
