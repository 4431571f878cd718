"""Marine geometry as it comes: one fix a record, rounded fixes, and P1/90."""

import numpy as np
import pytest
from pyproj import Transformer

from tests.io.builder import Shots, marine
from tests.io.recorders import p190, p190_receivers
from tests.processing.preparation.test_line import COORDINATES, assert_same
from vtiflow._runtime import InputError, collect
from vtiflow.processing.preparation import LineSettings, prepare_line

LINE = marine(shots=30)
SOURCE, RECEIVER = ((LINE.headers[f"{end}x"] + 1j * LINE.headers[f"{end}y"]) / 100 for end in "sg")
BARE = LINE.without(*COORDINATES, "cdp")


def prepared(paths, stations=(), **options):
    with collect() as notes:
        line = prepare_line(paths, LineSettings(**options), stations=stations)
    return line, " ".join(notes.doubts)


def in_seconds(points, parts):
    """As whole ``parts`` of a second of arc."""
    degrees = Transformer.from_crs(32750, 4326, always_xy=True).transform(points.real, points.imag)
    return np.rint(3600 * parts * np.array(degrees))


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return prepared(LINE.segy(tmp_path_factory.mktemp("clean") / "line.sgy"))[0]


@pytest.mark.parametrize("in_both", [False, True])
@pytest.mark.parametrize("numbered", [False, True])
@pytest.mark.parametrize("sign", [1, -1])
def test_one_fix_a_record_and_offsets_place_a_streamer(tmp_path, clean, in_both, numbered, sign):
    stored = LINE.headers
    shots = LINE.having(gx=stored["sx"] * in_both, gy=stored["sy"] * in_both, offset=sign * stored["offset"])
    line, doubts = prepared(shots.having(cdp=stored["cdp"] * numbered).segy(tmp_path / "a"))
    assert_same(line, clean, numbers=numbered)
    np.testing.assert_allclose(line.survey.easting, clean.survey.easting, atol=0.1)
    assert not doubts


def test_one_fix_a_record_without_offsets_needs_the_spread(tmp_path, clean):
    path = LINE.without("gx", "gy", "offset", "cdp").segy(tmp_path / "a")
    with pytest.raises(InputError, match="one position for each record, and no offsets"):
        prepared(path)
    line, _ = prepared(path, geometry="end_on", receiver_spacing_m=25, near_offset_m=100)
    assert_same(line, clean, numbers=False)


def test_fixes_in_whole_seconds_of_arc_are_mended_by_the_offsets(tmp_path, clean):
    stored = dict(zip(COORDINATES, [*in_seconds(SOURCE, 1), *in_seconds(RECEIVER, 1)], strict=True))
    line, _ = prepared(BARE.having(**stored, scalco=1, counit=2).segy(tmp_path / "a"))
    rows, known = (np.lexsort((each.headers.channel, each.headers.record)) for each in (line, clean))
    np.testing.assert_allclose(line.headers.offset[rows], clean.headers.offset[known], atol=0.1)
    # The fixes themselves are out by up to 22 m.
    assert np.std(line.headers.source_x[rows] - clean.headers.source_x[known]) < 4
    assert line.survey.x.step == pytest.approx(12.5, abs=0.1)


@pytest.mark.parametrize(("parts", "pings_a_fix"), [(100, 1), (1000, 5)])
def test_pings_with_rounded_or_repeated_fixes_fill_every_bin(tmp_path, parts, pings_a_fix):
    ping = np.arange(200)
    east, north = in_seconds(SOURCE[0] + (ping - ping % pings_a_fix) * np.exp(0.5j), parts)
    stored = {"record": 1 + ping, "sx": east, "sy": north, "scalco": -parts, "counit": 2}
    line, _ = prepared(Shots(LINE.data[:200], stored).segy(tmp_path / "a"))
    assert line.headers.cmp.tolist() == ping.tolist()
    assert line.survey.x.step == pytest.approx(1, abs=0.01)


def test_offsets_that_disagree_with_the_coordinates_are_doubted(tmp_path):
    path = LINE.having(offset=LINE.headers["offset"] - 12).segy(tmp_path / "a")
    assert "offset header differs from the distance" in prepared(path)[1]
    assert not prepared(path, geometry="coordinates")[1]


def navigation(name="L1", kind="S", receivers=True, shots=range(30), first=101, unit=1.0):
    cards = [f"{'H0100SURVEY AREA':32}TEST", f"{'H2000GRID UNITS':32}{1 + (unit != 1)}{'':24}{unit:15.12f}"]
    for shot in shots:
        cards.append(p190(kind, name, first + shot, (SOURCE[16 * shot] - 9e6j) / unit, 80 + shot))
        cards += p190_receivers((RECEIVER[16 * shot :][:16] - 9e6j) / unit, 7) * receivers
    return "\n".join(cards) + "\n"


@pytest.mark.parametrize("unit", [1.0, 0.3048])
def test_p190_places_sources_and_receivers(tmp_path, saved, clean, unit):
    path = BARE.without("offset").segy(tmp_path / "a")
    line, doubts = prepared(path, [saved(navigation(unit=unit))])
    assert_same(line, clean, metres=0.2, numbers=False)
    assert (line.headers.receiver_elevation == -7).all() and not doubts
    assert line.survey.water_depth.max() == pytest.approx(80 + 28, abs=0.1)  # the last bin is a shot behind


def test_p190_of_some_shots_only_goes_by_shot_point_and_offset(tmp_path, saved, clean):
    path = BARE.having(ep=LINE.headers["record"] + 900).segy(tmp_path / "a")
    text = navigation("L0") + navigation(receivers=False, shots=[0, 10, 20, 29], first=1001)
    with pytest.raises(InputError, match=r"L0.*L1.*line_name"):
        prepared(path, [saved(text)])
    assert_same(prepared(path, [saved(text)], line_name="L1")[0], clean, metres=0.2, numbers=False)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (navigation(kind="V"), "not the source"),
        (navigation(shots=[0, 1, 1]), "shot point 102 has two"),
        (navigation().replace("   101 ", "   1o1 "), "line 3: in UKOOA P1/90, columns 20-25"),
    ],
    ids=len,
)
def test_faulty_p190_is_refused_by_name(tmp_path, saved, text, message):
    with pytest.raises(InputError, match=message):
        prepared(BARE.segy(tmp_path / "a"), [saved(text)])


@pytest.mark.parametrize(
    "name", [lambda n: f"Shot_{n}.sgy", lambda n: f"x{1000 + 50 * n}m.sgy", lambda n: f"{n // 4}_{n % 4}.sgy"]
)
def test_modelled_shots_lie_in_the_order_of_the_numbers_in_their_names(tmp_path, name):
    shots = [n for n in range(12) if n != 5 or "x" not in name(0)]
    paths = sorted((Shots(LINE.data[16 * n :][:16]).segy(tmp_path / name(n)) for n in shots), reverse=True)
    layout = {"geometry": "end_on", "shot_spacing_m": 50, "receiver_spacing_m": 25, "near_offset_m": 100}
    line, _ = prepared(paths, channels=16, **layout)
    nearest = np.flatnonzero(np.abs(line.headers.offset) == 100)
    np.testing.assert_array_equal(line.traces[nearest], LINE.data[16 * np.array(shots)])
    assert line.headers.source_x[nearest].tolist() == [50 * n for n in shots]
