"""Follow rays through layers and a grid, with the derivatives of their times by the parameters.

Rays advance by Kutta's third-order rule inside a layer, and obey Snell's law at each interface. Each stage of
a step waits for the one before, so a bundle of rays takes each stage together, and the processor works on
several at once. No ray's path depends on the others in its bundle.
"""

import math
from typing import Any

import numpy as np

from vtiflow._runtime import Array, kernel
from vtiflow.velocity_model.rays.medium import (
    SLOWEST,
    RayMedium,
    between_nodes,
    excess,
    inlined,
    ray_rates,
    rock_at,
    start_ray,
    top_of,
)

VNMO, GRADIENT, ETA, DELTA, BASE = range(5)
"""The kinds of unknown at each node of a layer. ``BASE`` is the depth of the layer's base."""
KINDS = 5
"""How many kinds there are. The unknowns are ordered by node, then by layer, then by kind."""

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

BUNDLE = 64
"""So many rays are traced together. They fit in the processor's first cache."""

RAY = np.dtype(
    [(name, float) for name in ("x", "z", "px", "pz", "time", "duration")]
    + [(name, np.int64) for name in ("layer", "deepest", "row", "steps")]
    # The step in hand: its time, the rates of x, z, px and pz at its start, and their means over it;
    + [(name, float) for name in ("dt", "vx", "vz", "ax", "az", "ux", "uz", "bx", "bz")]
    # its middle, and what ``ray_rates`` says of the rock there;
    + [(name, float) for name in ("xm", "zm", "slow", "by_eta", "by_delta")]
    # and −1 or 1 if it was cut short at the layer's top or base.
    + [("side", np.int64)]
)
"""One ray. It ends at the surface, or when its ``time`` reaches its ``duration``. It stays in the layer
``deepest`` rather than go below it. ``row`` says where the derivatives of its time go."""


@inlined
def launch(
    ray: Any, start: tuple[float, float, float, float], layer: int, deepest: int, duration: float, row: int
) -> None:
    """Set a ``RAY`` off from ``start`` = (x, z, px, pz)."""
    ray.x, ray.z, ray.px, ray.pz = start
    ray.layer, ray.deepest, ray.duration, ray.row = layer, deepest, duration, row
    ray.time = ray.steps = ray.side = 0


@inlined
def _add(m: RayMedium, row: Array, first_node: int, layer: int, x: float, kind: int, value: float) -> None:
    layers = m.fields.shape[0]
    i, w, _ = between_nodes(x, m.node_start, m.node_step, m.fields.shape[1])
    node = min(max(i - first_node, 0), (len(row) - m.room) // (KINDS * layers) - 2)
    row[(node * layers + layer) * KINDS + kind] += value * (1 - w)
    row[((node + 1) * layers + layer) * KINDS + kind] += value * w


@inlined
def _begin_step(m: RayMedium, ray: Any) -> None:
    rock = rock_at(m, ray.layer, ray.x, ray.z)
    too_long = excess(rock, ray.px, ray.pz)  # kinks at the nodes would otherwise add up
    ray.px, ray.pz = ray.px / too_long, ray.pz / too_long
    ray.vx, ray.vz, ray.ax, ray.az, slow, _, _ = ray_rates(rock, ray.px, ray.pz)
    ray.dt = min(m.step * slow, ray.duration - ray.time)


@inlined
def _reach_middle(m: RayMedium, ray: Any) -> None:
    dt = ray.dt
    ray.xm, ray.zm = ray.x + ray.vx * dt / 2, ray.z + ray.vz * dt / 2
    ray.ux, ray.uz, ray.bx, ray.bz, ray.slow, ray.by_eta, ray.by_delta = ray_rates(
        rock_at(m, ray.layer, ray.xm, ray.zm), ray.px + ray.ax * dt / 2, ray.pz + ray.az * dt / 2
    )


@inlined
def _reach_end(m: RayMedium, ray: Any) -> None:
    dt = ray.dt
    x, z = ray.x + (2 * ray.ux - ray.vx) * dt, ray.z + (2 * ray.uz - ray.vz) * dt
    px, pz = ray.px + (2 * ray.bx - ray.ax) * dt, ray.pz + (2 * ray.bz - ray.az) * dt
    wx, wz, cx, cz, _, _, _ = ray_rates(rock_at(m, ray.layer, x, z), px, pz)
    ray.ux, ray.uz = (ray.vx + 4 * ray.ux + wx) / 6, (ray.vz + 4 * ray.uz + wz) / 6
    ray.bx, ray.bz = (ray.ax + 4 * ray.bx + cx) / 6, (ray.az + 4 * ray.bz + cz) / 6


@inlined
def _cut_short(m: RayMedium, ray: Any) -> bool:
    """Whether the step leaves the layer. If so it is shortened to the interface, and must be taken again."""
    x, z, layer, dt = ray.x, ray.z, ray.layer, ray.dt
    after = z + ray.uz * dt - top_of(m, layer, x + ray.ux * dt)[0]
    if after < 0:
        ray.side, before = -1, z - top_of(m, layer, x)[0]
    else:
        after = top_of(m, layer + 1, x + ray.ux * dt)[0] - z - ray.uz * dt
        if not (after < 0 and layer < ray.deepest):
            return False
        before = top_of(m, layer + 1, x)[0] - z
        if not before > -THINNEST * m.wavelength:
            return False
        ray.side = 1
    ray.dt *= max(before, 0.0) / (max(before, 0.0) - after)
    return True


@inlined
def _land(m: RayMedium, ray: Any) -> float:
    """Trim a shortened step so that it ends on the interface, and return the interface's slope there."""
    depth, slope = top_of(m, ray.layer + (ray.side > 0), ray.x + ray.ux * ray.dt)
    closing = ray.uz - slope * ray.ux
    if abs(closing) * ray.slow > 0.02:
        ray.dt = max(ray.dt + (depth - ray.z - ray.uz * ray.dt) / closing, 0.0)
    return slope


@inlined
def _record_step(m: RayMedium, ray: Any, row: Array, first_node: int) -> None:
    dt, layer, f = ray.dt, ray.layer, m.fields
    i, w, _ = between_nodes(ray.xm, m.node_start, m.node_step, f.shape[1])
    left, right = f[layer, i, 0] + f[layer, i, 1] * ray.zm, f[layer, i + 1, 0] + f[layer, i + 1, 1] * ray.zm
    by_vnmo = -dt / max(left + w * (right - left), SLOWEST / ray.slow)
    _add(m, row, first_node, layer, ray.xm, VNMO, by_vnmo)
    _add(m, row, first_node, layer, ray.xm, GRADIENT, by_vnmo * (ray.zm - f[layer, 0, 4]))
    _add(m, row, first_node, layer, ray.xm, ETA, -dt * ray.by_eta)
    _add(m, row, first_node, layer, ray.xm, DELTA, dt * ray.by_delta)
    if not m.room or layer < m.first_gridded:
        return
    count = len(row) - m.room
    at = count + 1 + STEP_RECORD * int(row[count])
    if at + STEP_RECORD <= len(row):
        row[count], row[at], row[at + 1] = row[count] + 1, ray.xm, ray.zm
        row[at + 2], row[at + 3], row[at + 4] = -dt, -dt * ray.by_eta, dt * ray.by_delta


@inlined
def _refract(m: RayMedium, ray: Any, slope: float, row: Array, first_node: int) -> bool:
    """Take a ray through the interface that it has reached. False if that is the surface."""
    x, side, arriving = ray.x, ray.side, ray.pz
    interface, layer, thinnest = ray.layer - (side < 0), ray.layer + side, THINNEST * m.wavelength
    while 0 <= layer < ray.deepest and top_of(m, layer + 1, x)[0] - top_of(m, layer, x)[0] < thinnest:
        layer += side
    ray.layer, ray.side = max(layer, 0), 0
    if layer < 0:
        return False
    along = (ray.px + slope * arriving) / math.sqrt(1 + slope * slope)
    ray.px, ray.pz = start_ray(m, layer, x, ray.z, slope, along, float(side))
    if len(row) and abs(ray.pz) < 1:
        _add(m, row, first_node, interface, x, BASE, arriving - ray.pz)
    return True


@inlined
def _is_lost(ray: Any) -> bool:
    """Whether a ray was totally reflected, or has taken too many steps. If so its time becomes NaN."""
    if abs(ray.pz) < 1 and ray.steps < MAX_STEPS:
        return False
    ray.time = math.nan
    return True


@inlined
def _end_step(m: RayMedium, ray: Any, row: Array, first_node: int) -> bool:
    """Move the ray, unless its step must be taken again. Returns whether it has further to go."""
    if not ray.side and _cut_short(m, ray):
        return True
    slope = _land(m, ray) if ray.side else 0.0
    dt = ray.dt
    ray.x, ray.z, ray.time, ray.steps = ray.x + ray.ux * dt, ray.z + ray.uz * dt, ray.time + dt, ray.steps + 1
    ray.px, ray.pz = ray.px + ray.bx * dt, ray.pz + ray.bz * dt
    if len(row):
        _record_step(m, ray, row, first_node)
    goes_on = _refract(m, ray, slope, row, first_node) if ray.side else not ray.time >= ray.duration - 1e-12
    return goes_on and not _is_lost(ray)


@kernel(_nrt=False, fastmath=False)
def trace(m: RayMedium, rays: Array, moving: Array, rows: Array, first_node: int) -> None:
    """Follow launched ``rays`` to their ends. ``moving`` is room for an integer for each.

    Unless the ``rows`` have no columns, the derivatives of a ray's time by the parameters from ``first_node``
    on are added to its row. The medium's ``room`` at the end of the row gets a count of steps, and then a
    ``STEP_RECORD`` for each.
    """
    count = 0
    for n in range(len(rays)):
        moving[count] = n
        count += not _is_lost(rays[n])
    while count:
        for k in range(count):
            if not rays[moving[k]].side:
                _begin_step(m, rays[moving[k]])
        for k in range(count):
            _reach_middle(m, rays[moving[k]])
        for k in range(count):
            _reach_end(m, rays[moving[k]])
        stepped, count = count, 0
        for k in range(stepped):
            ray, moving[count] = rays[moving[k]], moving[k]
            count += _end_step(m, ray, rows[ray.row], first_node)
