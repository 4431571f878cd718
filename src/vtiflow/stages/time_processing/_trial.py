"""What the two kinds of multiple removal share: trial gathers, and the way out."""

import numpy as np

from vtiflow.core._line import Line
from vtiflow.core._store import PathLike


def trial_gathers(line: Line, count: int) -> list[slice]:
    """The rows of up to ``count`` CMPs of good fold, evenly spread along the line."""
    fold = np.bincount(line.headers.cmp)
    full = np.flatnonzero(fold >= 0.75 * np.percentile(fold[fold > 0], 90))
    picked = np.unique(full[((np.arange(count) + 0.5) * len(full) / count).astype(int)])
    return [line.rows(int(cmp)) for cmp in picked]


def unchanged(line: Line, path: PathLike) -> Line:
    return line.map(path, lambda traces, _: traces)
