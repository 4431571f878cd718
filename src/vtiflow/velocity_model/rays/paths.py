"""Acoustic VTI and TTI rays through layers and a grid, and the derivatives of their times by the parameters.

With a = Vnmo²px² and b = Vp0²pz², a slowness satisfies (1 + 2η)a + b − 2ηab = 1, as in Alkhalifah (1998).
Rays advance by Kutta's third-order rule inside a layer, and obey Snell's law at each interface. Both z and pz
are positive downward. Under a tilted axis, px and pz in that relation are the parts along the beds and along
the axis.
"""

import math
from typing import NamedTuple

from vtiflow._runtime import Array, kernel

VNMO, GRADIENT, ETA, BASE = range(4)
"""The kinds of unknown at each node of a layer. ``BASE`` is the depth of the layer's base."""
KINDS = 4
"""How many kinds there are. The unknowns are ordered by node, then by layer, then by kind."""

SLOWEST = 0.4
"""However far a gradient is extrapolated, velocity stays above this share of the layer's own."""
STEP = 1.1
"""A ray's step, in wavelengths. Velocity is smooth inside a layer, so a long step loses little accuracy."""
NEAR_ENOUGH = 0.11
"""In wavelengths: ``RayMedium.near_enough`` in layers."""
STEP_RECORD = 5
"""On a grid, each step of a ray is recorded as x, z, and the derivatives of its time by ln Vnmo, η and δ."""
MAX_STEPS = 400
"""A ray that takes more steps than this is trapped or has left the line, and is given up."""
THINNEST = 0.018
"""A ray passes a layer thinner than this, in wavelengths, as if it were absent."""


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


@kernel(_nrt=False, fastmath=False)
def _between(position: float, start: float, step: float, size: int) -> tuple[int, float, float]:
    """The sample before a position, the share of the next one, and that share's rate of change."""
    place = (position - start) / step
    if not place > 0:
        return 0, 0.0, 0.0
    if place >= size - 1:
        return size - 2, 1.0, 0.0
    return int(place), place - int(place), 1 / step


@kernel(_nrt=False, fastmath=False)
def top_of(m: RayMedium, layer: int, x: float) -> tuple[float, float]:
    """Depth and slope of a layer's top; the half-space's base is very deep."""
    if layer >= m.bounds.shape[0]:
        return 1e9, 0.0
    i, w, rate = _between(x, m.x_start, m.x_step, m.bounds.shape[1])
    b = m.bounds
    slope = b[layer, i, 1] + w * (b[layer, i + 1, 1] - b[layer, i, 1])
    return b[layer, i, 0] + w * (b[layer, i + 1, 0] - b[layer, i, 0]), slope if rate > 0 else 0.0


@kernel(_nrt=False, fastmath=False, forceinline=True)
def _spline(place: float, size: int) -> tuple[int, int, int, float, float]:
    """The three nodes around a place, its distance from the middle one, and 1 on the grid or 0 off it."""
    held = min(place, size - 1.0) if place > 0 else 0.0
    i = int(held + 0.5)
    return max(i - 1, 0), i, min(i + 1, size - 1), held - i, 1.0 if held == place else 0.0


@kernel(_nrt=False, fastmath=False, forceinline=True)
def _parabola(before: float, at: float, after: float, u: float) -> tuple[float, float]:
    """A quadratic B-spline and its slope, at ``u`` node spacings from the middle of three coefficients."""
    slope, bend = (after - before) / 2, before - 2 * at + after
    return at + u * slope + (u * u / 2 + 0.125) * bend, slope + u * bend


@kernel(_nrt=False, fastmath=False, forceinline=True)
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


@kernel(_nrt=False, fastmath=False, forceinline=True)
def _gridded(m: RayMedium, field: int, x: float, z: float) -> tuple[float, float, float]:
    return _splined(m.grid, field, x - m.x_start, z, m.grid_x_step, m.grid_z_step)


@kernel(_nrt=False, fastmath=False, forceinline=True)
def _axis(m: RayMedium, x: float, z: float) -> _Axis:
    if not len(m.tilt):
        return 1.0, 0.0, 0.0, 0.0
    tilt, by_x, by_z = _splined(m.tilt, 0, x - m.x_start, z, m.tilt_x_step, m.tilt_z_step)
    return math.cos(tilt), math.sin(tilt), by_x, by_z


@kernel(_nrt=False, fastmath=False, forceinline=True)
def _turned(axis: _Axis, x: float, z: float) -> tuple[float, float]:
    """The parts of a vector along the beds and along the axis."""
    return x * axis[0] + z * axis[1], z * axis[0] - x * axis[1]


@kernel(_nrt=False, fastmath=False)
def _rock(m: RayMedium, layer: int, x: float, z: float) -> _Rock:
    i, w, rate = _between(x, m.node_start, m.node_step, m.fields.shape[1])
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


@kernel(_nrt=False, fastmath=False)
def _rates(rock: _Rock, px: float, pz: float) -> tuple[float, float, float, float, float, float, float]:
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
    v, eta, squeeze, _, axis = _rock(m, layer, x, z)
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
        if abs(size - 1) < 1e-8:
            return px, pz
        q -= (size - 1) / rate
    return math.nan, math.nan


@kernel(_nrt=False, fastmath=False)
def _excess(rock: _Rock, px: float, pz: float) -> float:
    """How many times longer (px, pz) is than the slowness in its direction."""
    v, eta, squeeze, _, axis = rock
    px, pz = _turned(axis, px, pz)
    a, b = (v * px) ** 2, squeeze * (v * pz) ** 2
    first = (1 + 2 * eta) * a + b
    return math.sqrt((first + math.sqrt(first * first - 8 * eta * a * b)) / 2)


@kernel(_nrt=False, fastmath=False)
def grazing(m: RayMedium, layer: int, x: float, z: float, slope: float) -> float:
    """The slowness of a wave that runs along a plane."""
    return math.sqrt(1 + slope * slope) / _excess(_rock(m, layer, x, z), 1.0, slope)


@kernel(_nrt=False, fastmath=False)
def _add(m: RayMedium, row: Array, first_node: int, layer: int, x: float, kind: int, value: float) -> None:
    layers = m.fields.shape[0]
    i, w, _ = _between(x, m.node_start, m.node_step, m.fields.shape[1])
    node = min(max(i - first_node, 0), len(row) // (KINDS * layers) - 2)
    row[(node * layers + layer) * KINDS + kind] += value * (1 - w)
    row[((node + 1) * layers + layer) * KINDS + kind] += value * w


@kernel(_nrt=False, fastmath=False)
def trace(
    m: RayMedium,
    start: tuple[float, float, float, float],
    layer: int,
    deepest: int,
    duration: float,
    row: Array,
    first_node: int,
) -> tuple[float, float, float, float, float, int]:
    """Follow a ray from ``start`` = (x, z, px, pz) until it surfaces or ``duration`` is spent.

    It stays in layer ``deepest`` rather than go below it. Unless ``row`` is empty, the derivatives of its
    time by the parameters from ``first_node`` on are added there. If the medium has a grid, ``row`` instead
    gets a count of steps and then a ``STEP_RECORD`` for each. Returns x, z, px, pz, time and layer; the time
    is NaN for a ray that is totally reflected or lost.
    """
    x, z, px, pz = start
    time, thinnest = 0.0, THINNEST * m.wavelength
    for _ in range(MAX_STEPS):
        if not abs(pz) < 1:
            break
        rock = _rock(m, layer, x, z)
        excess = _excess(rock, px, pz)  # kinks at the nodes would otherwise add up
        px, pz = px / excess, pz / excess
        vx, vz, ax, az, slow, _, _ = _rates(rock, px, pz)
        dt = min(m.step * slow, duration - time)
        side, slope = 0, 0.0
        while True:  # a second time round, with a shorter step, if the first crossed an interface
            xm, zm = x + vx * dt / 2, z + vz * dt / 2
            ux, uz, bx, bz, slow, by_eta, by_delta = _rates(
                _rock(m, layer, xm, zm), px + ax * dt / 2, pz + az * dt / 2
            )
            xe, ze = x + (2 * ux - vx) * dt, z + (2 * uz - vz) * dt
            wx, wz, cx, cz, _, _, _ = _rates(
                _rock(m, layer, xe, ze), px + (2 * bx - ax) * dt, pz + (2 * bz - az) * dt
            )
            ux, uz = (vx + 4 * ux + wx) / 6, (vz + 4 * uz + wz) / 6
            bx, bz = (ax + 4 * bx + cx) / 6, (az + 4 * bz + cz) / 6
            if side != 0:
                depth, slope = top_of(m, layer + (side > 0), x + ux * dt)
                closing = uz - slope * ux
                if abs(closing) * slow > 0.02:
                    dt = max(dt + (depth - z - uz * dt) / closing, 0.0)
                break
            after = z + uz * dt - top_of(m, layer, x + ux * dt)[0]
            if after < 0:
                side, before = -1, z - top_of(m, layer, x)[0]
            else:
                after, before = top_of(m, layer + 1, x + ux * dt)[0] - z - uz * dt, 0.0
                if after < 0 and layer < deepest:
                    before = top_of(m, layer + 1, x)[0] - z
                    side = 1 if before > -thinnest else 0
                if side == 0:
                    break
            dt *= max(before, 0.0) / (max(before, 0.0) - after)
        x, z, px, pz, time = x + ux * dt, z + uz * dt, px + bx * dt, pz + bz * dt, time + dt
        if len(row) and len(m.grid):
            at = 1 + STEP_RECORD * int(row[0])
            if layer >= m.first_gridded and at + STEP_RECORD <= len(row):
                row[0], row[at], row[at + 1] = row[0] + 1, xm, zm
                row[at + 2], row[at + 3], row[at + 4] = -dt, -dt * by_eta, dt * by_delta
        elif len(row):
            _add(m, row, first_node, layer, xm, VNMO, -dt * slow)
            _add(m, row, first_node, layer, xm, GRADIENT, -dt * slow * (zm - m.fields[layer, 0, 4]))
            _add(m, row, first_node, layer, xm, ETA, -dt * by_eta)
        if side == 0:
            if time >= duration - 1e-12:
                return x, z, px, pz, time, layer
            continue
        interface = layer - (side < 0)
        layer += side
        while 0 <= layer < deepest and top_of(m, layer + 1, x)[0] - top_of(m, layer, x)[0] < thinnest:
            layer += side
        if layer < 0:
            return x, z, px, pz, time, 0
        arriving = pz
        px, pz = start_ray(
            m, layer, x, z, slope, (px + slope * pz) / math.sqrt(1 + slope * slope), float(side)
        )
        if len(row) and not len(m.grid) and abs(pz) < 1:
            _add(m, row, first_node, interface, x, BASE, arriving - pz)
    return x, z, px, pz, math.nan, layer
