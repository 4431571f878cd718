from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
import segyio
from hypothesis import given, settings, strategies as st

from tests.io.builder import Shots, marine
from vtiflow._runtime import InputError, collect
from vtiflow.io import FormatSettings
from vtiflow.io.seismic import delays, open_seismic, sample_interval

seeded = settings(derandomize=True, deadline=None, max_examples=60, database=None)
LINE = marine()


def read(path, **options):
    seismic = open_seismic(path, FormatSettings(**options))
    return seismic, np.concatenate([samples for _, samples in seismic.blocks()])


def interval(path, **options):
    seismic = read(path)[0]
    return sample_interval(seismic, np.arange(len(seismic)), FormatSettings(**options))


@seeded
@given(
    st.sampled_from([1, 2, 3, 5, 6, 7, 8, 9, 10, 11, 12, 15, 16]),
    st.sampled_from("<>"),
    st.integers(1, 9),
    st.integers(1, 700),
    st.integers(0, 2),
)
def test_every_format_and_byte_order_is_read_exactly(saved, code, order, count, samples, texts):
    data = np.random.default_rng(samples).integers(1, 120, (count, samples)) * (-1 if code < 10 else 1)
    shots = Shots(data, {"cdp": 70_000 + np.arange(count)})
    extended = b"((SEG: Location Data))".ljust(3200) * texts
    seismic, found = read(
        shots.segy(saved(b"", "line"), code, order, extended=extended, binary={3505: texts})
    )
    np.testing.assert_array_equal(found, data)
    np.testing.assert_array_equal(seismic.headers["cdp"], shots.headers["cdp"])


@seeded
@given(
    st.sampled_from("<>"),
    st.integers(1, 9),
    st.sampled_from([257, 514, 1028, 256, 747]) | st.integers(8, 900),
)
def test_su_is_told_by_content_in_either_byte_order(saved, order, count, samples):
    shots = marine(1, count, samples)
    seismic, found = read(shots.su(saved(b"", "line.sgy"), order))
    assert (seismic.files[0].kind, seismic.files[0].order) == ("SU", order)
    np.testing.assert_array_equal(found, shots.data)


def test_ibm_samples_match_segyio(tmp_path):
    data = LINE.data * 10.0 ** np.linspace(-20, 20, 120, dtype=np.float32)
    segyio.tools.from_array2D(tmp_path / "ibm.sgy", data, format=1)
    with segyio.open(tmp_path / "ibm.sgy", ignore_geometry=True) as file:
        np.testing.assert_array_equal(read(tmp_path / "ibm.sgy")[1], file.trace.raw[:])


@pytest.mark.parametrize(("stored", "label"), [(5, 1), (1, 5)])
def test_mislabelled_floats_are_read_as_what_they_are(tmp_path, stored, label):
    with collect() as notes:
        found = read(LINE.segy(tmp_path / "a", stored, binary={3225: label}))[1]
    np.testing.assert_allclose(found, LINE.data, rtol=1e-6)
    assert "labelled" in notes.warnings[0]


@pytest.mark.parametrize(
    "values", [np.linspace(1500, 4500, 120), np.linspace(-0.1, 0.3, 120), np.arange(120)]
)
@pytest.mark.parametrize("code", [1, 5])
def test_models_and_ramps_are_not_taken_for_mislabelled(tmp_path, values, code):
    data = (values * np.linspace(1, 1.1, 30)[:, None]).astype(np.float32)
    np.testing.assert_allclose(read(Shots(data).segy(tmp_path / "a", code))[1], data, rtol=1e-6)


@pytest.mark.parametrize(
    ("in_file", "in_traces"), [(0, 120), (120, 0), (120, 1500), (1500, 120), (0, 0), (65535, 7)]
)
def test_the_structure_settles_a_wrong_sample_count(tmp_path, in_file, in_traces):
    path = LINE.having(ns=in_traces).segy(tmp_path / "a", binary={3221: in_file})
    np.testing.assert_array_equal(read(path)[1], LINE.data)


def test_a_sample_count_that_nothing_shows_needs_its_setting(tmp_path):
    path = LINE.without("ns", "dt").segy(tmp_path / "a", binary={3221: 0})
    with pytest.raises(InputError, match=r"prepare\.samples"):
        read(path)
    np.testing.assert_array_equal(read(path, samples=120)[1], LINE.data)


@pytest.mark.parametrize(("texts", "stated"), [(2, -1), (2, 0), (0, 3), (0, 16448)])
def test_miscounted_extended_text_headers(tmp_path, texts, stated):
    extended = "((SEG: EndText))".ljust(3200).encode("cp037") * texts
    path = LINE.segy(tmp_path / "a", extended=extended, binary={3505: stated})
    np.testing.assert_array_equal(read(path)[1], LINE.data)


def test_traces_of_differing_length_are_padded(tmp_path):
    path = LINE[:5].segy(tmp_path / "a")
    path.write_bytes(path.read_bytes() + replace(LINE, data=LINE.data[:, :70])[5:9].traces())
    expected = LINE.data[:9].copy()
    expected[5:, 70:] = 0
    np.testing.assert_array_equal(read(path)[1], expected)


@pytest.mark.parametrize("form", ["segy", "su"])
def test_a_truncated_file_names_its_last_whole_trace(tmp_path, form):
    path = getattr(LINE, form)(tmp_path / "a")
    path.write_bytes(path.read_bytes()[:-1000])
    with pytest.raises(InputError, match=r"last whole trace is 190.*prepare\.allow_truncated"):
        read(path)[0].require_sound()
    seismic, found = read(path, allow_truncated=True)
    seismic.require_sound()
    np.testing.assert_array_equal(found, LINE.data[:190])


@pytest.mark.parametrize(
    ("in_file", "in_traces", "seconds"),
    [(0, 2000, 0.002), (2000, 0, 0.002), (40000, 40000, 0.04), (-2, 4000, 0.004)],
)
def test_an_interval_that_the_headers_settle(tmp_path, in_file, in_traces, seconds):
    assert interval(LINE.having(dt=in_traces).segy(tmp_path / "a", binary={3217: in_file})) == seconds


@pytest.mark.parametrize(
    ("in_file", "in_traces"), [(0, 0), (2000, 4000), (4, 4), (0, np.resize([2000, 4000], 192))]
)
def test_an_interval_is_never_guessed(tmp_path, in_file, in_traces):
    path = LINE.having(dt=in_traces).segy(tmp_path / "a", binary={3217: in_file})
    with pytest.raises(InputError, match=r"prepare\.sample_interval_ms"):
        interval(path)
    assert interval(path, sample_interval_ms=3) == 0.003


def test_the_delay_takes_its_scalar_in_segy_only(tmp_path):
    shots = LINE.having(delay=1000, scalt=-10)
    for path, seconds in ((shots.segy(tmp_path / "a"), 0.1), (shots.su(tmp_path / "b"), 1.0)):
        assert delays(read(path)[0], np.arange(3), FormatSettings()) == pytest.approx(seconds)


@pytest.mark.parametrize(
    "content", [b"", b"cdp,twt\n1,2\n" * 900, bytes(9000), np.random.default_rng(0).bytes(9000)], ids=len
)
def test_other_files_are_refused_by_name(saved, content):
    with pytest.raises(InputError, match=r"other\.sgy"):
        read(saved(content, "other.sgy"))


def test_the_public_format_samples(shared):
    folder = shared / "field" / "formats"
    for name in ("00001034.sgy_first_trace", "example.y_first_trace"):
        np.testing.assert_allclose(read(folder / name)[1].ravel(), np.load(folder / f"{name}.npy").ravel())
    compared = 0
    for path in [*folder.glob("*.sgy"), *folder.glob("*.su"), *(shared / "field" / "seismic").glob("*.s*gy")]:
        seismic, found = read(path)
        opener = segyio.su.open if path.suffix == ".su" else segyio.open
        with (
            suppress(RuntimeError),
            opener(path, ignore_geometry=True, endian="little" if "lsb" in path.name else "big") as file,
        ):
            np.testing.assert_allclose(
                found, file.trace.raw[:].reshape(len(seismic), -1), rtol=1e-6, err_msg=path.name
            )
            compared += 1
    assert compared >= 16
    revision_2 = read(folder / "rotated-small-rev2.sgy")[1]
    np.testing.assert_allclose(revision_2, read(folder / "small.su")[1], atol=1e-5)
