"""The one test by which a step, a static or a model is preferred to another."""

from typing import NamedTuple

import numpy as np

from vtiflow._runtime import Array

SIGNIFICANT = 2.5
"""Standard errors. Chance gives so large a gain less than once in a hundred trials."""


class Comparison(NamedTuple):
    """The mean score without a change and with it, and the standard error of their difference."""

    before: float
    after: float
    error: float

    @property
    def is_better(self) -> bool:
        """Whether the change gains more than chance would."""
        return self.after - self.before > SIGNIFICANT * self.error

    @property
    def is_worse(self) -> bool:
        """Whether the change loses more than chance would."""
        return self.before - self.after > SIGNIFICANT * self.error


def compare(before: Array, after: Array) -> Comparison:
    """A paired test of the scores of the same independent samples, ``before`` a change and ``after`` it.

    The samples must have taken no part in fitting the change. With fewer than three, nothing can be shown.
    """
    count = max(len(before), 1)
    error = np.std(after - before, ddof=1) / np.sqrt(count) if count > 2 else np.inf
    return Comparison(float(np.sum(before) / count), float(np.sum(after) / count), float(error))


def compare_groups(group: Array, weight: Array, before: Array, after: Array) -> Comparison:
    """``compare`` for weighted scores, of which only those in different ``group``s are independent.

    Groups may differ greatly in weight. That is no scatter of the gain, so it does not widen the error.
    """
    number = np.unique(group, return_inverse=True)[1]
    weight = weight * (number.max(initial=0) + 1) / (weight.sum() + 1e-30)
    share, *sums = (np.bincount(number, weight * each) for each in (1.0, before, after))
    return compare(*(each - each.mean() * (share - 1) for each in sums))
