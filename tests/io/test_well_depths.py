"""One hole, described in every way, gives the same depths below sea level and the same places."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from tests.io.fuzzing import read_or_refused
from vtiflow._runtime import InputError, collect
from vtiflow.io import WellFileSettings
from vtiflow.io.wells import read_well
from vtiflow.io.wells.deviation import minimum_curvature
from vtiflow.wells import time_to_sea_level

seeded = settings(derandomize=True, deadline=None, max_examples=60, database=None)
KICK_OFF, RADIUS, SPEED = 400.0, 2000.0, 2500.0
MD = np.arange(100.0, 2001, 50)
TOPS = np.array([300.0, 900, 1700])
LINE_AZIMUTH = np.degrees(np.arctan2(0.6, 0.8))


def hole(md):
    """TVD, reach and inclination in degrees of a hole that builds along a circle."""
    angle = np.maximum(md - KICK_OFF, 0) / RADIUS
    return np.minimum(md, KICK_OFF) + RADIUS * np.sin(angle), RADIUS * (1 - np.cos(angle)), np.degrees(angle)


def table(heading, *columns, mark=","):
    cells = ((v if isinstance(v, str) else f"{v:.4f}" for v in row) for row in zip(*columns, strict=True))
    return heading + "\n" + "".join(mark.join(row) + "\n" for row in cells)


def las(depth, index="DEPT.M", header=""):
    return table(
        f"~V\nVERS. 2.0 :\n~W\n{header}\n~C\n{index} :\nDT.US/M :\n~A", depth, 400 + 0 * depth, mark=" "
    )


def listing(azimuth=LINE_AZIMUTH):
    return table("MD (m),Inc (deg),Azi (deg)", MD, hole(MD)[2], azimuth + 0 * MD)


@pytest.fixture(scope="session")
def read(saved, survey):
    def read_texts(shots="", tops="", log="", deviation="", line=survey, name="w", **given):
        texts = {"shots.csv": shots, "tops.csv": tops, "log.las": log, "path.csv": deviation}
        *paths, path = (saved(text, file) if text else None for file, text in texts.items())
        return read_well(name, 5000, *paths, WellFileSettings(**given), deviation=path, survey=line)

    return read_texts


def column(kind, md, elevation):
    tvd = hole(md)[0]
    return {"md": md, "tvd": tvd, "ss": tvd - elevation, "up": elevation - tvd}[kind]


HEADINGS = [
    ("MD (m)", "md", 1), ("Top MD (m)", "md", 1), ("Depth (m MD)", "md", 1), ("MD (ftKB)", "md", 0.3048),
    ("mMDRT", "md", 1), ("Depth (mBRT)", "md", 1), ("Measured Depth [ft]", "md", 0.3048),
    ("TVDKB (m)", "tvd", 1), ("TVD (ft RT)", "tvd", 0.3048), ("TVD (m)", "tvd", 1),
    ("TVDSS (m)", "ss", 1), ("Depth (m TVDSS)", "ss", 1), ("Top TVDSS_ft", "ss", 0.3048),
    ("TVD (mSS)", "ss", 1), ("Z (m)", "up", 1), ("Elevation (m)", "up", 1),
    ("Subsea (ft)", "up", 0.3048),
]  # fmt: skip


@settings(seeded, max_examples=80)
@given(
    st.lists(st.sampled_from(HEADINGS), min_size=1, max_size=2, unique_by=lambda heading: heading[1]),
    st.lists(st.sampled_from(HEADINGS), min_size=1, max_size=2, unique_by=lambda heading: heading[1]),
    st.sampled_from([25, 600, 1400, 2600]),
)
def test_any_columns_at_any_elevation_give_the_same_well(read, of_shots, of_tops, elevation):
    def text(headings, other, md, values):
        columns = [column(kind, md, elevation) / size for _, kind, size in headings]
        return table(",".join([other, *(name for name, *_ in headings)]), values, *columns)

    shots, tops = text(of_shots, "OWT (s)", MD, hole(MD)[0] / SPEED), text(of_tops, "Formation", TOPS, "ABC")
    well = read(shots, tops, las(MD), listing(), well_elevation_m=elevation, checkshot_datum_m=elevation)
    for found in (well.checkshot_depth, well.log_depth):
        np.testing.assert_allclose(found, column("ss", MD, elevation), atol=0.02)
    np.testing.assert_allclose([well.tops[name] for name in "ABC"], column("ss", TOPS, elevation), atol=0.02)
    # The seismic velocity given here is wrong, and must not be needed for a datum within the survey.
    from_datum = well.checkshot_time + time_to_sea_level(well, elevation - 10, 999.0)
    np.testing.assert_allclose(from_datum, (hole(MD)[0] - 10) / SPEED, atol=1e-4)


@pytest.mark.parametrize("stated", [{}, {"well_elevation_m": 32}])
@pytest.mark.parametrize("beside", ["ss", "up"])
@pytest.mark.parametrize(("heading", "kind"), [("MD (m)", "md"), ("TVDKB (m)", "tvd")])
def test_check_shots_with_two_depths_give_the_deviation_and_the_height(read, stated, beside, heading, kind):
    name = {"ss": "TVDSS (m)", "up": "Z (m)"}[beside]
    shots = table(f"MD (m),{name},OWT (s)", MD, column(beside, MD, 32), column("ss", MD, 32) / SPEED)
    well = read(shots, table(f"Top,{heading}", "ABC", column(kind, TOPS, 32)), **stated)
    np.testing.assert_allclose(list(well.tops.values()), column("ss", TOPS, 32), atol=0.01)


def test_tvd_that_starts_equal_to_md_is_below_the_rig(read):
    shots = table("MD (m),TVD (m),OWT (s)", MD, hole(MD)[0], column("ss", MD, 32) / SPEED)
    with pytest.raises(InputError, match=r"prepare\.well_elevation_m"):
        read(shots)
    for titled, log in (("KB elevation: 32 m\n", ""), ("", las(MD, header="EKB.M 32 :"))):
        np.testing.assert_allclose(
            read(titled + shots, log=log).checkshot_depth, column("ss", MD, 32), atol=0.01
        )


@pytest.mark.parametrize(
    ("text", "given", "depths", "doubted"),
    [
        ("Top,MD (m),TVDSS (m)\nA,100,-700\nB,950,150\n", {}, [-700, 150], False),
        ("Top,TVDSS (m)\nA,-700\nB,150\n", {}, [-700, 150], True),
        ("Top,TVDSS (m)\nA,-700\nB,-1500\n", {}, [700, 1500], False),
        ("Top,TVDSS (m)\nA,-700\nB,-300\n", {"well_elevation_m": 800}, [-700, -300], True),
        ("Top,TVDSS (m)\nB,-1500\nA,-700\n", {"well_elevation_m": 30}, [700, 1500], False),
        ("Top,Elevation (m)\nA,700\nB,300\n", {}, [-700, -300], False),
        ("Top,MD (m),Elevation (m),KB (m)\nA,100,800,800\nB,950,800,800\n", {}, [-700, 150], False),
    ],
)
def test_which_way_tops_count(read, text, given, depths, doubted):
    with collect() as notes:
        well = read(tops=text, **given)
    assert [well.tops["A"], well.tops["B"]] == depths
    assert bool(notes.warnings) == doubted


def test_each_file_is_measured_from_its_own_point(read):
    log = las(MD, header="LMF. DF :\nEKB.M 41 :\nEDF.M 32 :\nEGL.M 28 :")
    for heading, top in (("MD (mKB)", 459), ("MD (m)", 468), ("Depth (m bgl)", 472)):
        well = read(tops=f"Top,{heading}\nA,500\n", log=log)
        assert (well.log_depth[0], well.tops["A"]) == (68, top)
    assert read(log=log, well_elevation_m=41).log_depth[0] == 68
    assert read(log=log, well_elevation_m=50).log_depth[0] == 50


def test_a_height_of_zero_is_a_height(read):
    assert read(tops="Top,MD (m)\nA,500\n", log=las(MD, header="EKB.M 0 :")).tops == {"A": 500}


def test_a_log_against_tvd_is_not_corrected_again(read):
    well = read(log=las(hole(MD)[0], "TVD.M", "EKB.M 32 :"), deviation=listing())
    np.testing.assert_allclose(well.log_depth, column("ss", MD, 32), atol=0.01)


def test_a_log_with_a_curve_of_tvdss_gives_the_deviation(read):
    head = "~V\nVERS. 2.0 :\n~C\nDEPT.M :\nSSTVD.M :\nDT.US/M :\n~A"
    well = read(
        tops="Top,MD (m)\nA,1700\n", log=table(head, MD, column("ss", MD, 32), 400 + 0 * MD, mark=" ")
    )
    assert well.tops["A"] == pytest.approx(column("ss", 1700, 32), abs=0.01)


def test_a_log_ends_where_the_hole_levels_out(read):
    with collect() as notes:
        well = read(log=las(MD), deviation="MD (m),Inc\n0,0\n1000,90\n2000,92\n", well_elevation_m=0)
    assert well.log_depth[-1] == pytest.approx(2000 / np.pi, abs=0.01)
    assert "runs level" in notes.warnings[0]


@pytest.mark.parametrize("start", [0, 900])
def test_times_on_high_ground_start_where_the_velocities_say(read, start):
    depth = np.array([200.0, 500, 900])
    with collect() as notes:
        well = read(table("MD (m),TVDSS (m),OWT (s)", depth + 900, depth, (depth + start) / SPEED))
    np.testing.assert_allclose(well.checkshot_time, depth / SPEED)
    assert "checkshot_datum_m" in notes.warnings[0]


def test_petrel_times_that_change_sign_at_sea_level(read):
    depth = np.array([-800.0, -400, 100, 300])
    well = read(table("MD (m),Z (m),TWT (ms)", depth + 900, -depth, -2000 * depth / SPEED))
    np.testing.assert_allclose([well.checkshot_depth, well.checkshot_time], [depth, depth / SPEED])


def surveys():
    md = np.r_[0, MD]
    tvd, reach, inclination = hole(md)
    east, north, azimuth = 0.6 * reach, 0.8 * reach, LINE_AZIMUTH + 0 * md
    x, y = 515_000 + east, 9_314_000 + north
    petrel = (
        "# WELL TRACE FROM PETREL\n# WELL NAME:  A-1\n# WELL HEAD X-COORDINATE: 515000.0 (m)\n"
        "# WELL DATUM (KB, Kelly bushing, from MSL): {:.4f} ({unit})\n"
        "# MD AND TVD ARE REFERENCED (=0) AT WELL DATUM AND INCREASE DOWNWARDS\n"
        "# DEPTH (Z, tvd_z) GIVEN IN {unit}-UNITS\n#=====\n"
        "   MD    X    Y    Z    TVD    DX    DY    AZIM    INCL    DLS\n#====="
    )
    for unit, size in (("m", 1), ("ft", 0.3048)):
        lengths = md / size, x, y, (32 - tvd) / size, tvd / size, east, north
        yield table(petrel.format(32 / size, unit=unit), *lengths, azimuth, inclination, 0 * md, mark=" ")
    yield listing()
    yield table("", md, inclination, azimuth, mark="\t")
    yield table("", x, y, tvd - 32, md, mark="\t")
    yield table("Depth,Inclination,Azimuth\nft,deg,deg", md / 0.3048, inclination, azimuth)
    yield table("MD_ft,TVD_ft,N/S,E/W", *np.array([md, tvd, north, east]) / 0.3048)


@pytest.mark.parametrize("text", list(surveys()), ids=range(7))
def test_each_form_of_survey_places_the_hole(read, text):
    stated = {} if "PETREL" in text else {"well_elevation_m": 32}
    well = read(tops=table("Top,MD (m)", "ABC", TOPS), deviation=text, **stated)
    depth = np.array(list(well.tops.values()))
    np.testing.assert_allclose(
        [depth, well.x_at(depth)], [column("ss", TOPS, 32), 5000 + hole(TOPS)[1]], atol=0.1
    )


def test_a_hole_across_the_line_is_named(read):
    with collect() as notes:
        well = read(log=las(MD), deviation=listing(LINE_AZIMUTH + 120), well_elevation_m=0)
    assert well.path_x[-1] == pytest.approx(5000 - hole(2000)[1] / 2, abs=0.1)
    assert "525 m to the side" in notes.warnings[0]


def test_a_line_without_a_map_needs_its_azimuth(read, survey):
    files = {"log": las(MD), "deviation": listing(200), "well_elevation_m": 0}
    line = replace(survey, easting=survey.x.values, northing=0 * survey.northing)
    with collect() as notes:
        assert read(**files, line=line).x_at(1500) == 5000
    assert "line_azimuth_deg" in notes.warnings[0]
    assert read(**files, line=line, line_azimuth_deg=20).path_x[-1] == pytest.approx(
        5000 - hole(2000)[1], abs=0.1
    )


@seeded
@given(st.lists(st.tuples(st.floats(5, 300), st.floats(0, 1.5), st.floats(0, 6.28)), min_size=1, max_size=6))
def test_minimum_curvature_meets_its_closed_form(stations):
    length, inclination, azimuth = np.array([(0, 0, 0), *stations]).T
    along = length.cumsum()
    way = np.array(
        [np.sin(inclination) * np.sin(azimuth), np.sin(inclination) * np.cos(azimuth), np.cos(inclination)]
    )
    dogleg = np.arccos(np.clip((way[:, 1:] * way[:, :-1]).sum(0), -1, 1)) + 1e-9
    east, north, down = ((way[:, 1:] + way[:, :-1]) * length[1:] * np.tan(dogleg / 2) / dogleg).sum(1)
    found = minimum_curvature(along, inclination, azimuth, np.union1d(along, np.linspace(0, along[-1], 2001)))
    assert (found[0][-1], found[1][-1]) == pytest.approx((down, east + 1j * north), abs=0.02)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("md_m,azimuth\n0,10\n500,10\n", "inclinations or vertical depths"),
        ("md_m,inc,azi\n0,0,0\n500,210,12\n", "line 3: an inclination of 210"),
        ("md_m,inc,azi\n0,0,0\n500,5,12\n300,8,40\n", "line 4: the measured depth goes back"),
        ("well,md_m,inc\nA,0,0\nA,500,5\nB,0,0\nB,400,1\n", "2 wells: A, B"),
    ],
)
def test_a_survey_that_cannot_be_used_says_why(read, text, message):
    with pytest.raises(InputError, match=message):
        read(log=las(MD), deviation=text)


@read_or_refused(
    st.sampled_from(["shots", "tops", "deviation"]),
    st.lists(
        st.sampled_from(["MD", "TVD", "TVDSS", "Z", "depth_m", "Inc", "Azi", "X", "Y"]),
        min_size=1,
        max_size=4,
        unique=True,
    ),
    st.lists(
        st.lists(st.sampled_from(["", "0", "20", "-40", "600", "1500", "-900"]), min_size=5, max_size=5),
        min_size=1,
        max_size=4,
    ),
    st.sampled_from([None, 30, 1000]),
    least=0.1,
)
def test_any_table_gives_a_sound_well_or_a_message(read, kind, headings, rows, elevation):
    lines = [
        ["top", "owt_ms", *headings],
        *([f"t{n}", *row[: len(headings) + 1]] for n, row in enumerate(rows)),
    ]
    well = read(**{kind: "\n".join(map(",".join, lines))}, log=las(MD), well_elevation_m=elevation)
    for values in (well.checkshot_depth, well.checkshot_time, well.log_depth, well.path_depth):
        assert (np.diff(values) > 0).all()
    assert np.isfinite([*well.tops.values(), *well.path_x, *well.checkshot_time, *well.log_depth]).all()
