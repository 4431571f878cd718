"""Leapfrog steps of the acoustic TI wave equation, in the self-adjoint form of Zhang et al. (2011).

    ρ ∂v₁/∂t = G₁σ₁        ∂σ₁/∂t = −C11 G₁ᵀv₁ − C13 G₃ᵀv₃        G₁ = cos θ ∂/∂x + sin θ ∂/∂z
    ρ ∂v₃/∂t = G₃σ₃        ∂σ₃/∂t = −C13 G₁ᵀv₁ − C33 G₃ᵀv₃        G₃ = cos θ ∂/∂z − sin θ ∂/∂x

Direction 3 is the symmetry axis and θ its tilt. The scheme conserves an energy, so no change of θ, however
sharp, makes it grow. With no tilt the grid is staggered: v₁ lies half a cell along from the stresses, and v₃
half a cell down. With a tilt, all lie on the nodes.

Arrays are ``[plane, strip, z, lane]``. ``HALO`` rows of zeros lie above and below the grid, and ``SPARE``
strips of zeros on either side.
"""

from typing import Any

import numpy as np

from vtiflow._runtime import Array, kernel
from vtiflow._runtime.lanes import LANES, flush_denormals, read, write
from vtiflow.waves.operators import REACH
from vtiflow.waves.strips import ahead, behind

HALO, SPARE = REACH, 2
ACROSS, AXIAL, VELOCITY, MEMORY, FIELDS = 0, 1, 2, 4, 8
"""The planes of the wavefield: σ₁, σ₃, then v₁/Δx and v₃/Δz, then four of the absorber's memory."""
C33, COUPLING, ANELLIPTIC, BUOYANCY, COSINE, SINE = 0, 1, 2, 3, 5, 6
"""The planes of the rock: C33 Δt, C13/C33, (C11 − C13²/C33) Δt, then Δt/ρΔx² and Δt/ρΔz², cos θ and sin θ."""

Weights = tuple[np.float32, ...]
Taps = tuple[Array, Array, Array, Array]
"""Points spread onto nodes: each strip's first entry, then each entry's flat node, its point and its
weight."""


@kernel(forceinline=True, _nrt=False)
def _stretched(slope: Any, state: Array, memory: int, decay: Any) -> Any:
    """A derivative as the perfectly matched layer stretches it. No axis is tilted within reach of that."""
    stretched = decay * (read(state, memory) + slope)
    write(state, memory, stretched - slope)
    return stretched


@kernel(forceinline=True, _nrt=False)
def _down_a_strip(
    strip: int,
    rows: int,
    state: Array,
    rock: Array,
    decay_x: Array,
    decay_z: Array,
    weights: Weights,
    aspect: np.float32,
    buoyancy: tuple[np.float32, np.float32],
) -> None:
    """Update the velocities of the next strip, and then the stresses of this one, which need them."""
    strips, pitch, tilted = state.shape[1], state.shape[2] * LANES, len(weights) % 2 == 1
    plane, inverse = strips * pitch, np.float32(1) / aspect
    sides = (SPARE, strips - SPARE - 1)
    next_absorbs, absorbs = strip + 1 in sides, strip in sides
    is_uniform = buoyancy[0] > 0 and strip < sides[1]  # the spare strip has no buoyancy, and so stays at rest
    for row in range(HALO, rows):
        at = (strip + 1) * pitch + row * LANES
        axial, v1, v3 = at + AXIAL * plane, at + VELOCITY * plane, at + (VELOCITY + 1) * plane
        along, down = ahead(state, at, pitch, weights, None, 0), ahead(state, axial, None, weights, None, 0)
        if next_absorbs:
            along = _stretched(along, state, at + MEMORY * plane, read(decay_x, (strip + 1) * LANES))
        if decay_z[0, row] < 1:
            down = _stretched(down, state, at + (MEMORY + 1) * plane, decay_z[0, row])
        if tilted:
            c, s = read(rock, at + COSINE * plane), read(rock, at + SINE * plane)
            along = c * along + aspect * s * ahead(state, at, None, weights, None, 0)
            down = c * down - inverse * s * ahead(state, axial, pitch, weights, None, 0)
        if is_uniform:
            write(state, v1, read(state, v1) + buoyancy[0] * along)
            write(state, v3, read(state, v3) + buoyancy[1] * down)
        else:
            write(state, v1, read(state, v1) + read(rock, at + BUOYANCY * plane) * along)
            write(state, v3, read(state, v3) + read(rock, at + (BUOYANCY + 1) * plane) * down)

        at, axial, v1, v3 = at - pitch, axial - pitch, v1 - pitch, v3 - pitch
        if tilted:
            along = behind(state, v1, pitch, weights, rock, at + COSINE * plane)
            down = behind(state, v3, None, weights, rock, at + COSINE * plane)
        else:
            along, down = (
                behind(state, v1, pitch, weights, None, 0),
                behind(state, v3, None, weights, None, 0),
            )
        if absorbs:
            along = _stretched(
                along, state, at + (MEMORY + 2) * plane, read(decay_x, (strips + strip) * LANES)
            )
        if decay_z[1, row] < 1:
            down = _stretched(down, state, at + (MEMORY + 3) * plane, decay_z[1, row])
        if tilted:
            along = along + aspect * behind(state, v1, None, weights, rock, at + SINE * plane)
            down = down - inverse * behind(state, v3, pitch, weights, rock, at + SINE * plane)
        # The stiffness is applied as factors, so that rounding cannot make its determinant negative.
        coupling = read(rock, at + COUPLING * plane)
        change = read(rock, at + C33 * plane) * (coupling * along + down)
        write(state, axial, read(state, axial) + change)
        write(state, at, read(state, at) + coupling * change + read(rock, at + ANELLIPTIC * plane) * along)


@kernel(_nrt=False)
def advance(
    state: Array,
    stresses: Array,
    rock: Array,
    decay_x: Array,
    decay_z: Array,
    weights: Weights,
    aspect: np.float32,
    buoyancy: tuple[np.float32, np.float32],
    sea_surface: bool,
    depth: int,
    live: Array,
    sources: Taps,
    pushes: Array,
    signals: Array,
    receivers: Taps,
    records: Array,
) -> None:
    """Take a step for each row of ``live``, which holds the step's first strip, last strip and end row.

    ``signals[step, point]`` are injected, by the ``pushes`` that a unit gives the two stresses at each entry
    of ``sources``. The stresses are added to ``records[step, point]``. ``stresses`` is a view of ``state``
    with flat planes. ``aspect`` is Δx/Δz. Unless it is zero, ``buoyancy`` stands for those two planes of the
    rock. A sea surface lies on row ``HALO``, and the rows above it hold its mirror image.

    ``depth`` steps share one sweep along the line, each two strips behind the last. So a strip is fetched
    from memory once for all of them.
    """
    flushed = flush_denormals(True)
    steps, pitch = len(live), state.shape[2] * LANES
    plane, sweeps = state.shape[1] * pitch, -(-steps // depth)
    for sweep in range(sweeps):
        first, stop = sweep * steps // sweeps, (sweep + 1) * steps // sweeps
        for lead in range(state.shape[1] + 2 * (stop - first)):
            for step in range(first, stop):
                strip = lead - 2 * (step - first)
                if not live[step, 0] <= strip <= live[step, 1]:
                    continue
                _down_a_strip(strip, live[step, 2], state, rock, decay_x, decay_z, weights, aspect, buoyancy)
                for n in range(sources[0][strip], sources[0][strip + 1]):
                    node, signal = sources[1][n], signals[step, sources[2][n]]
                    stresses[ACROSS, node] += pushes[0, n] * signal
                    stresses[AXIAL, node] += pushes[1, n] * signal
                for n in range(receivers[0][strip], receivers[0][strip + 1]):
                    node = receivers[1][n]
                    stress = stresses[ACROSS, node] + stresses[AXIAL, node]
                    records[step, receivers[2][n]] += receivers[3][n] * stress
                if sea_surface:
                    axial = AXIAL * plane + strip * pitch + HALO * LANES
                    v3 = (VELOCITY + 1) * plane + (strip + 1) * pitch + HALO * LANES
                    for k in range(HALO):
                        write(
                            state,
                            axial - (k + 1) * LANES,
                            np.float32(-1) * read(state, axial + (k + 1) * LANES),
                        )
                        write(state, v3 - (k + 1) * LANES, read(state, v3 + k * LANES))
    flush_denormals(flushed)
