import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from vtiflow._runtime import atomic, load, save
from vtiflow.data import Axis, Section

PLAIN = st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text()
NESTED = st.recursive(
    PLAIN, lambda inner: st.tuples(inner, inner) | st.dictionaries(st.text(), inner, max_size=3)
)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(NESTED)
def test_nested_values_come_back_equal(tmp_path_factory, value):
    path = tmp_path_factory.getbasetemp() / "value.npz"
    save(path, (value,))
    assert load(path, tuple) == (value,)


def test_a_section_keeps_its_axes_and_precision(tmp_path):
    section = Section(np.arange(6, dtype="f4").reshape(2, 3), Axis(5, 12.5, 2), Axis(0, 0.004, 3), "time")
    save(tmp_path / "a.npz", section)
    back = load(tmp_path / "a.npz", Section)
    assert (back.x, back.vertical, back.values.dtype) == (section.x, section.vertical, np.float32)
    assert np.array_equal(back.values, section.values)
    with pytest.raises(TypeError, match="holds a Section"):
        load(tmp_path / "a.npz", Axis)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (path := tmp_path / "kept.txt").write_text("old")
    with pytest.raises(OSError, match="full"), atomic(path) as scratch:
        scratch.write_text("half")
        raise OSError("disk full")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
