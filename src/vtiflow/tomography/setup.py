"""What stays the same through every iteration: the priors, the wells and the diffraction picks."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import gaussian_filter1d

from vtiflow._runtime import Array, Rows
from vtiflow.data import Axis, Diffractors, Horizons, LayerAnisotropy, Scale, Section, Survey, Well, by_layer
from vtiflow.signal import interpolate_rows
from vtiflow.tomography.picking import gather_axis
from vtiflow.tomography.picking_plan import PLANS
from vtiflow.tomography.settings import PriorSettings
from vtiflow.velocity_model import LayeredModel
from vtiflow.velocity_model.inversion import (
    FIXED,
    Prior,
    Problem,
    ReflectionPicks,
    demigrate_interfaces,
    gradient_prior,
    place_interfaces,
)
from vtiflow.wells import timed_from_floating_datum

VNMO_ERROR = 0.15
"""The share by which a layer's starting Vnmo may be out."""
SEA_ERROR = 0.01
"""The same for the sea. Its velocity starts from a measurement, and seas differ by little more."""
ETA_ERROR = 0.1
"""How far from zero η usually is in rocks."""
DELTA_ERROR = 0.08
"""How far from zero δ usually is in rocks."""
POLARITY_LENGTH = 2.7
"""The sign of a horizon's lobe is averaged over this many wavelengths, so that noise does not flip it."""
SEED_CAUTION = 3
"""The anisotropy stage assumes flat layers, so the errors of its η are taken to be this many times as
large.
"""


@dataclass(frozen=True)
class Setup:
    """What stays the same through every iteration of tomography. From ``freedom`` to ``datum``, the fields
    are as in ``Problem``.
    """

    start: LayeredModel
    """The isotropic model that is migrated first."""
    prior: Prior
    columns: Axis
    """Where gathers are migrated."""
    polarity: Array
    """``[horizon, x]``: the sign of each horizon's lobe, or zero where it is on no clear reflection."""
    scale: Scale
    freedom: float
    diffractors: Diffractors | None
    wells: tuple[Well, ...]
    datum: float
    axis: str = "auto"
    """The setting ``symmetry_axis``, or "given" if the user's model has a tilt."""
    is_steered: bool = False
    """Whether the user gave horizons, a model or values to hold, which the schedule must not smooth away."""

    def problem(self, picks: ReflectionPicks, kind: str) -> Problem:
        """The inverse problem of one kind: "iso" holds η and δ at zero."""
        problem = Problem(picks, PLANS[kind].every * self.columns.step, self.scale, self.prior, self.freedom)
        if kind != "iso":
            return replace(problem, diffractors=self.diffractors, wells=self.wells, datum=self.datum)
        zero, exact = 0 * self.prior.eta, np.full(len(self.prior.eta), FIXED)
        return replace(
            problem, prior=replace(self.prior, eta=zero, eta_error=exact, delta=zero, delta_error=exact)
        )


def set_up(
    model: LayeredModel,
    survey: Survey,
    pstm: Section[Rows],
    horizons: Horizons,
    anisotropy: LayerAnisotropy,
    diffractors: Diffractors,
    wells: tuple[Well, ...],
    settings: PriorSettings,
    given: Collection[str] = (),
) -> Setup:
    """Fix the priors and the places of the gathers, and make the isotropic model that is migrated first.

    Parameters
    ----------
    model : the starting model, from the interval velocity stage.
    pstm, horizons : the time image and its horizons, which give the polarity of each horizon's reflection.
    anisotropy : the first estimate of η, which shifts the prior.
    settings : the values to hold fixed, the smoothness, and whether to fit ``diffractors``.
    given : which of the inputs "horizons", "vp0" and "tilt" the user gave.
    """
    scale, wells = model.scale, timed_from_floating_datum(wells, survey)
    prior = _prior(model, gradient_prior(wells, horizons, survey.datum, scale.period), anisotropy, settings)
    columns = pstm.x.nearest(horizons.x.values)
    amplitude = interpolate_rows(pstm.values, columns, pstm.vertical, horizons.values.T).T
    amplitude = gaussian_filter1d(
        amplitude * horizons.confidence, POLARITY_LENGTH * scale.wavelength / horizons.x.step, mode="nearest"
    )
    wavelength = scale.period / 2 * float(np.median(model.mid_vnmo(model.nodes.values)[int(model.water) :]))
    model = model.isotropic()
    gradient = np.where(prior.gradient_error[:, None] == FIXED, prior.gradient, model.gradient)
    fixed = replace(model, gradient=gradient)
    change = (prior.vnmo - fixed.mid_vnmo(model.nodes.values)) * (prior.vnmo_error[:, None] == FIXED)
    start = place_interfaces(replace(fixed, vnmo=fixed.vnmo + change), demigrate_interfaces(model))
    return Setup(
        start, prior, gather_axis(model.x, wavelength), np.sign(amplitude), scale,
        settings.lateral_freedom, diffractors if settings.use_diffractions else None, wells, survey.datum,
        "given" if "tilt" in given else settings.symmetry_axis, bool(given or settings.fixed),
    )  # fmt: skip


def _prior(
    model: LayeredModel, gradient: tuple[Array, Array], seed: LayerAnisotropy, settings: PriorSettings
) -> Prior:
    names, even = model.layer_names, np.ones(model.nodes.size)
    # The seed comes from the data that tomography also picks, so it shifts the prior but never narrows it.
    trust = 1 / (1 + (SEED_CAUTION * seed.eta_error / ETA_ERROR) ** 2)
    prior = Prior(
        model.mid_vnmo(model.nodes.values), np.full(len(names), VNMO_ERROR),
        np.outer(gradient[0], even), gradient[1].copy(),
        np.outer(trust * seed.eta, even), np.full(len(names), ETA_ERROR),
        np.zeros(model.delta.shape), np.full(len(names), DELTA_ERROR),
    )  # fmt: skip
    fixed = by_layer("tomography.fixed", settings.fixed, names)
    held = {name: layer.model_dump(exclude_none=True) for name, layer in fixed.items()}
    if model.water:
        prior.vnmo_error[0] = SEA_ERROR
        held[names[0]] = {"gradient_per_s": 0.0, "eta": 0.0, "delta": 0.0} | held.get(names[0], {})
    for name, values in held.items():
        for key, value in values.items():
            field = key.split("_")[0]
            getattr(prior, field)[names.index(name)] = value
            getattr(prior, f"{field}_error")[names.index(name)] = FIXED
    return prior
