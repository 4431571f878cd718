"""The choice of the symmetry axis, from the exact picks of a folded shale."""

from dataclasses import replace

import numpy as np
import pytest

from vtiflow.data import Axis, Scale
from vtiflow.tomography import is_flatter
from vtiflow.tomography.grid import axis
from vtiflow.tomography.grid.axis import is_dipping, with_better_axis
from vtiflow.velocity_model import Facets, LayeredModel, Spline, on_grid
from vtiflow.velocity_model.inversion import Problem, ReflectionPicks, normal_to_bedding, solve_grid

X, Z = Axis(0, 25, 201), Axis(0, 10, 141)
SHALE = LayeredModel(
    (), X, Z, np.empty((0, X.size)), X[::50], np.zeros(1),
    *np.multiply.outer([2700, 0.3, 0.13, 0.05], np.ones((1, 5))), water=False, scale=Scale(0.06, 3000),
)  # fmt: skip
ACROSS, DOWN = (part.ravel() for part in np.meshgrid(np.arange(900.0, 4101, 160), [400.0, 650, 900, 1150]))


def slope(x, steepest):
    return steepest * np.sin(x / 600)


def fitted(steepest, is_tilted, starts_tilted=False):
    """A grid fitted, with no well, to the picks of beds that dip up to the slope ``steepest``."""
    tilt = Spline(X, Z[:2], np.arctan(slope(X.values, steepest))[:, None] * np.ones(2))
    facets = Facets(ACROSS, DOWN, slope(ACROSS, steepest), np.zeros(len(DOWN), int))
    tracer = replace(SHALE, tilt=tilt if is_tilted else None).ray_tracer()
    rays = tracer.reflect(facets, np.outer(DOWN, np.linspace(0, 2.2, 7)))
    normal = rays.left[:, 0], rays.time[:, 0], 2 * rays.left_slowness[:, 0], facets.layer
    picks = ReflectionPicks(*normal, *(part[:, 1:] for part in rays[:5]), 1.0 * np.isfinite(rays.time[:, 1:]))
    problem = Problem(picks, 160, SHALE.scale, None)
    start = replace(SHALE, eta=0 * SHALE.eta, tilt=tilt if starts_tilted else None)
    return solve_grid(on_grid(start, ()), problem, steps=3), problem


@pytest.mark.parametrize("is_tilted", [True, False])
@pytest.mark.slow
def test_a_grid_with_the_wrong_axis_changes_to_the_earths(is_tilted):
    model = with_better_axis(*fitted(0.55, is_tilted, not is_tilted), 1.0)
    assert (model.tilt is not None) == (model.tilted_misfit < 1) == is_tilted
    assert model.rock(X[60:140]).epsilon[:, 30:90].mean() == pytest.approx(0.193, abs=0.04)


@pytest.mark.parametrize("starts_tilted", [True, False])
def test_a_tilt_that_fits_hardly_better_is_not_kept(monkeypatch, starts_tilted):
    monkeypatch.setattr(axis, "grid_cost", lambda model, *_: 1.0 if model.tilt is None else 0.98)
    assert with_better_axis(*fitted(0.55, False, starts_tilted), 1.0).tilt is None


@pytest.mark.parametrize("steepest", [0.1, 0.25])
def test_only_dipping_beds_are_tried(steepest):
    model, problem = fitted(steepest, True)
    assert is_dipping(model, problem.picks) == (steepest > 0.2)


def test_the_tilt_is_the_dip_of_the_facets_and_is_carried_up_to_the_surface():
    facets = Facets(ACROSS, DOWN, slope(ACROSS, 0.4), np.zeros(len(DOWN), int))
    tilt, x = normal_to_bedding(SHALE, facets, np.ones(len(DOWN))).tilt, X.values[50:150]
    assert np.degrees(abs(tilt.on(x, Z.values[10:120]) - np.arctan(slope(x, 0.4))[:, None])).max() < 4


@pytest.mark.parametrize(
    ("semblance", "tilted", "kept"), [(0.53, 1, True), (0.53, 0, False), (0.5, 1, False)]
)
def test_layers_that_are_only_as_flat_do_not_displace_a_tilted_grid(semblance, tilted, kept):
    assert is_flatter({"semblance": semblance, "tilted": tilted}, {"semblance": 0.535}) == kept
