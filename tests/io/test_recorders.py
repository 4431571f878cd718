import json

import numpy as np
import obspy
import pytest
from hypothesis import given, strategies as st

from tests.io.fuzzing import read_or_refused
from tests.io.recorders import seg2, segd
from tests.io.test_seismic import interval, read, seeded
from vtiflow._runtime import InputError
from vtiflow.processing.preparation import LineSettings, inspect_files, prepare_line

DATA = np.random.default_rng(0).integers(-30_000, 30_000, (6, 40))


@seeded
@given(st.integers(1, 5), st.sampled_from("<>"), st.integers(1, 12), st.integers(1, 90))
def test_every_seg2_format_and_byte_order_is_read_exactly(saved, code, order, count, groups):
    data = np.random.default_rng(groups).integers(-30_000, 30_000, (count, 4 * groups))
    data *= 1 if code == 1 else 2 ** (np.arange(4 * groups) % 7)
    path = saved(seg2(data, code, order, SHOT_SEQUENCE_NUMBER=12), "shot")
    seismic, found = read(path)
    np.testing.assert_array_equal(found, data)
    assert seismic.headers["channel"].tolist() == list(range(1, count + 1))
    assert (seismic.files[0].kind, seismic.headers["record"][0], interval(path)) == ("SEG-2", 12, 0.00025)


@pytest.mark.filterwarnings("ignore:Many companies")
def test_obspy_agrees_on_twenty_bit_samples(saved):
    dated = {"ACQUISITION_DATE": "1/MAR/2020", "ACQUISITION_TIME": "1:2:3"}
    path = saved(seg2(DATA * 2 ** (np.arange(40) % 9), 3, of_file=dated), "shot")
    np.testing.assert_array_equal(read(path)[1], [trace.data for trace in obspy.read(path, "SEG2")])


def test_seg2_is_descaled_shifted_and_placed_by_its_keywords(saved):
    content = seg2(
        DATA,
        of_file={"UNITS": "FEET"},
        SAMPLE_INTERVAL="0.00002",
        DELAY=-0.0002,
        DESCALING_FACTOR=["2.0E-003"] * 3 + ["4,0E-003"] * 3,
        SOURCE_LOCATION=0,
        RECEIVER_LOCATION=[10, 20, 30, 40, 50, 60],
        TRACE_TYPE=["SEISMIC_DATA"] * 5 + ["UPHOLE"],
    )
    line = prepare_line(saved(content, "shot"))
    np.testing.assert_allclose(
        line.traces, DATA[:5, 10:] * np.array([[2], [2], [2], [4], [4]]) / 1e3, rtol=1e-6
    )
    np.testing.assert_allclose(line.headers.offset, 3.048 * np.arange(1, 6), atol=1e-3)
    assert (line.time.step, line.survey.marine) == (2e-5, False)


def test_seg2_polarity_stack_skew_datum_statics_and_geophones_are_believed(saved):
    sign, names = np.array([1, -1] * 3), ["SV_HORIZONTAL", "VERTICAL", "SH_HORIZONTAL"] * 2
    content = seg2(
        4 * DATA * sign[:, None],
        of_file={"UNITS": "METER"},
        POLARITY=sign.tolist(),
        STACK=4,
        SKEW=-0.00025,
        DATUM=300,
        STATIC_CORRECTIONS="0.001 0.002 0",
        RECEIVER=[f"{name}_GEOPHONE 1" for name in names],
        SOURCE_LOCATION="0 0 1",
        RECEIVER_LOCATION=["10 0 2"] * 3 + ["20 0 3"] * 3,
    )
    line = prepare_line(path := saved(content, "shot"))
    np.testing.assert_allclose(line.traces, DATA[1::3, 1:])
    assert line.headers.receiver_elevation.tolist() == [302, 303]
    level = LineSettings(header_bytes={"source_elevation": 0, "receiver_elevation": 0})
    assert not prepare_line(path, level).headers.receiver_elevation.any()
    shifted = prepare_line(path, LineSettings(header_statics="apply"))
    np.testing.assert_allclose(shifted.traces[:, 12:], line.traces[:, :-12])


def test_segd_trace_numbers_skew_polarity_and_test_records_are_believed(saved):
    content, stride = bytearray(segd(DATA)), 52 + 4 * 40
    second = len(content) - 5 * stride
    content[23], content[second + stride + 10] = 0x50, 64
    del content[second : second + stride]
    content[72:74] = b"\0\5"
    test = bytearray(segd(DATA, record=2))
    test[25] = 0x2F
    headers = read(saved(bytes(content + test), "shot"))[0].headers
    assert headers["channel"][:5].tolist() == [1, 3, 4, 5, 6]
    assert headers["delay"][:5].tolist() == [0, 0.5, 0, 0, 0]
    assert headers["gain"].tolist() == [-1] * 5 + [1] * 6
    assert headers["trace_code"].tolist() == [1] * 5 + [-1] * 6


@seeded
@given(
    st.sampled_from(["8058", "8036", "8038", "8080"]),
    st.lists(st.integers(1, 20_000), min_size=1, max_size=3, unique=True),
    st.integers(0, 2),
    st.integers(0, 7),
    st.sampled_from([0, 3, 130]),
    st.booleans(),
)
def test_segd_records_are_read_exactly(saved, code, records, auxiliary, extensions, external, labelled):
    data = DATA * 250
    content = b"".join(
        segd(data, record, code, auxiliary, extensions, -13.25, external) for record in records
    )
    path = saved(b"   1SD2.1RECORD".ljust(128) * labelled + content, "shot")
    seismic, found = read(path)
    seismic.require_sound()
    np.testing.assert_array_equal(found, np.tile(data, (len(records), 1)))
    np.testing.assert_array_equal(seismic.headers["record"], np.repeat(records, 6))
    assert seismic.headers["channel"][:6].tolist() == [0] * auxiliary + list(range(1, 7 - auxiliary))
    assert seismic.headers["trace_code"][:6].tolist() == [4] * auxiliary + [1] * (6 - auxiliary)
    assert (interval(path), seismic.headers["gain"][0]) == (0.002, 2**-13.25)


@pytest.mark.parametrize("content", [seg2(DATA), segd(DATA)], ids=["SEG-2", "SEG-D"])
def test_a_record_that_is_cut_short_names_its_last_whole_trace(saved, content):
    with pytest.raises(InputError, match=r"shot.*last whole trace is 5.*allow_truncated"):
        read(saved(content[:-30], "shot"))[0].require_sound()
    np.testing.assert_array_equal(read(saved(content + bytes(700), "shot"))[1], DATA)


def test_an_old_segd_format_is_refused_by_name(saved):
    content = segd(DATA)
    with pytest.raises(InputError, match=r"shot.*format 8015.*Export"):
        read(saved(content[:2] + b"\x80\x15" + content[4:], "shot"))


@read_or_refused(
    st.sampled_from(
        [seg2(DATA, RECEIVER_LOCATION=[1, 2, 3, 4, 5, 6], DELAY=0), segd(DATA), segd(DATA, extensions=0)]
    ),
    st.dictionaries(st.integers(0, 330), st.integers(0, 255), max_size=4),
    st.integers(1, 2500),
    least=0.3,
)
def test_a_damaged_record_is_described_or_refused(saved, content, changes, length):
    damaged = bytes(changes.get(at, byte) for at, byte in enumerate(content[:length]))
    found = inspect_files([saved(damaged, "shot")], LineSettings())
    assert 0 < found["traces"] * found["samples"] < 3 * len(damaged)


def test_the_public_records(shared):
    folder = shared / "field" / "recorders"
    expected = {
        name: facts
        for name, facts in json.loads((folder / "expected.json").read_text()).items()
        if "samples" in facts
    }
    for name, facts in expected.items():
        np.testing.assert_array_equal(read(folder / name)[1], np.nan_to_num(np.load(folder / f"{name}.npy")))
        assert interval(folder / name) == facts["interval_s"]
    assert len(expected) >= 8
    converted, original = (read(folder / "seg2" / f"329.{suffix}")[1] for suffix in ("sgy", "dat"))
    np.testing.assert_allclose(converted, original, atol=1)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_public_record_whose_strings_have_no_terminator(shared, saved):
    """ObsPy is the reference, once the file says that a zero byte ends its strings."""
    path = shared / "field" / "recorders" / "seg2" / "File010690.dat"
    mended = bytearray(path.read_bytes())
    mended[8:14] = 1, 0, 0, 1, 10, 0
    expected = [trace.data for trace in obspy.read(saved(bytes(mended), "shot"), "SEG2")]
    assert np.shape(expected) == (96, 2000)
    np.testing.assert_array_equal(read(path)[1], expected)
