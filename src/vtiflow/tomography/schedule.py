"""One schedule for every line: isotropic layers, then their anisotropy, then splines and the axis.

A stage is a run of steps, each of which migrates, picks and updates. What a stage has freed is kept only if
it predicts the held-out shots better than the model before it did.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter

from vtiflow._runtime import Array
from vtiflow.data import Axis, Earth, Line, Section
from vtiflow.signal import Comparison
from vtiflow.tomography.iteration import STEPS, Iteration, following_beds, measure_misfit, update_layers
from vtiflow.tomography.picking import ResidualMoveout, no_moveout, pick_moveout
from vtiflow.tomography.recorded import (
    above_noise,
    audibility,
    clear_of_mute,
    compare_models,
    fitted_traces,
    multiple_share,
)
from vtiflow.tomography.rounds import (
    STEPS as ROUND_STEPS,
    coarseness_of,
    dense_problem,
    pick_densely,
    trial_round,
    with_splines,
    without_jumps,
)
from vtiflow.tomography.setup import Setup
from vtiflow.tomography.trials import choose_earth
from vtiflow.tomography.vti_start import first_vti_model
from vtiflow.velocity_model import GriddedModel, LayeredModel
from vtiflow.velocity_model.inversion import Prior, compacting, solve

TIE = 0.02
"""Each step has picks of its own, so misfits that differ by less than this share are equal."""
MULTIPLE = (0.2, 0.6)
"""A facet's weight falls to zero as the predicted multiples' share of it rises between these."""
MAP_WINDOW = (4.0, 1.5)
"""That share is mapped over this many wavelengths, along the line and in depth."""
DEEPEST, SPREAD = 1.2, 0.9
"""Picks reach this multiple of the deepest horizon, or of this quantile of the offsets if that is more.
Below, reflections have too little moveout to be told from noise, or to measure a velocity."""
SEEN = 0.98
"""Nor do they go far below this share of the last step's picks, since what is deeper is noise."""
PLAIN = 0.2
"""Once the splines are free, the half-space's gradient may stray by this share of what it could before."""


class Step(NamedTuple):
    """Step ``number``, counted from zero, of the stage ``kind``: "iso", "vti", "grid" or "given".

    The splines' frequencies are spread over their ``updates``, and the step after the last only measures.
    A stage stops sooner when an update takes less than ``least_gain`` percent from its residual moveout.
    """

    kind: str
    number: int
    updates: int = 0
    least_gain: float = 0.0


@dataclass(frozen=True)
class Progress:
    """All that the schedule has found so far. Each step hands it to the next."""

    kind: str
    """The stage in hand. Once that is concluded, it is the stage whose model was kept, or "start"."""
    model: LayeredModel
    """The model to migrate next."""
    prior: Prior
    best: Iteration | None = None
    """The stage's result so far."""
    is_finished: bool = False
    """Whether the stage's remaining steps have nothing to do."""
    rival: tuple[str, LayeredModel] | None = None
    """The kind and the model that the stage has to beat. Once it is concluded, the one that lost."""
    isotropic: Iteration | None = None
    layers: LayeredModel | None = None
    """The VTI layers, once the splines have started from them."""
    start: LayeredModel | None = None
    """The splines before their first round, until the rounds have tried them again."""
    multiples: Section | None = None
    """From 0 to 1: the multiples' share of the facets about each point, at the last step."""
    misfits: dict[str, Sequence[float]] = field(default_factory=dict)
    """Each step's mean residual moveout in seconds, by stage."""
    trials: dict[str, Sequence[float]] = field(default_factory=dict)
    """The fields of the ``Comparison`` that judged each of "vti", "grid", "rough" and "tilt"."""

    def has_won(self, trial: str) -> bool:
        """Whether that one of the ``trials`` was made, and gained more than chance."""
        return trial in self.trials and Comparison(*self.trials[trial]).is_better

    @property
    def result(self) -> Iteration:
        """``best``, of a stage that has taken a step."""
        assert self.best is not None
        return self.best


def first_progress(setup: Setup) -> Progress:
    """The schedule before its first step."""
    return Progress("iso", setup.start, setup.prior)


def pick_step(
    line: Line, setup: Setup, progress: Progress, step: Step, chunk: int = 0, chunks: int = 1
) -> ResidualMoveout:
    """Migrate the shots that are not held out, and pick one of ``chunks`` stretches of the ``line``."""
    if progress.is_finished:
        return no_moveout(step.kind)
    line, model = fitted_traces(line), progress.model
    if step.kind != "given":
        spread = line.survey.surface_at(model.x.values).max() + np.quantile(
            np.abs(line.headers.offset), SPREAD
        )
        if progress.best is not None and (weight := progress.best.moveout.picks.weight.sum(1)).any():
            seen = np.quantile(progress.best.moveout.z, SEEN, weights=weight, method="inverted_cdf")
            spread = min(spread, DEEPEST * seen)
        deepest = DEEPEST * max(spread, model.depth.max(initial=0))
        model = replace(model, z=model.z[: int(model.z.nearest(deepest)) + 1])
    if step.kind in ("iso", "vti"):
        return pick_moveout(line, model, setup.columns, setup.polarity, step.kind, chunk, chunks)
    is_rough = progress.has_won("rough")
    coarseness = coarseness_of(line, step.number, step.updates, is_rough)
    return pick_densely(line, model, setup, coarseness, is_rough, chunk, chunks)


def update_step(
    line: Line, multiples: Line | None, setup: Setup, progress: Progress, step: Step, moveout: ResidualMoveout
) -> Progress:
    """Measure the model that made the picks of ``moveout``, and solve for the next."""
    if progress.is_finished:
        return progress
    picked, picks = fitted_traces(line), moveout.picks
    primary = above_noise(picked, picks, moveout.x, moveout.z, setup.scale.wavelength) * audibility(
        line, picks
    )
    if multiples is not None:
        share = np.interp(multiple_share(line, multiples, picks), MULTIPLE, (0, 1))
        progress = replace(progress, multiples=_mapped(progress.model, moveout, share))
        primary = primary * (1 - share)
    weight = picks.weight * primary[:, None] * clear_of_mute(picked, picks)
    moveout = replace(moveout, picks=replace(picks, weight=weight))
    iteration, earlier = measure_misfit(progress.model, moveout), progress.misfits.get(step.kind, ())
    progress = replace(progress, misfits=progress.misfits | {step.kind: [*earlier, iteration.misfit]})
    if step.kind not in ("iso", "vti"):
        return _update_splines(line, setup, replace(progress, best=iteration), step)
    if flattest([*earlier, iteration.misfit]) == len(earlier):
        progress = replace(progress, best=iteration)
    if not iteration.misfit <= min(earlier, default=np.inf) * (1 - step.least_gain / 100):
        return replace(progress, is_finished=True)
    return replace(progress, model=update_layers(iteration, setup, step.kind))


def _mapped(model: LayeredModel, moveout: ResidualMoveout, values: Array) -> Section:
    """The local mean of each facet's value, by its clarity. It fades to zero where little was picked."""
    x, z = (Axis.spanning(axis.start, axis.end, model.scale.wavelength) for axis in (model.x, model.z))
    sums, weight = np.zeros((2, x.size, z.size)), moveout.picks.clarity
    for total, each in zip(sums, (weight * values, weight), strict=True):
        np.add.at(total, (x.nearest(moveout.x), z.nearest(moveout.z)), each)
    total, count = gaussian_filter(sums, (0, *MAP_WINDOW))
    return Section(total / (count + count.mean() / 4 + 1e-30), x, z, "depth")


def _update_splines(line: Line, setup: Setup, progress: Progress, step: Step) -> Progress:
    iteration, trial, is_rough = progress.result, trial_round(step.updates), progress.has_won("rough")
    if np.isnan(iteration.misfit) or step.number == step.updates:
        return progress
    # Rough rock is fitted from low frequencies again, so its misfits cannot be compared.
    earlier = () if is_rough else progress.misfits[step.kind][trial + 1 : -1]
    if iteration.misfit > min(earlier, default=np.inf) * (1 - step.least_gain / 100):
        return replace(progress, is_finished=True)
    model, coarseness = iteration.model, coarseness_of(line, step.number, step.updates, is_rough)
    problem = dense_problem(line, model, iteration.moveout.picks, setup, progress.prior, is_rough, coarseness)
    if progress.start is not None and step.number >= trial:
        # With no layers of its own to start from, the schedule has the user's earth, and its gradient.
        even = compacting(progress.prior, progress.start) if progress.layers else progress.prior
        has_multiples = progress.multiples is not None
        model, tests = choose_earth(line, progress.start, even, iteration, problem, setup.axis, has_multiples)
        if not tests["rough"].is_better:
            progress = replace(progress, prior=even)
        elif not setup.is_steered:
            assert isinstance(model, GriddedModel)
            model = without_jumps(model)
            progress = replace(progress, prior=_centred(progress.prior, model))
        return replace(progress, model=model, start=None, trials=progress.trials | tests)
    if setup.axis == "bedding" or (setup.axis == "auto" and model.tilt is not None):
        model = following_beds(model, iteration.moveout)
    return replace(progress, model=solve(model, problem, ROUND_STEPS))


def _centred(prior: Prior, model: LayeredModel) -> Prior:
    """The ``prior`` that expects the layers of ``model``."""
    assert isinstance(model, GriddedModel)
    own = model.layers.mid_vnmo(model.nodes.values)
    return replace(prior, vnmo=own, gradient=model.gradient, eta=model.eta, delta=model.delta)


def flattest(misfits: Sequence[float]) -> int:
    """The index of the least of ``misfits``. A step with no picks, whose misfit is NaN, comes last.

    The first is the starting model, which was not fitted to these gathers. It loses a tie.
    """
    return int(np.argmin(np.nan_to_num([misfits[0] * (1 + TIE), *misfits[1:]], nan=np.inf)))


def concluded(line: Line, progress: Progress) -> Progress:
    """Test a stage's result against its rival, if it has one, and make the winner the ``best``."""
    best = progress.result
    if progress.rival is None:
        return progress
    kind, rival = progress.rival
    found = compare_models(line, best.moveout.picks, rival, best.model)
    progress = replace(progress, trials=progress.trials | {progress.kind: found})
    # Evenly bedded splines add little freedom, and layers can be as flat as they are and still be wrong.
    if found.is_better or (progress.kind == "grid" and found.after > found.before):
        return progress
    return replace(
        progress, kind=kind, best=measure_misfit(rival, best.moveout), rival=(progress.kind, best.model)
    )


def start_stage(
    line: Line,
    setup: Setup,
    progress: Progress,
    kind: str,
    earth: Earth | None = None,
    is_forced: bool = False,
) -> Progress:
    """Conclude the stage of ``progress``, and begin the stage ``kind``.

    Parameters
    ----------
    earth : the user's model, which then starts the splines, or is the "given" one.
    is_forced : whether this stage's model is to be kept without a test.
    """
    last = concluded(line, progress)
    best = last.result
    prior, rival = setup.prior, (last.kind, best.model)
    if kind == "vti":
        model: LayeredModel = first_vti_model(line, best, setup)
        rival = "start", solve(setup.start, setup.problem(no_moveout(kind).picks, kind), STEPS)
    else:
        model = with_splines(line, best.model, float(prior.gradient[-1].mean()), earth, kind == "given")
        plain = replace(prior, gradient_error=prior.gradient_error * np.r_[np.ones(len(model.names)), PLAIN])
        prior = plain if earth is None else _centred(prior, model)
    is_tested = not is_forced and earth is None
    return replace(
        last, kind=kind, model=model, prior=prior, best=None, is_finished=False,
        rival=rival if is_tested else None, isotropic=last.isotropic or best,
        layers=best.model if progress.kind == "vti" else None, start=model if kind == "grid" else None,
    )  # fmt: skip
