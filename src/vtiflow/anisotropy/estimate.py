"""Each layer's η and δ, with their errors and their sources."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vtiflow._runtime import Array, record, remark
from vtiflow.anisotropy.delta import delta_from_wells
from vtiflow.anisotropy.layer_stripping import ETA_SPREAD, IntervalEta, strip_layers
from vtiflow.anisotropy.polynomial import RECOMMENDED_ORDER, Regression, anisotropy_class, polynomial_fits
from vtiflow.anisotropy.settings import AnisotropySettings
from vtiflow.anisotropy.site_model import SiteModel
from vtiflow.anisotropy.sites import Site, diffraction_sites, reflection_sites
from vtiflow.data import Diffractors, Horizons, LayerAnisotropy, Survey, TimeVelocities, Well
from vtiflow.medium import is_sea_water
from vtiflow.traveltime import PointFit, fit_point

RESOLVED = 0.75 * ETA_SPREAD
"""An η with a larger error than this owes more to the prior than to the data."""
_KNOWN_SHARE = 0.9
"""A diffractor's depth counts as known if wells give δ for this share of the way down to it."""


@dataclass(frozen=True)
class DiffractorFit:
    """One diffractor: the uniform medium that fits it, and its times through the layers."""

    number: int
    uniform: PointFit
    polynomial: Regression | None
    """The polynomial method at its recommended order. It is None unless a well gives the diffractor's
    depth.
    """
    layered_time: Array
    """The time of each pick through the fitted layers, in seconds."""


@dataclass(frozen=True)
class AnisotropyEstimate:
    """Each layer's η and δ from all the data together, and the partial results that the report compares."""

    layers: LayerAnisotropy
    separately: dict[str, tuple[Array, Array]]
    """η and its error from "diffractions" alone and from "reflections" alone."""
    diffractors: tuple[DiffractorFit, ...]


def _under_water(survey: Survey, horizons: Horizons, sites: list[Site]) -> bool:
    """Whether the top layer is the sea, and no more."""
    if not (survey.marine and horizons.names and sites):
        return False
    return is_sea_water(float(np.median([site.vnmo[0] for site in sites])), survey.speeds.surface)


def _depth(model: SiteModel, layers: LayerAnisotropy) -> float | None:
    """A diffractor's depth, if wells give δ for most of the way down to it."""
    thickness = model.thickness(np.array([model.site.apex_time + model.delay]))[0] * model.vnmo
    known = np.array(layers.delta_source)[model.layer] != "assumed"
    if thickness[known].sum() < _KNOWN_SHARE * thickness.sum():
        return None
    return float(np.sum(thickness / np.sqrt(1 + 2 * layers.delta[model.layer])))


def _fit_diffractors(
    stripped: IntervalEta, layers: LayerAnisotropy, horizons: Horizons
) -> tuple[DiffractorFit, ...]:
    fits = []
    for model in stripped.models:
        if (picks := model.site.picks) is None:
            continue
        depth = _depth(model, layers)
        uniform = fit_point(picks, depth, model.vs_vp)
        orders = polynomial_fits(picks, uniform) if depth else []
        polynomial = next((each for each in orders if each.order == RECOMMENDED_ORDER), None)
        layered = model.diffraction(picks.source_x, picks.receiver_x, horizons)[0]
        fits.append(DiffractorFit(model.site.diffractor, uniform, polynomial, layered))
    return tuple(fits)


def _remark_on_gaps(layers: LayerAnisotropy, fits: Sequence[DiffractorFit], has_wells: bool) -> None:
    def assumed(sources: Sequence[str]) -> str:
        names = [name for name, source in zip(layers.names, sources, strict=True) if source == "assumed"]
        if len(names) > 1 and tuple(names) == layers.names[-len(names) :]:
            return f"from {names[0]} down"
        return f"under {', '.join(names)}" if names else ""

    # Remarks, not warnings: these values only seed the model, and tomography says what it could not resolve.
    if where := assumed(layers.eta_source):
        remark(f"Moveout in time does not resolve η {where}; it starts at zero there.")
    if not has_wells:
        remark("With no well, δ is set to zero, so ε equals η: surface P waves cannot give δ or true depth.")
    elif where := assumed(layers.delta_source):
        remark(f"The wells give no first δ {where}; it starts at zero there.")
    classes = [anisotropy_class(f.uniform.epsilon, f.uniform.delta) for f in fits if f.polynomial]
    if outside := sum(each != 1 for each in classes):
        remark(
            f"{outside} of {len(classes)} diffractors lie outside class 1, the only one in which the"
            " polynomial method is held accurate. The model uses the exact fit."
        )


def estimate_anisotropy(
    diffractors: Diffractors,
    velocities: TimeVelocities,
    horizons: Horizons,
    wells: Sequence[Well],
    survey: Survey,
    settings: AnisotropySettings,
) -> AnisotropyEstimate:
    """Estimate each layer's interval η from moveout in time, and its δ from wells.

    Diffraction picks and reflection moveout are fitted through the layers, first apart and then together. A
    layer that the data do not resolve gets zero, with the source "assumed".

    Parameters
    ----------
    diffractors : the diffractors and their picks. There may be none.
    velocities : the stacking velocities, whose picks stand for the reflection moveout.
    horizons : the layer boundaries, in migrated two-way time.
    wells : they give δ, which is zero without them.
    """
    sites = {
        "diffractions": diffraction_sites(diffractors, horizons, velocities, survey),
        "reflections": reflection_sites(horizons, velocities, survey),
    }
    every = [site for kind in sites.values() for site in kind]
    water = _under_water(survey, horizons, every)
    apart = {kind: strip_layers(own, horizons, water, settings.vs_vp) for kind, own in sites.items()}
    joint = strip_layers(every, horizons, water, settings.vs_vp)

    resolved = joint.error < RESOLVED
    eta_source = [
        (" and ".join(kind for kind in apart if apart[kind].error[n] < RESOLVED) or " and ".join(apart))
        if resolved[n]
        else "assumed"
        for n in range(len(resolved))
    ]
    eta, eta_error = np.where(resolved, joint.eta, 0), np.where(resolved, joint.error, ETA_SPREAD)
    delta, delta_error, delta_source = delta_from_wells(wells, joint, horizons, survey)
    if water:
        eta[0] = eta_error[0] = delta[0] = delta_error[0] = 0
        eta_source[0] = delta_source[0] = "water"
    layers = LayerAnisotropy(
        horizons.layer_names, eta, eta_error, tuple(eta_source), delta, delta_error, tuple(delta_source)
    )
    fits = _fit_diffractors(joint, layers, horizons)
    _remark_on_gaps(layers, fits, bool(wells))
    record(first_eta=eta.round(3), first_eta_error=eta_error.round(3))
    record(first_delta=delta.round(3), first_delta_error=delta_error.round(3))
    return AnisotropyEstimate(layers, {kind: (each.eta, each.error) for kind, each in apart.items()}, fits)
