"""Lanes give what numpy gives, sample by sample."""

import math

import numpy as np
from hypothesis import given, settings, strategies as st
from numba import njit

from vtiflow._runtime.lanes import LANES, larger, look_up, read, repeated, smaller, write, write_indices


@njit
def operate(values, out):
    a, b = read(values, 0), read(values, LANES)
    results = (a / b, larger(a, b), smaller(a, b), math.sqrt(abs(a)), math.trunc(a), a <= b, a != b)
    for row, result in enumerate(results):
        write(out, row * LANES, result)


@njit
def sampled(trace, first, places, out):
    index = np.empty(2 * LANES, np.uint32)
    write_indices(index, LANES, repeated(np.float32(3)), read(places, 0))
    write(out, 0, look_up(trace, first, index, LANES))


@settings(derandomize=True, max_examples=20, deadline=None)
@given(st.integers(0, 1000))
def test_every_operation_is_numpys(seed):
    a, b = values = np.random.default_rng(seed).normal(0, 5, (2, LANES)).astype("f4")
    a[:3] = b[:3]
    operate(values, out := np.empty((7, LANES), "f4"))
    assert np.array_equal(
        out, [a / b, np.maximum(a, b), np.minimum(a, b), np.sqrt(np.abs(a)), np.trunc(a), a <= b, a != b]
    )


def test_a_limit_takes_the_place_of_nan():
    values = np.array([np.full(LANES, np.nan), np.full(LANES, 7)], "f4")
    operate(values, out := np.empty((7, LANES), "f4"))
    assert (out[1:3] == 7).all()


@settings(derandomize=True, max_examples=20, deadline=None)
@given(st.integers(0, 1000))
def test_samples_are_looked_up_at_their_whole_places(first):
    random = np.random.default_rng(first)
    trace, places = random.normal(size=200_000).astype("f4"), random.uniform(0, 190_000, LANES).astype("f4")
    sampled(trace, first, places, out := np.empty(LANES, "f4"))
    assert np.array_equal(out, trace[first + 3 + places.astype(int)])
