"""Full-waveform inversion (FWI): tomography's velocities, refined until modelled shots match the line's."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
