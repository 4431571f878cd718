"""The nouns that every method shares: axes, lines, sections, gathers, earths, horizons and wells."""

from typing import TYPE_CHECKING

from vtiflow._runtime.exports import on_first_use

if TYPE_CHECKING:
    from vtiflow.data.axis import Axis
    from vtiflow.data.column_pieces import Products, assemble, for_pictures, joined, pieces
    from vtiflow.data.diffractors import DiffractionPicks, Diffractors
    from vtiflow.data.earth import Earth, LayerAnisotropy, epsilon_of, vertical_speedup
    from vtiflow.data.ground import Ground, datum_static, surface_depth, surface_static
    from vtiflow.data.horizons import TOP_LAYER, HorizonPicks, Horizons, by_layer
    from vtiflow.data.line import BLOCK_TRACES, Headers, Line
    from vtiflow.data.model_check import DEPTH_TOLERANCE, FINEST_PERIODS, ModelCheck
    from vtiflow.data.scale import Scale
    from vtiflow.data.section import PICTURE_COLUMNS, Domain, Gathers, Section
    from vtiflow.data.survey import WATER_VELOCITY, Band, Speeds, Survey
    from vtiflow.data.velocities import TimeVelocities, VelocityPicks
    from vtiflow.data.well import Well
else:
    __getattr__, __dir__ = on_first_use(__name__, __file__)
