"""The depth model: its protocol, the layered and gridded kinds, and how the first of each is built."""

from typing import TYPE_CHECKING

from vtiflow._runtime.exports import on_first_use

if TYPE_CHECKING:
    from vtiflow.velocity_model.depth_model import DepthModel, Facets, RayTracer, ReflectionRays, resampled
    from vtiflow.velocity_model.gridded import GivenModel, GriddedModel, moveout_fields
    from vtiflow.velocity_model.gridding import as_given, on_grid, with_interfaces
    from vtiflow.velocity_model.half_space import possible_multiples, stray_multiples, unfit_to_judge
    from vtiflow.velocity_model.layer_stripping import VelocityScans, first_model
    from vtiflow.velocity_model.layered import LayeredModel
    from vtiflow.velocity_model.settings import IntervalVelocitySettings
    from vtiflow.velocity_model.splines import Spline, spline_basis
else:
    __getattr__, __dir__ = on_first_use(__name__, __file__)
