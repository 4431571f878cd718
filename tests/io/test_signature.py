"""The far-field signature as users save it."""

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from vtiflow._runtime import InputError
from vtiflow.io.tables.signature import read_signature, write_wavelet

VALUES = [0, 0.5, 3, -2, -1, 0.4, 0.2, -0.1, 0]


def table(heading, step, separator=","):
    return "\n".join([heading, *(f"{n * step:g}{separator}{value}" for n, value in enumerate(VALUES))])


@pytest.mark.parametrize(
    "text",
    [table("time_ms,amplitude", 2), table("Time (s);Pressure", 0.002, ";"), table("t amp", 2, " ")],
)
def test_usual_headings_and_units_give_the_same_signature(saved, text):
    time, amplitude = read_signature(saved(text))
    assert time == pytest.approx(0.002 * np.arange(9))
    assert amplitude.tolist() == VALUES


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (table("time,amplitude", 0.002), "unit of its times"),
        (table("time_ms,amplitude", 2).replace("8,-1\n", ""), "even steps"),
        ("time_ms,amplitude\n0,1\n2,0", "8 samples or more"),
    ],
)
def test_what_cannot_be_a_signature_is_refused_with_the_cause(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_signature(saved(text))


@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.lists(st.floats(-1, 1), min_size=8, max_size=40), st.sampled_from([6.25e-5, 5e-4, 0.004]))
def test_a_written_wavelet_reads_back(saved, values, step):
    time, amplitude, path = step * (np.arange(len(values) + 1) - 3), np.array([1.0, *values]), saved("")
    write_wavelet(path, time, amplitude)
    assert np.allclose(read_signature(path), (time, amplitude), atol=1e-5)
