"""The vertical slowness of a downgoing wave in tilted rock, in a form that is quick to evaluate.

With a tilted axis, q(p) is the root of a quartic. But the slowness curve is symmetric about its centre. So
with u = p/pmax, the root is an odd function of u plus √(1 − u²) times an even one, and both are smooth:

    q = u(a₁ + a₃u² + a₅u⁴) + √(1 − u²)·(b₀ + b₂u² + b₄u⁴).

The six coefficients are fitted at three values of u². The form is exact for an ellipse.
"""

import math

import numpy as np

from vtiflow._runtime import Array, kernel

PER_SLOWNESS, ODD, EVEN, CREST, LIMIT, PARAMETERS = 0, 1, 4, 7, 8, 9
"""The rows of a tilted medium: 1/pmax; the three a; the three b; the u of the vertical ray; the largest u."""
_SINES = np.sin(np.radians([15.0, 45.0, 75.0]))
"""The values of u that are fitted. They are Chebyshev's, which spread the error evenly over all angles."""
_FIT = np.linalg.inv(np.vander(_SINES**2, 3, increasing=True))


@kernel(_nrt=False, fastmath=False)
def _across(epsilon: float, delta: float, tilt: float, angle: float) -> float:
    """p·Vp0 of the wave whose slowness points ``angle`` radians below the horizontal."""
    sine2 = math.cos(angle - tilt) ** 2
    first = 1 + 2 * epsilon * sine2
    root = math.sqrt(max(first * first - 8 * (epsilon - delta) * sine2 * (1 - sine2), 0.0))
    return math.cos(angle) / math.sqrt((first + root) / 2)


@kernel(_nrt=False, fastmath=False)
def _widest(epsilon: float, delta: float, tilt: float) -> tuple[float, float]:
    """(p, q)·Vp0 where p is greatest, by parabolas through ever closer angles."""
    angle, width = 0.0, 0.2
    for _ in range(3):
        before, at = _across(epsilon, delta, tilt, angle - width), _across(epsilon, delta, tilt, angle)
        after = _across(epsilon, delta, tilt, angle + width)
        angle += width * min(max((before - after) / (2 * min(before - 2 * at + after, -1e-12)), -2.0), 2.0)
        width /= 4
    p = _across(epsilon, delta, tilt, angle)
    return p, p * math.tan(angle)


@kernel(_nrt=False, fastmath=False)
def _root(epsilon: float, delta: float, cosine: float, sine: float, p: float, q: float) -> float:
    """q·Vp0 at p·Vp0, by Newton's method from the guess ``q``."""
    horizontal, anelliptic = 1 + 2 * epsilon, 2 * (epsilon - delta)
    for _ in range(5):
        bed, axis = p * cosine + q * sine, q * cosine - p * sine
        by_bed, by_axis = horizontal - anelliptic * axis * axis, 1 - anelliptic * bed * bed
        q -= (by_bed * bed * bed + axis * axis - 1) / (2 * (by_bed * bed * sine + by_axis * axis * cosine))
    return q


@kernel(fastmath=False)
def tilted_medium(slowness: Array, epsilon: Array, delta: Array, tilt: Array, steepest: float) -> Array:
    """The coefficients as ``[z, parameter, x]``, from 1/Vp0, ε, δ and the tilt in radians as ``[x, z]``.

    ``steepest`` is the largest dx/dz of a ray.
    """
    medium = np.empty((slowness.shape[1], PARAMETERS, slowness.shape[0]), np.float32)
    odd, even, widest, crest, limit = np.zeros(3), np.zeros(3), 1.0, 0.0, 0.0
    last = (np.nan, np.nan, np.nan)
    for i in range(slowness.shape[0]):
        for k in range(slowness.shape[1]):
            e, d, angle = rock = float(epsilon[i, k]), float(delta[i, k]), float(tilt[i, k])
            if rock != last:
                last, cosine, sine = rock, math.cos(angle), math.sin(angle)
                widest, lean = _widest(e, d, angle)
                odd[:], even[:] = 0, 0
                for n in range(3):
                    u, rest = _SINES[n], math.sqrt(1 - _SINES[n] ** 2)
                    ahead = _root(e, d, cosine, sine, u * widest, rest + u * lean)
                    behind = _root(e, d, cosine, sine, -u * widest, rest - u * lean)
                    for power in range(3):
                        odd[power] += _FIT[power, n] * (ahead - behind) / (2 * u)
                        even[power] += _FIT[power, n] * (ahead + behind) / (2 * rest)
                crest = odd[0] / math.hypot(even[0] - 2 * even[1], odd[0])
                tangent = (steepest * widest - abs(odd[0] + 3 * odd[1] + 5 * odd[2])) / even.sum()
                limit = tangent / math.hypot(1, tangent)
            own = slowness[i, k]
            medium[k, PER_SLOWNESS, i] = 1 / (widest * own)
            medium[k, CREST, i], medium[k, LIMIT, i] = crest, limit
            for power in range(3):
                medium[k, ODD + power, i], medium[k, EVEN + power, i] = own * odd[power], own * even[power]
    return medium
