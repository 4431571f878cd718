"""One reflection under several values of ε, which shows what the ε scan measures."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vtiflow._runtime import Array
from vtiflow.data import Axis, Line, epsilon_of
from vtiflow.tomography.vti_start import OFFSET_TO_DEPTH, with_eta
from vtiflow.velocity_model import LayeredModel
from vtiflow.velocity_model.inversion import HorizonScan, NormalRays, flattened_gathers

_LAGS = Axis.spanning(-1.0, 1.0, 0.04)
"""The window around the reflection, in periods. In a longer one the hockey stick would hardly show."""
_LEAST_ETA = -0.15
"""No trial is lower than this, as few rocks are."""
_STEPS = (0.08, 0.15)
"""The trial values of η are as far apart as the model's is from zero, within these limits."""


@dataclass(frozen=True)
class EpsilonGather:
    """The supergather at ``x`` metres, flattened along the base of a ``layer`` with each trial ``epsilon``.

    ``values`` is ``[trial, trace, lag]``, at ``offsets`` in metres and at ``lags`` in seconds after the
    ray-traced time. The middle trial is the model's own.
    """

    layer: str
    x: float
    epsilon: Array
    offsets: Array
    lags: Axis
    values: Array


def _gather(
    line: Line, model: LayeredModel, rays: NormalRays, scan: HorizonScan, steps: Array
) -> EpsilonGather | None:
    """The gather at the clearest peak of a ``scan``, with η so many ``steps`` from the model's."""
    assert line.survey.band is not None
    layer, x = model.layer_names.index(scan.layer), scan.x[int(scan.best()[1].argmax()) :][:1]
    eta, delta = (float(field[layer, 0]) for field in model.fields(x.values)[2:])
    trials = np.maximum(eta + np.clip(eta, *_STEPS) * steps, min(eta, _LEAST_ETA))
    lags = Axis(_LAGS.start / line.survey.band.peak, _LAGS.step / line.survey.band.peak, _LAGS.size)
    models = (with_eta(model, layer, each) for each in trials)
    for _, offsets, values in flattened_gathers(line, models, rays, layer, x, OFFSET_TO_DEPTH, lags.values):
        return EpsilonGather(scan.layer, x.start, epsilon_of(trials, delta), np.abs(offsets), lags, values)
    return None


def clearest_gather(
    line: Line, model: LayeredModel, rays: NormalRays, scans: Sequence[HorizonScan]
) -> EpsilonGather | None:
    """The gather of the ``scans`` that has a clear peak, on a loud reflection and at a high η."""

    def merit(scan: HorizonScan) -> float:
        if (gather := _gather(line, model, rays, scan, np.zeros(1))) is None:
            return 0.0
        loudness = np.mean(gather.values[0, :, _LAGS.size // 2]) ** 2
        eta = abs(model.eta[model.layer_names.index(scan.layer)].mean())
        return float(scan.best()[1].max() * loudness * (_STEPS[0] / 2 + eta))

    return _gather(line, model, rays, max(scans, key=merit), np.arange(-2, 3)) if scans else None
