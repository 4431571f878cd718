"""Where the first breaks contradict the tomogram that was fitted to them."""

import numpy as np

from vtiflow._runtime import Array, warn
from vtiflow.data import Line

_STRETCHES, _FEWEST_PICKS = 10, 30
"""The picks are judged in this many stretches of midpoint, or in fewer if each would hold too few."""
_WIDE_MISS = 0.25
"""In periods. No first arrival is picked so far out, so a pick that misses by more is on something else."""
_MOST_MISSED = 1 / 3
"""The fit sets a few wild picks aside. With more than this share of them, it bends to meet them."""


def warn_of_mispicks(line: Line, misfit: Array, period: float) -> None:
    """Warn of the CDPs at which many picks miss the tomogram, however well the rest of the line fits.

    ``misfit`` is each trace's pick less its modelled time, or NaN. It and the dominant ``period`` are in
    seconds.
    """
    picked = np.flatnonzero(np.isfinite(misfit))  # in order of CMP, as the line's traces are
    stretches = np.array_split(picked, int(np.clip(len(picked) // _FEWEST_PICKS, 1, _STRETCHES)))
    is_missed = np.abs(misfit) > _WIDE_MISS * period
    is_bad = np.array([is_missed[rows].sum() > _MOST_MISSED * len(rows) for rows in stretches])
    if not is_bad.any():
        return
    ends = np.flatnonzero(np.diff(is_bad, prepend=False, append=False)).reshape(-1, 2)
    runs = [np.concatenate(stretches[first:stop]) for first, stop in ends]
    cdp, share = line.survey.cdp[line.headers.cmp], is_missed[np.concatenate(runs)].mean()
    warn(
        f"At CDPs {' and '.join(f'{cdp[rows[0]]} to {cdp[rows[-1]]}' for rows in runs)}, "
        f"{share:.0%} of the first breaks miss the near-surface model by over "
        f"{1e3 * _WIDE_MISS * period:.2g} ms. They may follow later arrivals, so do not rely on "
        "near_surface.csv there. See the report's map of misfits, and correct first_breaks.csv."
    )
