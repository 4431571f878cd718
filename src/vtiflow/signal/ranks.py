"""Quantiles and running maxima, in the forms that numpy works out with vector instructions."""

import numpy as np

from vtiflow._runtime import Array


def row_quantile(values: Array, share: float) -> Array:
    """The quantile ``share`` of finite ``values`` along their last axis, which is kept with a length of one.

    numpy sorts several times as fast as it finds a quantile.
    """
    ranked, (below, part) = np.sort(values), divmod(share * (values.shape[-1] - 1), 1)
    low, high = (ranked[..., int(below) + step, None] for step in (0, int(part > 0)))
    return np.asarray((1 - part) * low + part * high)


def running_maximum(values: Array, reach: int) -> Array:
    """The largest of some ``values``, none of them negative, within ``reach`` along their first axis."""
    largest, covered = np.zeros((len(values) + 2 * reach, *values.shape[1:]), values.dtype), 1
    largest[reach : reach + len(values)] = values
    while step := min(covered, 2 * reach + 1 - covered):
        largest, covered = np.maximum(largest[:-step], largest[step:]), covered + step
    return largest
