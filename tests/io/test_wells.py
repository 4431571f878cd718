import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from vtiflow._runtime import InputError, collect
from vtiflow.io import WellFileSettings
from vtiflow.io.wells import read_well

seeded = settings(derandomize=True, deadline=None, max_examples=50, database=None)
DEPTH, TIME = np.array([400.0, 800, 1200, 1600]), np.array([0.25, 0.46, 0.63, 0.78])


def table(heading, *columns):
    return (
        heading
        + "\n"
        + "".join(",".join(f"{v:.6f}" for v in row) + "\n" for row in zip(*columns, strict=True))
    )


def las(depth, sonic, depth_unit="M", sonic_unit="US/M", well="", newline="\n"):
    head = (
        f"~Version\nVERS. 2.0 :\nWRAP. NO :\n~Well\nNULL. -999.25 :\n{well}\n~Curve\nDEPT.{depth_unit} "
        f":\nDT.{sonic_unit} :\n~A\n"
    )
    return (head + "".join(f"{a:.5f} {b:.5f}\n" for a, b in zip(depth, sonic, strict=True))).replace(
        "\n", newline
    )


@seeded
@given(
    st.sampled_from([("depth_m", 1), ("TVDSS (ft)", 0.3048), ("Z [m]", -1)]),
    st.sampled_from([("owt_ms", 1000), ("TWT (s)", 2), ("Two-way time", 2000), ("OWT", 1)]),
    st.permutations(range(4)),
)
def test_check_shots_in_any_unit_and_order(saved, depth, time, order):
    path = saved(table(f"{time[0]},{depth[0]}", TIME[order] * time[1], DEPTH[order] / depth[1]))
    well = read_well("w", 0, path)
    np.testing.assert_allclose([well.checkshot_depth, well.checkshot_time], [DEPTH, TIME])


def test_unlabelled_times_are_decided_only_if_one_reading_fits(saved):
    np.testing.assert_allclose(read_well("w", 0, saved(table("", DEPTH, 2 * TIME))).checkshot_time, TIME)
    path = saved(table("depth_m,time_s", DEPTH, TIME))
    with pytest.raises(InputError, match=r"one-way.*two-way.*prepare\.checkshot_times"):
        read_well("w", 0, path)
    well = read_well("w", 0, path, settings=WellFileSettings(checkshot_times="one_way"))
    np.testing.assert_allclose(well.checkshot_time, TIME)


def test_a_mistyped_level_is_named_and_left_out(saved):
    with collect() as notes:
        well = read_well("w", 0, saved(table("depth_m,owt_s", DEPTH, [0.25, 4.6, 0.63, 0.78])))
    assert well.checkshot_depth.tolist() == [400, 1200, 1600]
    assert "line 3" in notes.warnings[0]


def test_measured_depths_need_their_datum(saved):
    tops = saved("Formation,MD (m)\nB,925\nA,525\n", "tops")
    with pytest.raises(InputError, match=r"prepare\.well_elevation_m"):
        read_well("w", 0, tops=tops)
    well = read_well("w", 0, tops=tops, sonic=saved(las(DEPTH, [400] * 4, well="EKB.FT 100 :"), "a.las"))
    assert list(well.tops.items()) == [("A", pytest.approx(494.52)), ("B", pytest.approx(894.52))]
    np.testing.assert_allclose(well.log_depth, DEPTH - 30.48)


def test_a_land_well_without_a_level_above_the_sea_is_timed_from_its_head(saved):
    path = saved(table("md_m,owt_s", [200, 1000], [0.1, 0.5]))
    well = read_well("w", 0, path, settings=WellFileSettings(well_elevation_m=100))
    np.testing.assert_allclose([well.checkshot_depth, well.checkshot_time], [[100, 900], [0.05, 0.45]])


def test_a_land_well_is_timed_from_sea_level(saved):
    path = saved(table("md_m,owt_s", [0, 200, 1000], [0, 0.1, 0.5]))
    well = read_well("w", 0, path, settings=WellFileSettings(well_elevation_m=100))
    np.testing.assert_allclose(
        [well.checkshot_depth, well.checkshot_time], [[-100, 100, 900], [-0.05, 0.05, 0.45]]
    )


@seeded
@given(
    st.sampled_from([("M", 1), ("FT", 0.3048), ("f", 0.3048)]),
    st.sampled_from(
        [("US/M", 1), ("us/ft", 0.3048), ("µs/ft", 0.3048), ("USEC/F", 0.3048), ("", 0.3048), ("", 1)]
    ),
    st.sampled_from([1, -1]),
    st.sampled_from(["utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n"]),
)
def test_logs_in_any_unit_direction_and_encoding(saved, depth, sonic, direction, encoding, newline):
    values = np.array([500 * sonic[1], -999.25, 400 * sonic[1], 300 * sonic[1]])
    text = las(DEPTH[::direction] / depth[1], values[::direction], depth[0], sonic[0], newline=newline)
    well = read_well("w", 0, sonic=saved(text, "a.las", encoding))
    np.testing.assert_allclose([well.log_depth, well.sonic_slowness], [DEPTH, [5e-4, np.nan, 4e-4, 3e-4]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("depth,dt\n1,2\n", "not a LAS"),
        (las(DEPTH, [170] * 4, sonic_unit=""), "sonic_units"),
        (las([], []), "no data"),
    ],
    ids=["table", "unit", "empty"],
)
def test_a_log_that_cannot_be_used_says_why(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_well("w", 0, sonic=saved(text, "a.las"))


def test_the_public_wells(shared):
    folder = shared / "field" / "wells"
    boreas = read_well("b", 0, folder / "Boreas1_vel.txt", None, folder / "Boreas1Decim.las")
    assert boreas.checkshot_depth[[0, 1, -1]] == pytest.approx([486, 501.2, 5089.8])
    assert boreas.checkshot_time[[0, 1, -1]] == pytest.approx([0.3201, 0.3277, 1.6466])
    assert boreas.log_depth[0] == pytest.approx(200 - 21.1)
    assert np.nanmin(boreas.sonic_slowness) == pytest.approx(44.1051e-6 / 0.3048)
    f02 = read_well("f", 0, *(folder / f"F02-1_{name}" for name in ("TD.txt", "markers.txt", "logs.las")))
    assert (f02.checkshot_depth[-1], f02.checkshot_time[-1]) == pytest.approx((3120, 1.617))
    assert (f02.tops["Truncation 1"], f02.log_depth[0]) == pytest.approx((995.42, 18))
    for name in ("comma_decimal_mark.las", "encodings_cp1252.las"):
        well = read_well("w", 0, sonic=folder / name)
        assert (well.log_depth[0], well.sonic_slowness[0], well.density[0]) == pytest.approx(
            (1669.75, 123.45e-6, 2550)
        )
    for name in ("autodepthindex_FT.las", "sample_2.0_wrapped.las"):
        with pytest.raises(InputError, match="no sonic curve with values"):
            read_well("w", 0, sonic=folder / name)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("depth_m,owt_ms,offset_m\n200,160,200\n500,290,200\n1000,490,200", "taken as vertical"),
        ("depth_m,owt_corr_ms,offset_m\n200,120,200\n500,270,200\n1000,480,200", ""),
        ("300 200\n640 500\n1100 1000\n1500 1500", "time and then depth too"),
    ],
)
def test_times_that_may_slant_or_be_depths_are_doubted(saved, text, cause):
    with collect() as notes:
        read_well("w", 0, saved(text), None, None, WellFileSettings())
    assert [cause in said for said in notes.doubts] == [True] * bool(cause)
