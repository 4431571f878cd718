from .axis import Axis as Axis
from .column_pieces import (
    Products as Products,
    assemble as assemble,
    for_pictures as for_pictures,
    joined as joined,
    pieces as pieces,
)
from .diffractors import DiffractionPicks as DiffractionPicks, Diffractors as Diffractors
from .earth import (
    Earth as Earth,
    LayerAnisotropy as LayerAnisotropy,
    epsilon_of as epsilon_of,
    vertical_speedup as vertical_speedup,
)
from .ground import (
    Ground as Ground,
    datum_static as datum_static,
    surface_depth as surface_depth,
    surface_static as surface_static,
)
from .horizons import (
    TOP_LAYER as TOP_LAYER,
    HorizonPicks as HorizonPicks,
    Horizons as Horizons,
    by_layer as by_layer,
)
from .line import (
    BLOCK_TRACES as BLOCK_TRACES,
    Headers as Headers,
    Line as Line,
    header_columns as header_columns,
    trace_numbers as trace_numbers,
)
from .model_check import (
    DEPTH_TOLERANCE as DEPTH_TOLERANCE,
    FINEST_PERIODS as FINEST_PERIODS,
    ModelCheck as ModelCheck,
)
from .mute import Mute as Mute
from .scale import Scale as Scale
from .section import (
    PICTURE_COLUMNS as PICTURE_COLUMNS,
    Domain as Domain,
    Gathers as Gathers,
    Section as Section,
)
from .survey import (
    USUAL_STRETCH as USUAL_STRETCH,
    WATER_VELOCITY as WATER_VELOCITY,
    Band as Band,
    Speeds as Speeds,
    Survey as Survey,
)
from .velocities import TimeVelocities as TimeVelocities, VelocityPicks as VelocityPicks
from .well import Well as Well
