"""The earth model, gridded and by layer."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Generic, NamedTuple

import numpy as np

from vtiflow._runtime import Array, Rows, V_co, row_blocks, spooled
from vtiflow.data.axis import Axis
from vtiflow.data.ground import Ground, surface_depth
from vtiflow.data.section import Section


class Extremes(NamedTuple):
    """The statistics of an earth's Vp0 from which migration takes its sampling.

    Velocities are in m/s, and leave out the air and the weathering.
    """

    slowest: float
    slowest_at_surface: float
    mean: float
    latest: float
    """The greatest two-way vertical time to the base of the earth, in seconds."""


@dataclass(frozen=True)
class Earth(Generic[V_co]):
    """A gridded, transversely isotropic earth, in the parameters of Thomsen (1986).

    It is TTI if it has a ``tilt``, VTI if not, and isotropic where ε = δ = 0.

    Beyond either end of ``x``, the edge column continues.

    Parameters
    ----------
    x : the columns, in metres along the line.
    z : the depths, in metres. They start at the datum.
    vp0 : the P velocity along the symmetry axis as ``[x, z]``, in m/s.
    epsilon, delta : Thomsen's ε and δ as ``[x, z]``.
    tilt : the angle of the axis from the vertical as ``[x, z]``, in radians. It is positive where the beds
        that are normal to it deepen toward +x, so the axis points along (−sin tilt, cos tilt) in (x, z).
    ground : the surface, if it is not the datum, and the weathering that ``vp0`` holds. Above the surface
        the values are only a fill.
    """

    x: Axis
    z: Axis
    vp0: V_co
    epsilon: V_co
    delta: V_co
    tilt: V_co | None = None
    ground: Ground | None = None

    def surface_at(self, x: float | Array) -> Array:
        """The depth of the surface below the datum, in metres."""
        return surface_depth(self.ground, x)

    def vertical_time(self, x: Array) -> Array:
        """The two-way time straight down from the surface to each depth, in seconds, as ``[x, z]``.

        ``x`` is in metres along the line, and the nearest column is used for each. In the air it is negative.
        """
        columns = self.x.nearest(x)
        interval = self.z.step / self.vp0[columns].astype(float)
        if self.tilt is not None:
            interval /= vertical_speedup(self.epsilon[columns], self.delta[columns], self.tilt[columns])
        time = 2 * np.cumsum(interval, axis=1) - interval - interval[:, :1]
        if self.ground is not None:
            pairs = zip(self.surface_at(x), time, strict=True)
            time -= np.array([np.interp(top, self.z.values, column) for top, column in pairs])[:, None]
        return np.asarray(time)

    def replaced_time(self, x: Array) -> Array:
        """``vertical_time`` less the weathering's delay, which is time as the time images have it."""
        return self.vertical_time(x) - (0 if self.ground is None else 2 * self.ground.delay_at(x)[:, None])

    def under(self: "Earth", ground: Ground | None) -> "Earth":
        """A user's earth with a line's ``ground``, and with its weathering if ``vp0`` holds that too.

        It does if its slow top delays a vertical ray by at least half of what the statics took out.
        Whatever fills its air, the values at the surface take that place.
        """
        if ground is None:
            return self
        x, z = self.x.values, self.z.values
        top, deep = surface_depth(ground, x)[:, None], ground.rock_at(x)[:, None]
        rock = self.vp0[np.arange(len(x)), self.z.nearest(deep[:, 0]), None]
        held = np.sum((1 / self.vp0 - 1 / rock) * ((z >= top) & (z < deep)), axis=1) * self.z.step
        levels = np.maximum(
            np.arange(self.z.size), np.minimum(top // self.z.step, self.z.size - 1).astype(int)
        )
        holds_it = 2 * held.sum() > ground.delay_at(x).sum()
        return replace(
            self, vp0=np.take_along_axis(self.vp0, levels, 1), ground=ground if holds_it else ground.bare()
        )

    @cached_property
    def extremes(self) -> Extremes:
        def of(rows: slice) -> list[Array]:
            rock = whole = self.vp0[rows]
            if self.ground is not None:
                rock = self.ground.rock_only(whole, self.x[rows].values, self.z)
            return [rock.min(1), rock[:, 0], rock.mean(1), (1 / whole).sum(1)]

        least, top, mean, slowness = np.hstack([of(rows) for rows in row_blocks(self.vp0)])
        return Extremes(*map(float, (least.min(), top.min(), mean.mean(), 2 * self.z.step * slowness.max())))

    def sections(self) -> dict[str, Section[V_co]]:
        """The fields, by name. The tilt is among them if there is one."""
        fields = {"vp0": self.vp0, "epsilon": self.epsilon, "delta": self.delta}
        fields |= {} if self.tilt is None else {"tilt": self.tilt}
        return {name: Section(values, self.x, self.z, "depth") for name, values in fields.items()}

    def deliverables(self) -> dict[str, Section[Rows]]:
        """The fields by the names of their files. ``tilt_deg`` is in degrees, and zero in a VTI earth.

        The air has the replacement velocity, as it has in the time sections on the flat datum.
        """
        fields: dict[str, Section[Rows]] = dict(self.sections())
        if (ground := self.ground) is not None:

            def filled(rows: slice) -> Array:
                is_air = np.arange(self.z.size) < self.surface_at(self.x[rows].values)[:, None] // self.z.step
                return np.where(is_air, np.float32(ground.replacement), self.vp0[rows])

            fields["vp0"] = replace(fields["vp0"], values=spooled(map(filled, row_blocks(self.vp0))))
        tilt = fields.pop("tilt", None)
        degrees = (
            np.degrees(tilt.values[rows]) if tilt else np.zeros_like(self.vp0[rows])
            for rows in row_blocks(self.vp0)
        )
        return fields | {"tilt_deg": Section(spooled(degrees), self.x, self.z, "depth")}


def epsilon_of(eta: Array | float, delta: Array | float) -> Array:
    """Thomsen's ε, from δ and the anellipticity η of Alkhalifah and Tsvankin (1995): ε = δ + η(1 + 2δ)."""
    return np.asarray(delta + eta * (1 + 2 * delta))


def vertical_speedup(epsilon: Array, delta: Array, tilt: Array) -> Array:
    """The velocity of a vertical ray over Vp0, under an axis that is tilted by ``tilt`` radians.

    It is the least of V(θ)/cos(θ − tilt) over the phase angle θ. So a rough θ gives it closely.
    """
    angle = tilt
    for share in (0.75, 0.75, 0.0):
        sine, cosine = np.sin(angle) ** 2, np.cos(2 * angle)
        first = 1 + 2 * epsilon * sine
        root = np.sqrt(first**2 - 8 * (epsilon - delta) * sine * (1 - sine))
        squared, slope = (
            (first + root) / 2,
            epsilon + (epsilon * first - 2 * (epsilon - delta) * cosine) / root,
        )
        angle = angle + share * (tilt - angle - np.arctan(slope * np.sin(2 * angle) / (2 * squared)))
    return np.asarray(np.sqrt(squared) / np.cos(angle - tilt))


@dataclass(frozen=True)
class LayerAnisotropy:
    """The interval η and δ of each layer in ``Horizons.layer_names``, with their standard errors.

    Every value is finite. A source names the data behind a value, such as "reflections" or "check shots". It
    is "assumed" where the value is a default that the data did not support.
    """

    names: tuple[str, ...]
    eta: Array
    eta_error: Array
    eta_source: tuple[str, ...]
    delta: Array
    delta_error: Array
    delta_source: tuple[str, ...]
