"""The nouns that every method shares: axes, lines, sections, gathers, earths, horizons and wells."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
