"""The rock that a ray meets, in layers and on a grid, and the acoustic VTI and TTI ray equations there.

With a = Vnmo²px² and b = Vp0²pz², a slowness satisfies (1 + 2η)a + b − 2ηab = 1, as in Alkhalifah (1998).
Both z and pz are positive downward. Under a tilted axis, px and pz in that relation are the parts along the
beds and along the axis.
"""

import math
from typing import NamedTuple

from vtiflow._runtime import Array, kernel

SLOWEST = 0.4
"""However far a gradient is extrapolated, velocity stays above this share of the layer's own."""

inlined = kernel(_nrt=False, fastmath=False, forceinline=True)
"""Compiles a function that allocates nothing into its callers."""
_Axis = tuple[float, float, float, float]
"""The cosine and the sine of the tilt, and its derivatives by x and by z."""
_Rock = tuple[float, float, float, tuple[float, float, float, float, float, float], _Axis]
"""Vnmo, η and 1/(1 + 2δ) at a point; the derivatives of Vnmo, η and δ, each by x and by z; and the axis."""


class RayMedium(NamedTuple):
    """A ``LayeredModel`` or a ``GriddedModel`` as the kernels take it."""

    x_start: float
    x_step: float
    node_start: float
    node_step: float
    bounds: Array
    """``[interface, x, (depth, slope)]``, the surface first."""
    fields: Array
    """``[layer, node, (Vnmo at depth zero, gradient, η, δ, reference depth)]``."""
    wavelength: float
    step: float
    """The length of a ray's step, in metres."""
    near_enough: float
    """The metres by which a reflection may miss its offset. Its surface slownesses correct the time."""
    grid: Array
    """``[x, z, (ln Vnmo, η, δ)]``: what is added to the layers, from ``x_start`` and the datum, if any."""
    grid_x_step: float
    grid_z_step: float
    first_gridded: int
    """The first layer that the grid applies to."""
    tilt: Array
    """``[x, z, 1]``: the spline of the tilt in radians, from ``x_start`` and the datum. Empty in VTI rock."""
    tilt_x_step: float
    tilt_z_step: float
    room: int = 0
    """The last so many columns of a ray's row of derivatives are for the record of its steps."""


@inlined
def between_nodes(position: float, start: float, step: float, size: int) -> tuple[int, float, float]:
    """The sample before a position, the share of the next one, and that share's rate of change."""
    place = (position - start) / step
    if not place > 0:
        return 0, 0.0, 0.0
    if place >= size - 1:
        return size - 2, 1.0, 0.0
    return int(place), place - int(place), 1 / step


@inlined
def top_of(m: RayMedium, layer: int, x: float) -> tuple[float, float]:
    """Depth and slope of a layer's top; the half-space's base is very deep."""
    if layer >= m.bounds.shape[0]:
        return 1e9, 0.0
    i, w, rate = between_nodes(x, m.x_start, m.x_step, m.bounds.shape[1])
    b = m.bounds
    slope = b[layer, i, 1] + w * (b[layer, i + 1, 1] - b[layer, i, 1])
    return b[layer, i, 0] + w * (b[layer, i + 1, 0] - b[layer, i, 0]), slope if rate > 0 else 0.0


@inlined
def _spline(place: float, size: int) -> tuple[int, int, int, float, float]:
    """The three nodes around a place, its distance from the middle one, and 1 on the grid or 0 off it."""
    held = min(place, size - 1.0) if place > 0 else 0.0
    i = int(held + 0.5)
    return max(i - 1, 0), i, min(i + 1, size - 1), held - i, 1.0 if held == place else 0.0


@inlined
def _parabola(before: float, at: float, after: float, u: float) -> tuple[float, float]:
    """A quadratic B-spline and its slope, at ``u`` node spacings from the middle of three coefficients."""
    slope, bend = (after - before) / 2, before - 2 * at + after
    return at + u * slope + (u * u / 2 + 0.125) * bend, slope + u * bend


@inlined
def _splined(g: Array, field: int, x: float, z: float, dx: float, dz: float) -> tuple[float, float, float]:
    """One field of ``g`` at x and z from its first node, and its derivatives by them."""
    h, i, j, u, inside_x = _spline(x / dx, g.shape[0])
    a, b, c, w, inside_z = _spline(z / dz, g.shape[1])
    left, left_z = _parabola(g[h, a, field], g[h, b, field], g[h, c, field], w)
    middle, middle_z = _parabola(g[i, a, field], g[i, b, field], g[i, c, field], w)
    right, right_z = _parabola(g[j, a, field], g[j, b, field], g[j, c, field], w)
    value, by_x = _parabola(left, middle, right, u)
    by_z = _parabola(left_z, middle_z, right_z, u)[0]
    return value, by_x * (inside_x / dx), by_z * (inside_z / dz)


@inlined
def _gridded(m: RayMedium, field: int, x: float, z: float) -> tuple[float, float, float]:
    return _splined(m.grid, field, x - m.x_start, z, m.grid_x_step, m.grid_z_step)


@inlined
def _axis(m: RayMedium, x: float, z: float) -> _Axis:
    if not len(m.tilt):
        return 1.0, 0.0, 0.0, 0.0
    tilt, by_x, by_z = _splined(m.tilt, 0, x - m.x_start, z, m.tilt_x_step, m.tilt_z_step)
    return math.cos(tilt), math.sin(tilt), by_x, by_z


@inlined
def _turned(axis: _Axis, x: float, z: float) -> tuple[float, float]:
    """The parts of a vector along the beds and along the axis."""
    return x * axis[0] + z * axis[1], z * axis[0] - x * axis[1]


@inlined
def rock_at(m: RayMedium, layer: int, x: float, z: float) -> _Rock:
    i, w, rate = between_nodes(x, m.node_start, m.node_step, m.fields.shape[1])
    f = m.fields
    dv, dk = f[layer, i + 1, 0] - f[layer, i, 0], f[layer, i + 1, 1] - f[layer, i, 1]
    deta, ddelta = f[layer, i + 1, 2] - f[layer, i, 2], f[layer, i + 1, 3] - f[layer, i, 3]
    v0, k = f[layer, i, 0] + w * dv, f[layer, i, 1] + w * dk
    v, v_x = max(v0 + k * z, SLOWEST * (v0 + k * f[layer, i, 4])), (dv + dk * z) * rate
    eta, delta = f[layer, i, 2] + w * deta, f[layer, i, 3] + w * ddelta
    if layer < m.first_gridded:
        return v, eta, 1 / (1 + 2 * delta), (v_x, k, deta * rate, 0.0, ddelta * rate, 0.0), _axis(m, x, z)
    log, log_x, log_z = _gridded(m, 0, x, z)
    more_eta, eta_x, eta_z = _gridded(m, 1, x, z)
    more_delta, delta_x, delta_z = _gridded(m, 2, x, z)
    factor = math.exp(log)
    v_x, v_z = factor * (v_x + v * log_x), factor * (k + v * log_z)
    slopes = v_x, v_z, deta * rate + eta_x, eta_z, ddelta * rate + delta_x, delta_z
    return v * factor, eta + more_eta, 1 / (1 + 2 * (delta + more_delta)), slopes, _axis(m, x, z)


@inlined
def ray_rates(rock: _Rock, px: float, pz: float) -> tuple[float, float, float, float, float, float, float]:
    """The rates of x, z, px and pz with time; 1/Vnmo; and −∂t/∂η and ∂t/∂δ for each second travelled."""
    v, eta, squeeze, (v_x, v_z, eta_x, eta_z, delta_x, delta_z), axis = rock
    px, pz = _turned(axis, px, pz)
    a, b = (v * px) ** 2, squeeze * (v * pz) ** 2
    scale, slow = 1 / (1 - 2 * eta * a * b), 1 / v
    by_eta, vertical = a * (1 - b) * scale, (1 - 2 * eta * a) * scale
    by_delta = b * vertical * squeeze
    along, down = v * v * px * (1 + 2 * eta * (1 - b)) * scale, v * v * squeeze * pz * vertical
    (cosine, sine, tilt_x, tilt_z), by_tilt = axis, along * pz - down * px
    return (
        along * cosine - down * sine,
        along * sine + down * cosine,
        -v_x * slow - by_eta * eta_x + by_delta * delta_x - by_tilt * tilt_x,
        -v_z * slow - by_eta * eta_z + by_delta * delta_z - by_tilt * tilt_z,
        slow,
        by_eta,
        by_delta,
    )


@kernel(_nrt=False, fastmath=False)
def start_ray(
    m: RayMedium, layer: int, x: float, z: float, slope: float, along: float, side: float
) -> tuple[float, float]:
    """The slowness that leaves a plane, with ``along`` its part on the plane; NaN past the critical angle.

    ``side`` is 1 for the side below the plane and −1 for the side above.
    """
    v, eta, squeeze, _, axis = rock_at(m, layer, x, z)
    tx = 1 / math.sqrt(1 + slope * slope)
    tz = slope * tx
    nx, nz = -tz * side, tx * side
    bed_rate, axis_rate = _turned(axis, nx, nz)
    # Newton's method from outside the convex slowness curve cannot overshoot.
    q = 1.4 * math.sqrt(max(1 / v**2 - 0.6 * along * along, 0.05 / v**2))
    for _ in range(20):
        px, pz = along * tx + q * nx, along * tz + q * nz
        bed, down = _turned(axis, px, pz)
        a, b = (v * bed) ** 2, squeeze * (v * down) ** 2
        da, db = 2 * v * v * bed * bed_rate, 2 * squeeze * v * v * down * axis_rate
        first, dfirst = (1 + 2 * eta) * a + b, (1 + 2 * eta) * da + db
        root = math.sqrt(max(first * first - 8 * eta * a * b, 1e-30))
        size = math.sqrt((first + root) / 2)
        rate = (dfirst + (first * dfirst - 4 * eta * (da * b + a * db)) / root) / (4 * size)
        if not rate > 0:
            break
        q -= (size - 1) / rate
        if abs(size - 1) < 1e-5:  # this last step squares the error
            return along * tx + q * nx, along * tz + q * nz
    return math.nan, math.nan


@inlined
def excess(rock: _Rock, px: float, pz: float) -> float:
    """How many times longer (px, pz) is than the slowness in its direction."""
    v, eta, squeeze, _, axis = rock
    px, pz = _turned(axis, px, pz)
    a, b = (v * px) ** 2, squeeze * (v * pz) ** 2
    first = (1 + 2 * eta) * a + b
    return math.sqrt((first + math.sqrt(first * first - 8 * eta * a * b)) / 2)


@kernel(_nrt=False, fastmath=False)
def grazing(m: RayMedium, layer: int, x: float, z: float, slope: float) -> float:
    """The slowness of a wave that runs along a plane."""
    return math.sqrt(1 + slope * slope) / excess(rock_at(m, layer, x, z), 1.0, slope)
