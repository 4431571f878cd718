"""Reflection tomography, after Stork (1992).

Residual moveout (RMO) is picked on depth-migrated common-image gathers (CIGs), and the model is updated to
flatten them: first an isotropic model, then a VTI one, and then a grid if layers do not fit.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
