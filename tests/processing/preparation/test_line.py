import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import segyio
from hypothesis import strategies as st

from tests.io.builder import PLACES, Shots, marine, placed
from tests.io.fuzzing import read_or_refused
from vtiflow._runtime import InputError, collect
from vtiflow.io.seismic import write_line
from vtiflow.processing.preparation import LineSettings, prepare_line

LINE = marine()
COORDINATES = ("sx", "sy", "gx", "gy")


def prepared(paths, **options):
    with collect() as notes:
        line = prepare_line(paths, LineSettings(**options))
    return line, " ".join(notes.warnings)


def scaled(shots, factor, names=COORDINATES):
    return shots.having(**{name: shots.headers[name] * factor for name in names})


def assert_same(line, clean, metres=0.03, numbers=True):
    np.testing.assert_allclose(line.traces[:], clean.traces[:], atol=1e-6 * np.abs(clean.traces[:]).max())
    assert (line.time, line.survey.marine) == (clean.time, clean.survey.marine)
    assert line.survey.x.step == pytest.approx(clean.survey.x.step, rel=metres / 100)
    np.testing.assert_array_equal(
        [line.headers.cmp, line.headers.shot], [clean.headers.cmp, clean.headers.shot]
    )
    for name in ("source_x", "receiver_x"):
        found, expected = (getattr(each.headers, name) - each.survey.x.start for each in (line, clean))
        np.testing.assert_allclose(found, expected, atol=metres)
    assert not numbers or np.array_equal(line.survey.cdp, clean.survey.cdp)


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return prepared(LINE.segy(tmp_path_factory.mktemp("clean") / "line.sgy"))[0]


def test_a_clean_line(clean):
    headers, survey = clean.headers, clean.survey
    assert (survey.x.step, survey.cdp[0], survey.cdp[-1], survey.marine) == (12.5, 361, 420, True)
    np.testing.assert_allclose(headers.midpoint, survey.x.values[headers.cmp], atol=0.02)
    np.testing.assert_allclose(headers.source_x, 237.5 + 50 * headers.shot, atol=0.02)
    start = 512_000 + 9_310_000j + 762.5 * np.exp(0.5j)
    assert survey.easting[0] + 1j * survey.northing[0] == pytest.approx(start, abs=0.02)
    order = np.lexsort((-LINE.headers["offset"], LINE.headers["cdp"]))
    np.testing.assert_array_equal(clean.traces, LINE.data[order])


def rewritings(shots, folder):
    """Each form of a line's files, with what its samples were multiplied by."""
    path, h = folder / "line", shots.headers
    yield "little-endian", shots.segy(path, 1, "<"), 1
    yield "SU", shots.su(path), 1
    gain = 2.0 ** np.floor(np.log2(2e9 / np.abs(shots.data).max()))
    yield "integers", replace(shots, data=np.rint(shots.data * gain)).segy(path, 2), gain
    in_feet = scaled(scaled(shots, 1 / 3.048), 1 / 0.3048, ["offset"]).having(scalco=-10)
    yield "feet", in_feet.segy(path, binary={3255: 2}), 1
    yield "CMP order", shots[np.argsort(h["cdp"], kind="stable")].segy(path), 1
    yield "shuffled", shots[np.random.default_rng(0).permutation(len(shots.data))].segy(path), 1
    thirds = np.array_split(np.arange(len(shots.data)), 3)
    yield "three files", [shots[rows].segy(folder / f"part{rows[0]}") for rows in thirds[::-1]], 1
    early = replace(shots, data=np.pad(shots.data, ((0, 0), (25, 0)), "edge"))
    yield "delay", early.having(delay=-100).segy(path), 1
    swapped = shots.having(sx=h["gx"], sy=h["gy"], gx=h["sx"], gy=h["sy"], offset=-h["offset"])
    yield "swapped", swapped.segy(path), 1


def assert_all_rewritings_agree(shots, clean, folder):
    for name, paths, gain in rewritings(shots, folder):
        print(name)
        line = prepared(paths)[0]
        assert_same(replace(line, traces=line.traces / gain), clean, metres=0.06)


def test_a_line_is_the_same_however_it_is_written(tmp_path, clean):
    assert_all_rewritings_agree(LINE, clean, tmp_path)


@pytest.mark.slow
def test_platform_is_the_same_however_it_is_written(tmp_path, shared):
    reference = shared / "reference"
    subprocess.run([sys.executable, reference / "unpack.py", reference / "platform", tmp_path], check=True)
    with segyio.open(tmp_path / "shots.sgy", ignore_geometry=True) as file:
        names = ("record", "channel", "cdp", "code", "offset", "scalco", *COORDINATES)
        shots = Shots(file.trace.raw[:], {name: file.attributes(PLACES[name][0])[:] for name in names})
    assert_all_rewritings_agree(shots, prepared(tmp_path / "shots.sgy")[0], tmp_path)


def in_arc_seconds(shots):
    """The line moved to the equator on a central meridian, where a second of arc has a known length."""
    east, north = 0.9996 * 30.92208, 0.9996 * 30.71508
    moved = {name: (shots.headers[name] / 100 - 512_000) / east + 3 * 3600 for name in ("sx", "gx")}
    moved |= {name: (shots.headers[name] / 100 - 9_310_000) / north for name in ("sy", "gy")}
    return scaled(shots.having(**moved), 10_000).having(scalco=-10_000)


LAYOUT = {"geometry": "end_on", "shot_spacing_m": 50, "receiver_spacing_m": 25, "near_offset_m": 100}
BARE = LINE.without(*COORDINATES, "offset", "cdp")
MENDED = {
    "zero scalar": (LINE.without("scalco"), {}, "contradicts the offsets"),
    "wrong scalar": (LINE.having(scalco=100), {}, "contradicts the offsets"),
    "scaled offsets": (scaled(LINE, 100, ["offset"]), {}, "too long to be true"),
    "offsets in feet": (scaled(LINE, 1 / 0.3048, ["offset"]), {}, "offsets in feet"),
    "no offsets": (LINE.without("offset"), {}, ""),
    "unsigned offsets": (scaled(LINE, -1, ["offset"]), {}, ""),
    "no coordinates": (LINE.without(*COORDINATES), {}, ""),
    "no coordinates, unsigned": (scaled(LINE, -1, ["offset"]).without(*COORDINATES), {}, ""),
    "no records": (LINE.without(*COORDINATES, "record"), {"cmp_spacing_m": 12.5}, ""),
    "geographic": (in_arc_seconds(LINE).having(counit=2), {}, ""),
    "geographic, undeclared": (in_arc_seconds(LINE), {}, ""),
    "falsely geographic": (LINE.having(counit=3), {}, "read as lengths"),
    "moved header": (LINE.having(spare=LINE.headers["cdp"], cdp=7), {"header_bytes": {"cdp": "233:f4"}}, ""),
    "no CDPs": (LINE.without("cdp"), {}, ""),
    "false CDPs": (LINE.having(cdp=LINE.headers["channel"]), {}, "CDP numbers do not fit"),
    "only offsets": (LINE.without(*COORDINATES, "cdp"), {"shot_spacing_m": 50}, ""),
    "layout": (BARE, LAYOUT, ""),
    "layout by count": (BARE.without("record", "channel"), LAYOUT | {"channels": 16}, ""),
}


@pytest.mark.parametrize("fault", MENDED)
def test_faulty_headers_give_the_clean_line(tmp_path, clean, fault):
    shots, options, warning = MENDED[fault]
    line, said = prepared(shots.segy(tmp_path / "a"), **options)
    assert_same(line, clean, numbers=np.max(shots.headers["cdp"]) > 100 or "header_bytes" in options)
    assert warning in said if warning else not said


def bent(degrees):
    """A longer line on an arc, whose ends head this far from its chord."""
    shots = marine(80, 8, 10)
    source, radius = 50.0 * (shots.headers["record"] - 101), 2000 / np.radians(degrees)
    return placed(
        shots, *(radius * np.exp(1j * x / radius) for x in (source, source + shots.headers["offset"]))
    )


def swath():
    source = 50.0 * LINE.headers["record"] + 0j
    channel = LINE.headers["channel"] - 1
    return placed(LINE, source, source - 100 - 25 * (channel % 4) + 100j * (channel // 4)).without("offset")


@pytest.mark.parametrize(
    ("shots", "binary", "message"),
    [
        (BARE, {}, r"no offsets and no coordinates.*prepare\.geometry"),
        (LINE.without(*COORDINATES, "cdp"), {}, r"prepare\.shot_spacing_m"),
        (LINE.without(*COORDINATES, "record"), {}, r"prepare\.cmp_spacing_m"),
        (scaled(LINE, 0.5, ["offset"]), {}, r"prepare\.geometry"),
        (scaled(LINE, 3.28, ["offset"]), {3255: 0}, "--units"),
        (LINE.having(code=6), {}, r"prepare\.trace_codes"),
        (LINE.having(delay=30_000, scalt=1000), {}, r"prepare\.delay_ms"),
        (swath(), {}, "3D survey"),
    ],
)
def test_what_the_file_does_not_settle_is_refused(tmp_path, shots, binary, message):
    with pytest.raises(InputError, match=message):
        prepared(shots.segy(tmp_path / "a", binary=binary))


def test_a_gently_bent_line_keeps_its_cdps_and_true_offsets(tmp_path):
    shots = bent(20)
    line, said = prepared(shots.segy(tmp_path / "a"))
    assert "crooked" in said
    np.testing.assert_array_equal(line.survey.cdp[line.headers.cmp], np.sort(shots.headers["cdp"]))
    assert (line.survey.x.step, line.survey.max_offset) == pytest.approx((12.5, 275), rel=0.002)


@pytest.mark.parametrize("degrees", [40, 60])
@pytest.mark.parametrize("numbered", [True, False])
def test_a_crooked_line_is_binned_along_its_path(tmp_path, degrees, numbered):
    shots = bent(degrees) if numbered else bent(degrees).without("cdp")
    with collect() as notes:
        line = prepare_line(shots.segy(tmp_path / "a"))
    survey, radius = line.survey, 2000 / np.radians(degrees)
    assert (survey.x.size, survey.x.step) == pytest.approx((324, 12.5), rel=0.005)
    assert np.bincount(line.headers.cmp).max() == 2
    assert np.abs(np.hypot(survey.easting, survey.northing) - radius).max() < 6
    assert 0.3 < notes.figures["midpoint_scatter_rms_m"] < 2
    with pytest.raises(InputError, match=r"too crooked.*prepare\.max_bend_deg"):
        prepared(tmp_path / "a", max_bend_deg=25)


def shrunk(shots):
    """The line at a fiftieth of its size, near the origin, with offsets rounded as SEG-Y must."""
    moved = {name: 2 * (shots.headers[name] - np.min(shots.headers["s" + name[1]])) for name in COORDINATES}
    return scaled(shots.having(**moved, scalco=-10_000), 1 / 50, ["offset"])


@pytest.mark.parametrize(
    "shots", [LINE, LINE.without("cdp"), LINE.without("offset", "cdp"), bent(40), bent(40).without("cdp")]
)
def test_a_line_of_a_fiftieth_the_size_is_binned_the_same_and_written_true(tmp_path, shots):
    large, small = (prepared(each.segy(tmp_path / "a"))[0] for each in (shots, shrunk(shots)))
    np.testing.assert_array_equal(small.traces, large.traces)
    np.testing.assert_array_equal(small.headers.cmp, large.headers.cmp)
    np.testing.assert_array_equal(small.headers.shot, large.headers.shot)
    assert 50 * small.survey.x.step == pytest.approx(large.survey.x.step, rel=1e-4)
    np.testing.assert_allclose(50 * small.headers.offset, large.headers.offset, atol=0.03)
    write_line(tmp_path / "b", small, "Small")
    again = prepared(tmp_path / "b")[0]
    np.testing.assert_allclose(np.sort(again.headers.offset), np.sort(small.headers.offset), rtol=0.005)


@pytest.mark.parametrize("unit", [1, 0.3048, 10])
def test_cdp_numbers_that_are_distances_give_the_natural_bins(tmp_path, clean, unit):
    numbers = np.floor(12.5 * LINE.headers["cdp"] / unit)
    line, said = prepared(LINE.having(cdp=numbers).segy(tmp_path / "a"))
    assert_same(line, clean, numbers=False)
    assert (line.survey.cdp.tolist(), said) == (np.unique(numbers).tolist(), "")


def test_a_feathered_streamer_keeps_its_nominal_cdp_numbers_and_true_offsets(tmp_path):
    shots = marine(40, 120, 10)
    source = 50.0 * shots.headers["record"] + 0j
    line = prepared(
        placed(shots, source, source + shots.headers["offset"] * np.exp(0.25j)).segy(tmp_path / "a")
    )[0]
    assert (line.survey.x.step, line.survey.max_offset) == pytest.approx((12.5, 3075), rel=0.03)
    assert abs(line.survey.cdp[-1] - shots.headers["cdp"].max()) <= 2


def test_dead_auxiliary_and_unplaced_traces_are_dropped(tmp_path):
    data, number = LINE.data.copy(), np.arange(192)
    data[20], data[21], data[22, 5] = 0, np.nan, np.inf
    shots = scaled(replace(LINE, data=data), ~np.isin(number, (20, 30, 31)))
    line, said = prepared(
        shots.having(code=np.select([number == 30, number == 40], [2, 4], 1)).segy(tmp_path / "a")
    )
    assert (len(line), line.survey.x.size) == (187, 60)
    assert np.isfinite(line.traces).all()
    assert "NaN" in said and "no coordinates, first trace 32" in said


@pytest.mark.parametrize("delays", [[100], [-40, 0, 48], [-6, 7]])
def test_delays_put_an_event_at_its_true_time(tmp_path, delays):
    delay = np.resize(delays, 192)
    pulse = np.exp(-(((delay[:, None] / 1000 + 0.004 * np.arange(120) - 0.3) / 0.015) ** 2))
    line = prepared(replace(LINE, data=pulse).having(delay=delay).segy(tmp_path / "a"))[0]
    assert np.abs(line.traces - np.exp(-(((line.time.values - 0.3) / 0.015) ** 2))).max() < 0.005


def test_a_coarser_bin_keeps_the_files_numbers(tmp_path):
    line = prepared(LINE.segy(tmp_path / "a"), cmp_spacing_m=25)[0]
    assert (line.survey.x.step, *line.survey.cdp[:2], len(line)) == (25, 361, 363, 192)
    assert np.abs(line.headers.midpoint - line.survey.x.values[line.headers.cmp]).max() < 12.6


def test_a_split_layout_with_elevations_is_land(tmp_path):
    shots = BARE.having(
        selev=1500, gelev=1400 + 10 * LINE.headers["channel"], sdepth=80, scalel=-10, uphole=12
    )
    line = prepared(shots.segy(tmp_path / "a"), **LAYOUT | {"geometry": "split", "near_offset_m": 37.5})[0]
    headers = line.headers
    assert not line.survey.marine
    assert np.unique(headers.offset).tolist() == [*np.arange(-212.5, -30, 25), *np.arange(37.5, 213, 25)]
    assert (headers.source_elevation[0], headers.source_depth[0], headers.uphole_time[0]) == (150, 8, 0.012)
    write_line(tmp_path / "b", line, "Written again")
    again = prepared(tmp_path / "b")[0]
    assert_same(again, line)
    np.testing.assert_allclose(again.headers.receiver_elevation, headers.receiver_elevation)


def test_a_single_gather_and_a_stack_are_lines(tmp_path):
    gather = prepared(Shots(LINE.data[:9], {"cdp": 501, "offset": 100 * np.arange(9)}).segy(tmp_path / "a"))[
        0
    ]
    assert (gather.survey.cdp.tolist(), gather.headers.offset.tolist()) == ([501], list(range(0, 900, 100)))
    stacked = Shots(LINE.data[:9], {"cdp": 10 + 2 * np.arange(9), "cdpy": -20 * np.arange(9)})
    stack = prepared(stacked.segy(tmp_path / "b"))[0]
    assert (stack.survey.x.step, stack.survey.cdp[-1], stack.survey.max_offset) == (20, 26, 0)
    np.testing.assert_array_equal(stack.traces, stacked.data)


def test_a_line_on_disk_is_the_line_in_memory(tmp_path, clean):
    assert_same(prepare_line(LINE.segy(tmp_path / "a"), LineSettings(), tmp_path / "line.npy"), clean)


@read_or_refused(
    st.dictionaries(
        st.sampled_from(list(PLACES)), st.tuples(st.integers(0, 4), st.integers(0, 99)), max_size=4
    ),
    st.integers(1, 24),
    least=0.5,
    examples=150,
)
def test_any_headers_give_a_sound_line_or_a_message(tmp_path_factory, faults, count):
    shots = marine(4, 6, 20)[:count]
    for name, (kind, seed) in faults.items():
        noise = np.random.default_rng(seed).integers(0, 2 ** (8 * int(PLACES[name][1][1]) - 1), count)
        one_wrong = np.where(np.arange(count) == seed % count, noise, shots.headers.get(name, 0))
        shots = shots.having(**{name: (0, noise[0], noise, noise % 5, one_wrong)[kind]})
    line = prepared(shots.segy(tmp_path_factory.getbasetemp() / "faulty.sgy"))[0]
    assert (
        np.abs(line.headers.midpoint - line.survey.x.values[line.headers.cmp]).max()
        < 2 * line.survey.x.step + 1
    )
    assert (np.diff(line.headers.cmp) >= 0).all() and (np.diff(line.survey.cdp) > 0).all()


@pytest.mark.parametrize(
    ("name", "options", "expected", "warning"),
    [
        ("land_line.sgy", {}, (594, 65, 33.528, 2145.8, False), "contradicts the offsets"),
        ("viking_small.segy", {}, (480, 126, 12.5, 3237, True), "structure shows 600"),
        ("north_sea_cmp.sgy", {}, (128, 1, 12.5, 3275, True), "single CMP"),
        ("salt_stack.sgy", {}, (1000, 1000, 13.3333, 0, True), "stack"),
        ("gom_cdp_nmo.su", {"units": "feet"}, (92, 1, 26.67, 4874.5, True), "NMO"),
        ("Shot_sx4800.su", {"trace_codes": (1, 3)}, (98, 100, 12.5, 2625, True), "metres were assumed"),
        ("ozdata.18", {"units": "feet", "marine": False}, (120, 120, 12.4968, 3192.5, False), "more shots"),
    ],
)
def test_the_public_lines(shared, name, options, expected, warning):
    line, said = prepared(shared / "field" / "seismic" / name, **options)
    survey = line.survey
    assert (len(line), survey.x.size, survey.x.step, survey.max_offset, survey.marine) == pytest.approx(
        expected, rel=1e-4
    )
    assert warning in said
    assert ("NMO" in said) == (warning == "NMO")
