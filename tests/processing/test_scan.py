"""The compiled sums along moveout curves, against the same sums taken one trace at a time."""

import numpy as np
from hypothesis import given, settings, strategies as st

from vtiflow.data import Axis, Band
from vtiflow.medium import moveout_time
from vtiflow.processing.velocity_analysis.scan import Gather, Scanner

TIME = Axis(0, 0.004, 300)
LAGS = np.array([-9, 0, 4])


@settings(derandomize=True, max_examples=15, deadline=None)
@given(st.integers(1, 40), st.integers(1, 30))
def test_any_number_of_curves_is_summed_within_its_own_reach_and_the_record(count, traces):
    random = np.random.default_rng(count)
    distance = np.sort(random.uniform(0, 2000, traces))
    values = np.sin(100 * TIME.values + random.uniform(0, 6, (traces, 1))).astype("f4")
    scanner = Scanner(Gather(values, distance), TIME, Band(5, 16, 40))
    curves = random.uniform([0, 1500, 0, 0], [1.4, 4000, 0.3, 2500], (count, 4))
    samples, wanted = np.arange(scanner.time.size), np.zeros((3, count, len(LAGS)))
    for n, (t0, vnmo, eta, reach) in enumerate(curves):
        places = moveout_time(t0, distance, vnmo, eta) / scanner.time.step
        for place, trace, offset in zip(places, scanner.fine, distance, strict=True):
            if offset <= reach and -LAGS[0] <= place < samples[-1] - LAGS[-1]:
                found = np.interp(place + LAGS, samples, trace)
                wanted[:, n] += found, found**2, found != 0
    assert np.allclose(scanner.sums(*curves.T, lags=LAGS), wanted, atol=1e-3)
