"""What is known of a raw line, and what each step of the flow has planned to do to it."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

import numpy as np

from vtiflow._runtime import Array
from vtiflow.data import USUAL_STRETCH, Band, Speeds, Survey, TimeVelocities

if TYPE_CHECKING:
    from vtiflow.processing.flow.step import Step

Kind = Literal["marine", "land", "gather", "stack"]
S = TypeVar("S", bound="Step")


@dataclass(frozen=True)
class Curve:
    """A function known at ascending points."""

    x: Array
    y: Array


@dataclass(frozen=True)
class Weathering:
    """The slow layer that the statics replace by rock."""

    x: Array
    delay: Array
    """The one-way seconds that it adds under a receiver at each ``x``."""
    velocity: float


@dataclass(frozen=True)
class Recipe:
    """The measurements that the steps share, and the plan of each."""

    kind: Kind
    """A "gather" is too few CMPs or shots to image; a "stack" has no offsets."""
    band: Band
    speeds: Speeds
    datum: float
    kept: Array
    """For each trace, whether it goes on."""
    turned: Array | None = None
    """For each trace, whether its station was wired backwards, so that it is multiplied by −1."""
    shaping: Curve | None = None
    """Each frequency's gain, which goes with the ``band``."""
    floating: bool = False
    """Whether each trace is left on the floating datum at its CMP, and not on the flat one."""
    datum_is_given: bool = False
    weathering: Weathering | None = None
    """What the statics take for weathering. Its smooth part goes into the depth model."""
    wavelet: Curve | None = None
    """The wavelet that designature removes, against seconds."""
    is_timed: bool = False
    """Whether the direct wave or the sea floor has fixed the wavelet's time zero."""
    water_depth: Curve | None = None
    """The depth of shallow water against x, in metres, if the wavelet's fit measured it."""
    trial_velocities: TimeVelocities | None = None
    """Those that the last trial picked on the middle of the line, which the next one can use."""
    max_stretch: float = USUAL_STRETCH
    """The limit of the images' stretch mute."""
    steps: dict[str, "Step"] = field(default_factory=dict)
    """The steps that have been planned, by name. The flow sets their order."""

    def step(self, kind: type[S]) -> S:
        """The plan of one ``kind`` of built-in step. Until it is planned, its fields have their defaults."""
        return cast(S, self.steps.get(kind.name) or kind())

    def with_step(self, kind: type["Step"], **plan: Any) -> "Recipe":
        """This recipe with some fields of one ``kind`` of step changed to those in ``plan``."""
        return replace(self, steps=self.steps | {kind.name: replace(self.step(kind), **plan)})

    def with_own(self, name: str, step: "Step") -> "Recipe":
        """This recipe with a ``step`` of the user's, which has this ``name``."""
        return replace(self, steps=self.steps | {name: step})

    def water_depth_on(self, survey: Survey) -> Array | None:
        """The water's depth in metres at each CMP of the ``survey``: as it was fitted, or by the headers."""
        water = self.water_depth
        return survey.water_depth if water is None else np.interp(survey.x.values, water.x, water.y)

    @property
    def polarity(self) -> Array:
        """For each trace: 0 if it is dropped, −1 if it is turned, and otherwise 1."""
        return np.asarray(self.kept * (1.0 if self.turned is None else 1.0 - 2 * self.turned), np.float32)
