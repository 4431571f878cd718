from .outcome import (
    may_hold_multiples as may_hold_multiples,
    steps_against_multiples as steps_against_multiples,
)
from .radon import remove_slow_multiples as remove_slow_multiples
from .settings import (
    CrsSettings as CrsSettings,
    DipStackSettings as DipStackSettings,
    DmoSettings as DmoSettings,
    MultipleSettings as MultipleSettings,
    RadonSettings as RadonSettings,
    SrmeSettings as SrmeSettings,
)
from .srme import remove_surface_multiples as remove_surface_multiples
