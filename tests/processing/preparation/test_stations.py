import json

import numpy as np
import pytest
from hypothesis import given, strategies as st

from tests.io.builder import Shots
from tests.io.fuzzing import read_or_refused
from tests.io.recorders import node, seg2, segd, sps_point, sps_relation
from tests.io.test_seismic import seeded
from vtiflow._runtime import InputError, collect
from vtiflow.cli.inspect import inspect
from vtiflow.io.geometry.surveyed_headers import read_stations
from vtiflow.io.settings import StationSettings
from vtiflow.processing.preparation import LineSettings, prepare_line

SIGNAL, COMMON = np.random.default_rng(0).integers(-900, 900, (2, 4, 8, 40))
"""``[shot, channel, sample]``: what reverses with the blow, and what does not."""
RECEIVERS = "".join(f"receiver,{n},{2 * n},{100 + n / 10},\n" for n in range(1, 7))


def table(second_blow=-1):
    rows = (f"source,{n + 1},{1 + 2 * (n // 2)},100,{second_blow if n % 2 else 1}\n" for n in range(8))
    return "kind,number,x_m,elevation_m,polarity\n" + "".join(rows) + RECEIVERS


def prepared(paths, stations, **options):
    with collect() as notes:
        line = prepare_line(paths, LineSettings(**options), stations=stations)
    order = np.lexsort((line.headers.receiver_x, line.headers.shot))
    return line.traces[order], line.headers[order], line, " ".join(notes.warnings)


def blows(folder, common=1, write=seg2):
    """Eight files whose headers say nothing, in the order in which a shell lists them."""
    for number in range(8):
        data = (-1) ** number * SIGNAL[number // 2] + common * COMMON[number // 2]
        (folder / f"line3_{number + 1}.dat").write_bytes(write(data))
    return sorted(folder.glob("*.dat"), reverse=True)


@pytest.mark.parametrize("write", [seg2, segd])
@pytest.mark.parametrize(
    ("second_blow", "how", "expected"),
    [(-1, None, SIGNAL), (1, "subtract", SIGNAL), (-1, "subtract", SIGNAL), (1, None, COMMON)],
)
def test_blows_are_placed_and_summed_or_subtracted(tmp_path, write, second_blow, how, expected):
    (tmp_path / "s.csv").write_text(table(second_blow))
    traces, headers, line, said = prepared(
        blows(tmp_path, write=write), [tmp_path / "s.csv"], repeated_blows=how
    )
    np.testing.assert_array_equal(traces, 2 * expected[:, :6].reshape(24, 40))
    assert headers.source_x.tolist() == np.repeat([1, 3, 5, 7], 6).tolist()
    assert headers.receiver_x.tolist() == [2, 4, 6, 8, 10, 12] * 4
    np.testing.assert_allclose(headers.receiver_elevation, 100 + headers.receiver_x / 20)
    assert (line.survey.x.step, line.survey.marine, said) == (1, False, "")


def test_blows_that_cancel_are_doubted_and_blows_may_be_kept(tmp_path):
    (tmp_path / "s.csv").write_text(table(1))
    paths = blows(tmp_path, common=0.1)
    assert "cancel each other" in prepared(paths, [tmp_path / "s.csv"])[3]
    kept = prepared(paths, [tmp_path / "s.csv"], repeated_blows="keep", record_length_s=0.005)[0]
    assert kept.shape == (48, 21)


def test_records_and_stations_that_do_not_meet_are_named(tmp_path):
    (tmp_path / "s.csv").write_text(table().replace("source,8,", "source,18,"))
    said = prepared(blows(tmp_path), [tmp_path / "s.csv"])[3]
    assert "not list record 8 " in said and "lists record 18," in said
    (tmp_path / "s.csv").write_text(table().replace("receiver,", "receiver,10"))
    with pytest.raises(InputError, match=r"s\.csv places no trace.*first_receiver"):
        prepared(blows(tmp_path), [tmp_path / "s.csv"])


def test_a_rolling_spread_in_feet_in_two_tables(saved):
    sources = saved("Type;No;Easting (ft);Northing;First receiver\nS;5;0;10;101\nS;6;20,5;10;102\n", "s.txt")
    receivers = saved(
        "kind number x_ft y\n" + "".join(f"R {101 + n} {10 * n} 0\n" for n in range(4)), "r.txt"
    )
    stations = read_stations([sources, receivers], StationSettings(), 3)
    assert (stations.record.tolist(), stations.channel.tolist()) == ([5, 5, 5, 6, 6, 6], [1, 2, 3] * 2)
    assert stations.receivers["x"][stations.receiver] / 3.048 == pytest.approx([0, 1, 2, 1, 2, 3])
    assert (stations.sources["x"][1], stations.sources["y"][1]) == pytest.approx((6.2484, 3.048))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table().replace("source,2,", "source,1,"), "line 3: source 1 is listed twice"),
        (table().replace("source,2,", "sauce,2,"), "line 3: the kind is 'sauce'"),
        (table().replace("source,2,", "source,2.5,"), "line 3: number is 2.5"),
        (table(2), "line 3: polarity is 2"),
        (table().replace("100.2", ""), "line 11: elevation_m is empty"),
        (table().replace(RECEIVERS, ""), "no row's kind is receiver"),
    ],
)
def test_a_faulty_table_is_refused_at_its_line(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_stations([saved(text)], StationSettings(), 8)


def sps(revision, header=""):
    """Three shots into a split spread of eight that rolls on by two stations."""
    heading = 0.6 + 0.8j
    sources = [
        sps_point(revision, "S", 104 + 2 * n, 5e5 + 4e6j + (70 + 40 * n) * heading, 210, -20, 9.5, 12, 150)
        for n in range(3)
    ]
    receivers = [
        sps_point(revision, "R", 101 + n, 5e5 + 4e6j + 20 * n * heading, 200 + n, -28, datum=150)
        for n in range(12)
    ]
    relations = [
        sps_relation(
            revision, 31 + n, 104 + 2 * n, (first, first + 3), (100 + 2 * n + first, 103 + 2 * n + first)
        )
        for n in range(3)
        for first in (1, 5)
    ]
    return [header + "\n".join(cards) + "\n" for cards in (sources, receivers, relations)]


@pytest.mark.parametrize("revision", ["0", "2.1"])
@pytest.mark.parametrize("together", [False, True])
def test_sps_places_segy_that_has_no_geometry(tmp_path, saved, revision, together):
    texts = sps(revision, f"{'H18 Projection type':32}UTM;\n{'H19 Projection zone':32}31N;\n")
    paths = [saved(text, f"sps{n}") for n, text in enumerate(["".join(texts)] if together else texts)]
    record, channel = np.divmod(np.arange(24), 8)
    shots = Shots(SIGNAL[:3].reshape(24, 40), {"record": 31 + record, "channel": 1 + channel})
    traces, headers, line, _ = prepared(shots.segy(tmp_path / "a"), paths)
    np.testing.assert_array_equal(traces, shots.data)
    np.testing.assert_allclose(headers.offset, 20 * channel - 70, atol=1e-3)
    np.testing.assert_array_equal(headers.receiver_elevation, 200 + 2 * record + channel)
    assert (headers.source_depth[0], headers.uphole_time[0], line.survey.coordinate_system) == (
        9.5,
        0.012,
        "UTM, 31N",
    )
    assert line.survey.shot_point_at(headers.source_x[::8]) == pytest.approx([104, 106, 108])
    traces, headers, *_ = prepared(tmp_path / "a", paths, header_statics="apply")
    np.testing.assert_array_equal(traces[:, :-12], shots.data[:, 12:])
    assert (headers.receiver_elevation == 150).all() and not headers.source_depth.any()


@seeded
@given(
    st.sampled_from(["0", "2.1", "table"]),
    st.lists(
        st.tuples(st.integers(-99_999, 9_999_999), st.integers(0, 99_999_999), st.integers(-999, 9999)),
        min_size=3,
        max_size=9,
    ),
    st.integers(1, 9000),
)
def test_any_survey_reads_back(saved, form, tenths, first):
    source, *receivers = np.array(tenths) / 10
    count = len(receivers)
    if form == "table":
        cards = ["kind,number,x,y,z,first_receiver", f"S,17,{','.join(map(str, source))},{first}"]
        cards += [f"R,{first + n},{x},{y},{z}," for n, (x, y, z) in enumerate(receivers)][::-1]
    else:
        cards = [sps_point(form, "S", 5, complex(*source[:2]), source[2])]
        cards += [sps_point(form, "R", first + n, x + 1j * y, z) for n, (x, y, z) in enumerate(receivers)][
            ::-1
        ]
        cards += [sps_relation(form, 17, 5, (1, count), (first, first + count - 1))]
    stations = read_stations([saved("\n".join(cards))], StationSettings(), count)
    assert (stations.record + 1j * stations.channel).tolist() == [17 + 1j * (n + 1) for n in range(count)]
    for points, rows, known in (
        (stations.sources, stations.source, [source] * count),
        (stations.receivers, stations.receiver, receivers),
    ):
        np.testing.assert_allclose(
            np.transpose([points.get(key, 0 * points["x"])[rows] for key in ("x", "y", "elevation")]), known
        )


@pytest.mark.parametrize("code", ["H20 ", "H200"])
@pytest.mark.parametrize(
    ("vertical", "units", "height", "doubts"),
    [("NAVD88", None, 200, 1), ("NAVD88", "feet", 60.96, 0), ("NAVD88, feet", None, 60.96, 0)],
)
def test_sps_in_feet_is_converted(saved, code, vertical, units, height, doubts):
    header = f"{code}{'Description of grid units':28}US survey feet;\n{'H17 Vertical datum':32}{vertical};\n"
    with collect() as notes:
        stations = read_stations([saved("".join(sps("2.1", header)))], StationSettings(units=units), 0)
    assert stations.receivers["y"][0] == pytest.approx(4e6 * 1200 / 3937, abs=0.01)
    assert (stations.receivers["elevation"][0], len(notes.doubts)) == (pytest.approx(height), doubts)


def test_sps_kills_points_and_its_blanks_are_not_heights(tmp_path, saved):
    sources, receivers, relations = sps("2.1")
    cards = receivers.replace(" 205.0", " " * 6).split("\n")
    cards[3] = cards[3].replace("G1", "KL")
    record, channel = np.divmod(np.arange(24), 8)
    stated = {"record": 31 + record, "channel": 1 + channel, "selev": 207}
    path = Shots(SIGNAL[:3].reshape(24, 40), stated).segy(tmp_path / "a")
    text = sources.replace(" 210.0", " " * 6) + "\n".join(cards) + relations
    headers, station = prepared(path, [saved(text)])[1], 2 * record + channel
    np.testing.assert_allclose(headers.receiver_elevation, 200 + station[station != 3])
    assert (headers.source_elevation == 207).all()


def test_stations_that_contradict_the_headers_offsets_are_doubted(tmp_path, saved):
    record, channel = np.divmod(np.arange(24), 8)
    shots = Shots(SIGNAL[:3].reshape(24, 40), {"record": 31 + record, "channel": 1 + channel})
    paths = [saved("".join(sps("2.1")))]
    assert not prepared(shots.having(offset=20 * channel - 70).segy(tmp_path / "a"), paths)[3]
    wrong = shots.having(offset=20 * channel - 30).segy(tmp_path / "a")
    assert "other offsets than their headers" in prepared(wrong, paths)[3]
    assert not prepared(wrong, paths, header_bytes={"offset": 0})[3]


@pytest.mark.parametrize(
    ("heading", "refused"),
    [("Northing UTM (m),Elevation (masl)", None), ("Hochwert,elevation", "Hochwert"), ("y,Z RTK", "Z RTK")],
)
def test_no_column_of_a_station_table_is_lost(saved, heading, refused):
    path = saved(f"kind,number,x,{heading}\nS,1,0,5,100\nR,1,10,15,101\n")
    if refused:
        with pytest.raises(InputError, match=refused):
            read_stations([path], StationSettings(), 1)
    else:
        receivers = read_stations([path], StationSettings(), 1).receivers
        assert (receivers["y"][0], receivers["elevation"][0]) == (15, 101)


@pytest.mark.parametrize("shot_points", [False, True])
def test_receiver_gathers_from_nodes_give_the_line_of_the_shot_records(tmp_path, saved, shot_points):
    cards = [sps_point("2.1", "S", 201 + n, 5e5 + 4e6j + 10 + 20 * n) for n in range(4)]
    cards += [sps_point("2.1", "R", 101 + n, 5e5 + 4e6j + 20 * n) for n in range(8)]
    cards += [sps_relation("2.1", 31 + n, 201 + n, (1, 8), (101, 108)) for n in range(4)]
    shots = np.array([3, 0, 2] if shot_points else [0, 1, 2, 3])
    paths = [
        saved(node(SIGNAL[shots, n], 101 + n, (201 + shots) * shot_points), f"node{8 - n}") for n in range(8)
    ]
    traces, headers, *_ = prepared(paths, [saved("\n".join(cards))])
    np.testing.assert_array_equal(traces, SIGNAL[np.sort(shots)].reshape(-1, 40))
    np.testing.assert_allclose(headers.offset, (20 * (np.arange(8) - np.sort(shots)[:, None]) - 10).ravel())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda s, r, x: s + r, "no SPS relations"),
        (lambda s, r, x: s[81:] + r + x, "line 15: source point 104 .* no S record"),
        (lambda s, r, x: s + r[81:] + x, "line 15: its 4 channels do not match"),
        (lambda s, r, x: s + r + x + x, "line 22: channel 1 of record 31 is related twice"),
        (lambda s, r, x: s.replace("210.0", "21O.0") + r + x, "line 1: columns 66-71"),
        (lambda s, r, x: s + s.replace(" 5000", " 6000") + r + x, "line 4: point 104 is listed twice"),
    ],
)
def test_faulty_sps_is_refused_at_its_line(saved, change, message):
    with pytest.raises(InputError, match=message):
        read_stations([saved(change(*sps("2.1")))], StationSettings(), 0)


@read_or_refused(
    st.sampled_from([table(), "".join(sps("0")), "".join(sps("2.1"))]),
    st.dictionaries(st.integers(0, 1700), st.sampled_from("019-. ,\nSRXe"), max_size=3),
    least=0.05,
)
def test_damaged_stations_are_read_whole_or_refused(saved, text, changes):
    changes = {at % len(text): letter for at, letter in changes.items()}
    stations = read_stations(
        [saved("".join(changes.get(*entry) for entry in enumerate(text)))], StationSettings(), 8
    )
    assert len(np.unique(stations.record + 1j * stations.channel)) == len(stations.record)
    assert np.isfinite(
        stations.sources["x"][stations.source] + stations.receivers["y"][stations.receiver]
    ).all()


def test_inspect_draws_the_map_and_the_fold_of_sps_alone(tmp_path, saved, capsys):
    path = saved("".join(sps("0")), "line.sps")
    inspect([path], as_json=True, figure=tmp_path / "map.png")
    found = json.loads(capsys.readouterr().out)
    assert found["fold"] == [1] * 4 + [2] * 8 + [1] * 4
    assert (found["map"]["sources"][0], len(found["map"]["receivers"])) == ([500_042, 4_000_056], 12)
    assert (tmp_path / "map.png").read_bytes().startswith(b"\x89PNG")
    inspect([path])
    drawn = capsys.readouterr().out.partition("* sources\n")[2]
    assert drawn.partition("Fold, 0 to 2")[0].count("*") == 3 and "\n      ########\n" in drawn


@pytest.mark.parametrize(("name", "pattern"), [("Line_001", "Line_001.?PS"), ("l2", "l2?all.txt")])
def test_the_public_sps(shared, name, pattern):
    folder = shared / "field" / "recorders"
    expected = json.loads((folder / "expected.json").read_text())[f"sps/{name}"]
    stations = read_stations(sorted((folder / "sps").glob(pattern)), StationSettings(), 0)
    assert len(stations.record) == expected["traces"]
    for kind, points in (("source", stations.sources), ("receiver", stations.receivers)):
        assert len(points["x"]) == expected[f"{kind}s"]
        for at, known in zip((0, -1), expected[f"first_last_{kind}"], strict=True):
            assert [points[key][at] for key in ("point", "x", "y", "elevation")] == [
                known[key] for key in ("point", "x", "y", "z")
            ]
