"""The layer boundaries on the time image: tracked automatically, or completed from the user's picks."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
