"""Field, refraction and residual statics, and the first breaks and near-surface model behind them."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
