"""How closely and how boldly residual moveout (RMO) is picked, for each kind of model."""

from typing import NamedTuple

import numpy as np

from vtiflow._runtime import Array


class PickingPlan(NamedTuple):
    """The picker's settings. The defaults are those for layers, which need few facets but exact ones."""

    offset_to_depth: float = 2.5
    """The longest offset picked, as a multiple of the reflector's depth. η shows only beyond about one."""
    near: float = 0.5
    """Offsets up to this share of the depth make the near-offset image. They stack even in a wrong model."""
    every: int = 2
    """One gather in this many is picked. Its neighbours give the dip, and are mixed in along it."""
    dip_reach: int = 2
    """A dip is measured across this many gathers on either side."""
    steepest: float = 42.0
    """The largest dip, in degrees. Steeper reflectors would alias between the gathers."""
    coherence: tuple[float, float] = (0.6, 0.95)
    """An event's quality rises from 0 to 1 between these semblances. Noise seldom reaches the first."""
    least_quality: float = 0.0
    """Events no better than this are not worth their rays."""
    mixed: tuple[float, ...] = (0.7,)
    """The weights in a supergather of the neighbours on either side. Their alignment is not exact."""
    blended: tuple[float, ...] = (1.0,)
    """The weights with which neighbouring offsets are mixed. That weakens what crosses a reflection."""
    most_stretch: float = 2.4
    """A wavelet that migration has stretched by more than this factor is too broad to pick."""
    traced: int = 17
    """The mute needs rays. They are traced to this many offsets, and interpolated to the rest."""
    follows: bool = False
    """Whether an event is followed from trace to trace, whatever its shape, or found by a scan of curves."""
    likeness: tuple[float, float] = (0.75, 0.95)
    """A pick's weight goes from 0 to 1 as its wavelet's correlation with the near offsets' crosses this."""
    stray_lag: float = 0.03
    """A pick this many periods off a smooth curve has half its weight."""
    picks: int = 12
    """Each reflector's picks are averaged into at most this many offsets."""

    @property
    def dips(self) -> Array:
        """The trial values of dz/dx. They are 2° to 3° apart, and the best is interpolated between them."""
        return np.tan(np.radians(np.linspace(-self.steepest, self.steepest, 43)))


DENSE = PickingPlan(
    offset_to_depth=3.5,
    near=1.3,
    every=5,
    dip_reach=3,
    steepest=63.0,
    coherence=(0.45, 0.85),
    least_quality=0.06,
    mixed=(0.9, 0.7, 0.4),
    blended=(0.25, 0.5, 0.25),
    most_stretch=2.8,
    traced=8,
    follows=True,
    likeness=(0.5, 0.9),
    stray_lag=0.08,
    picks=6,
)
"""For a grid, which needs many facets, steep ones, and those under faults whose wavelets are not clean."""
PLANS = {
    "iso": PickingPlan(offset_to_depth=1.0),
    "vti": PickingPlan(),
    "coarse": DENSE._replace(near=0.4, every=3),
    "grid": DENSE,
    "given": DENSE,
}
"""By the kind of model. In coarse rounds, and under faults, gathers are too bent for a wide stack."""
