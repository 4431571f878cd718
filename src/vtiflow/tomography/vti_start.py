"""From the isotropic model to the first VTI one, by a semblance scan of ε in each layer, as in Guntoro
(2014).
"""

from dataclasses import replace

import numpy as np

from vtiflow._runtime import Array, weighted_median
from vtiflow.data import Axis, Line, epsilon_of
from vtiflow.tomography.iteration import FIRST_LOOSENING, Iteration, snap_interfaces
from vtiflow.tomography.setup import Setup
from vtiflow.velocity_model import LayeredModel
from vtiflow.velocity_model.inversion import (
    FIXED,
    HorizonScan,
    NormalRays,
    demigrate_interfaces,
    place_interfaces,
    scan_horizon,
    solve,
)

ETAS = np.linspace(-0.1, 0.35, 19)
"""The trial values of η, which cover ordinary sedimentary rocks."""
OFFSET_TO_DEPTH = 1.9
"""The longest offset scanned, as a multiple of the depth. η needs offsets beyond 1.5 depths."""
CLEAR_PEAK = 0.1
"""How far a semblance peak must stand above the scan's ends to be believed."""
CLEAR_SHARE = 0.3
"""A layer's scan is used only if it has such a peak along this share of the line."""
SCAN_ERROR = 0.02
"""While Vnmo is refitted, η is held this close to the scan's value, since near offsets say little
about it.
"""


def scan_epsilon(line: Line, model: LayeredModel, rays: NormalRays, layer: int) -> HorizonScan:
    """Far-offset semblance along the layer's base for each η in ``ETAS``, shown as ε = δ + η(1 + 2δ)."""
    x = Axis.spanning(model.x.start, model.x.end, 2 * model.nodes.step)
    trials, delta = (with_eta(model, layer, eta) for eta in ETAS), model.delta[layer].mean()
    panel = scan_horizon(line, trials, rays, layer, x, OFFSET_TO_DEPTH)
    return HorizonScan(model.layer_names[layer], x, epsilon_of(ETAS, delta), panel)


def first_vti_model(line: Line, isotropic: Iteration, setup: Setup) -> LayeredModel:
    """Turn the flattest ``isotropic`` iteration into the model that starts the VTI loop.

    η is scanned in each layer from the top down, on the unmigrated gathers of ``line``, and δ is tied to the
    wells. The isotropic Vnmo had absorbed some of η, so it is then refitted to the near-offset picks.
    """
    model, prior = snap_interfaces(isotropic.model, isotropic.moveout), setup.prior
    rays = demigrate_interfaces(model)
    model = place_interfaces(replace(model, eta=prior.eta), rays)
    for layer in np.flatnonzero(prior.eta_error[:-1] > FIXED).tolist():
        eta, weight = scan_epsilon(line, model, rays, layer).best()  # ε is η while δ is zero
        if (weight > CLEAR_PEAK).mean() > CLEAR_SHARE:
            model = with_eta(model, layer, weighted_median(eta, weight))
    problem = setup.problem(isotropic.moveout.picks, "vti")
    held = replace(prior, eta=model.eta, eta_error=np.minimum(prior.eta_error, SCAN_ERROR))
    return solve(place_interfaces(model, rays), replace(problem, prior=held), 3, FIRST_LOOSENING)


def with_eta(model: LayeredModel, layer: int, eta: float | Array) -> LayeredModel:
    """The ``model`` with this ``eta`` in one ``layer``."""
    values = model.eta.copy()
    values[layer] = eta
    return replace(model, eta=values)
