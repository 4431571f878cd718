"""The body-wave velocities of a VTI medium, in the parameters of Thomsen (1986).

Angles are in radians from the vertical symmetry axis, and all arguments broadcast together.
"""

from typing import Literal

import numpy as np

from vtiflow._runtime import Array

Values = Array | float
Wave = Literal["P", "SV", "SH"]
"""The three body waves of a transversely isotropic rock."""


def _squared_velocity(
    angle: Values, epsilon: Values, delta: Values, vs_vp: Values, gamma: Values, wave: Wave
) -> tuple[Array, Array]:
    """(V/Vp0)² and its derivative with respect to s = sin²θ."""
    s = np.sin(angle) ** 2
    if wave == "SH":
        return np.asarray(vs_vp**2 * (1 + 2 * gamma * s)), np.asarray(2 * gamma * vs_vp**2)
    f, sign = 1 - vs_vp**2, {"P": 1, "SV": -1}[wave]
    root = np.sqrt((f + 2 * epsilon * s) ** 2 - 8 * f * (epsilon - delta) * s * (1 - s))
    root_slope = (2 * epsilon * (f + 2 * epsilon * s) - 4 * f * (epsilon - delta) * (1 - 2 * s)) / root
    return 1 + epsilon * s - f / 2 + sign * root / 2, epsilon + sign * root_slope / 2


def phase_velocity(
    angle: Values,
    vp0: Values,
    epsilon: Values,
    delta: Values,
    vs_vp: Values = 0.0,
    *,
    gamma: Values = 0.0,
    wave: Wave = "P",
) -> Array:
    """The exact phase velocity of a body wave in VTI rock, in the unit of ``vp0``.

    With f = 1 − (Vs0/Vp0)² and s = sin²θ, the P wave (+) and the SV wave (−) have

        V²/Vp0² = 1 + εs − f/2 ± (f/2)√[(1 + 2εs/f)² − 2(ε − δ)sin²2θ/f]

    and the SH wave has V² = Vs0²(1 + 2γs). ``angle`` is the phase angle θ in radians from the symmetry axis,
    and ``vp0`` the P velocity along that axis. ``epsilon``, ``delta`` and ``gamma`` are the parameters of
    Thomsen (1986). ``vs_vp`` is Vs0/Vp0; zero gives the acoustic P wave. ``wave`` is "P", "SV" or "SH".
    """
    return np.asarray(vp0 * np.sqrt(_squared_velocity(angle, epsilon, delta, vs_vp, gamma, wave)[0]))


def group_velocity(
    angle: Values,
    vp0: Values,
    epsilon: Values,
    delta: Values,
    vs_vp: Values = 0.0,
    *,
    gamma: Values = 0.0,
    wave: Wave = "P",
) -> tuple[Array, Array]:
    """The exact group velocity, in the unit of ``vp0``, and the ray angle, in radians, at a phase angle θ.

    They are √(V² + V′²) and θ + atan(V′/V), where V is the phase velocity and V′ its derivative with respect
    to θ. The parameters are those of ``phase_velocity``.
    """
    squared, slope = _squared_velocity(angle, epsilon, delta, vs_vp, gamma, wave)
    tilt = slope * np.sin(2 * angle) / (2 * squared)
    return np.asarray(vp0 * np.sqrt(squared * (1 + tilt**2))), np.asarray(angle + np.arctan(tilt))


def weak_phase_velocity(
    angle: Values,
    vp0: Values,
    epsilon: Values,
    delta: Values,
    vs_vp: Values = 0.0,
    *,
    gamma: Values = 0.0,
    wave: Wave = "P",
) -> Array:
    """The phase velocity in the weak-anisotropy approximation of Thomsen (1986), in the unit of ``vp0``.

    With s = sin²θ and c = cos²θ:

        Vp = Vp0(1 + δsc + εs²)    Vsv = Vs0(1 + (Vp0/Vs0)²(ε − δ)sc)    Vsh = Vs0(1 + γs)

    To the same order it is also the group velocity at the *ray* angle θ. The parameters are those of
    ``phase_velocity``.
    """
    s = np.sin(angle) ** 2
    if wave == "SH":
        return np.asarray(vp0 * vs_vp * (1 + gamma * s))
    if wave == "SV":
        return np.asarray(vp0 * (vs_vp + (epsilon - delta) * s * (1 - s) / vs_vp))
    return np.asarray(vp0 * (1 + delta * s * (1 - s) + epsilon * s**2))
