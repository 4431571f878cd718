from .depth_model import (
    DepthModel as DepthModel,
    Facets as Facets,
    RayTracer as RayTracer,
    ReflectionRays as ReflectionRays,
    resampled as resampled,
)
from .from_stacking import earth_from_stacking as earth_from_stacking
from .gridded import GivenModel as GivenModel, GriddedModel as GriddedModel, moveout_fields as moveout_fields
from .gridding import (
    as_given as as_given,
    on_grid as on_grid,
    with_interfaces as with_interfaces,
    with_plain_half_space as with_plain_half_space,
)
from .layer_stripping import VelocityScans as VelocityScans, first_model as first_model
from .layered import LayeredModel as LayeredModel
from .settings import IntervalVelocitySettings as IntervalVelocitySettings
from .splines import Spline as Spline, spline_basis as spline_basis
