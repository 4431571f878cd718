import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from vtiflow._runtime import InputError, collect
from vtiflow.data import Axis, Horizons, Survey, VelocityPicks
from vtiflow.io import VelocityFileSettings
from vtiflow.io.tables import (
    read_diffraction_picks,
    read_horizons,
    read_velocities,
    write_horizons,
    write_velocities,
)

seeded = settings(derandomize=True, deadline=None, max_examples=60, database=None)


def as_text(form, cdps, times, speeds):
    pairs = [(f"{time:.2f}", f"{speed:.4f}") for time, speed in zip(times, speeds, strict=True)]
    if form == "su":
        function = f"tnmo={','.join(t for t, _ in pairs)} \\\nvnmo={','.join(v for _, v in pairs)} \\\n"
        return f"cdp={','.join(map(str, cdps))} \\\n" + function * len(cdps)
    if form == "handvel":
        cards = ["  ".join(" ".join(pair) for pair in pairs[at : at + 4]) for at in range(0, len(pairs), 4)]
        return "".join(f"*HANDVEL {cdp}\n" + "\n".join(cards) + "\n" for cdp in cdps)
    if form == "keywords":
        return "".join(
            f" CDP= {cdp}.0\n" + "".join(f"  TIME= {t}  VEL={v}\n" for t, v in pairs) for cdp in cdps
        )
    return "CDP;Time;Vel\n" + "".join(f"{cdp};{t};{v}\n" for cdp in cdps for t, v in pairs)


@seeded
@given(
    st.sampled_from(["su", "handvel", "keywords", "table"]),
    st.lists(st.integers(101, 1100), min_size=1, max_size=3, unique=True),
    st.integers(3, 9),
    st.sampled_from([1, 1000]),
    st.sampled_from([1, 0.3048, 1000]),
)
def test_each_form_and_unit_gives_the_same_velocities(saved, survey, form, cdps, count, per_second, unit):
    times, speeds = 0.25 * np.arange(1, count + 1), np.linspace(1500, 3300, count)
    picks = read_velocities(saved(as_text(form, cdps, times * per_second, speeds / unit)), survey)
    np.testing.assert_allclose(picks.x, np.repeat(12.5 * (np.sort(cdps) - 101), count))
    np.testing.assert_allclose(picks.time, np.tile(times, len(cdps)))
    np.testing.assert_allclose(picks.vnmo, np.tile(speeds, len(cdps)), atol=0.1)


@pytest.mark.parametrize(
    "text",
    [
        "LINE L1\nSPNT   200\nVELF   200   400 1700  800 2000\nVELF   200 10400 5200    0    0",
        f"SPNT   200\n{'VELF':20}  400 1700  800 200010400 5200",
    ],
)
def test_velf_cards_whose_values_may_touch(saved, survey, text):
    picks = read_velocities(saved(text), survey)
    assert (picks.x == survey.x_at(200)).all() and picks.time.tolist() == [0.4, 0.8, 10.4]
    assert picks.vnmo.tolist() == [1700, 2000, 5200]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("SPNT 200\nVELF 200 400 1700\nVEFL 200 1200 2300\nVELF 200 1600 2600", "line 3: 'VEFL"),
        ("HANDVEL 200\n400 1700\nl200 23OO\n1600 2600", "line 3: 'l200"),
        ("HANDVEL 200\n400 1700\nHANDVEL\n1600 2600", "line 3: 'HANDVEL'"),
        ("# Interval velocities\ncdp,twt_ms,velocity\n200,400,1700", "interval velocities"),
    ],
)
def test_no_mistyped_card_is_skipped_and_no_other_velocity_is_taken_for_rms(saved, survey, text, cause):
    with pytest.raises(InputError, match=cause):
        read_velocities(saved(text), survey)


def test_velocities_that_fit_two_units_need_a_setting(saved, survey):
    path = saved("cdp,twt,vel\n200,500,4900\n200,1000,5500\n")
    with pytest.raises(InputError, match=r"prepare\.velocity_units"):
        read_velocities(path, survey)
    assert read_velocities(path, survey, VelocityFileSettings(units="feet")).vnmo[0] == pytest.approx(1493.52)


def test_the_pick_behind_an_imaginary_dix_velocity_is_named_and_left_out(saved, survey):
    path = saved("cdp,twt_ms,vrms_m_s\n200,500,1500\n200,1000,2900\n200,1200,1900\n200,2000,2300\n")
    with collect() as notes:
        assert read_velocities(path, survey).vnmo.tolist() == [1500, 1900, 2300]
    assert "line 3" in notes.warnings[0]


def test_written_velocities_read_back(saved, survey):
    picks = VelocityPicks(
        *np.array([[25, 25, 506.25], [0.5, 1.25, 1], [1500, 1900.5, 1800], [np.nan, 0.125, -0.01], [1, 1, 1]])
    )
    write_velocities(path := saved(""), picks, survey)
    np.testing.assert_equal(vars(read_velocities(path, survey)), vars(picks))


@pytest.mark.parametrize(
    ("name", "functions", "cdp", "time", "speed"),
    [
        ("canterbury_line12_handvel.txt", 97, 75, 1.566, 1495),
        ("teapot_npr3_dmo.vel", 51, 54169, 0, 9132.86 * 0.3048),
        ("usgs_line32_su_par.txt", 10, 851, 0.0403816, 1474.11),
    ],
)
def test_the_public_velocity_files(shared, name, functions, cdp, time, speed):
    x = Axis(0, 1, 100_000)
    picks = read_velocities(
        shared / "field" / "tables" / name, Survey(x, x.values, x.values, x.values, True, 1)
    )
    first = np.argmax(picks.x == cdp)
    assert (len(set(picks.x)), picks.time[first], picks.vnmo[first]) == pytest.approx(
        (functions, time, speed)
    )


@seeded
@given(st.integers(0, 1000), st.integers(1, 4))
def test_written_horizons_read_back_in_order(saved, survey, seed, count):
    values = np.random.default_rng(seed).integers(1, 500, (count, 6)).cumsum(0) / 1000
    horizons = Horizons(("sea bed", "=top", "2", "a,b")[:count], Axis(50, 100, 6), values, "time", values * 0)
    write_horizons(path := saved(""), horizons, survey)
    read = read_horizons(path, survey)
    assert tuple(picks.name for picks in read) == horizons.names
    np.testing.assert_allclose([picks.time for picks in read], values)


def test_horizons_are_ordered_where_they_overlap_and_uncrossed(saved, survey):
    rows = (
        "deep,101,600\ndeep,110,700\nDeep,120,500\n"
        "top,101,500\ntop,121,700\ntop,900,2000\ntop,1000,2100\ntop,9000,1\n"
    )
    with collect() as notes:
        top, deep = read_horizons(saved("horizon,cdp,twt_ms\n" + rows), survey)
    assert (top.name, deep.time) == ("top", pytest.approx([0.6, 0.7, 0.69]))
    assert "line 9" in notes.warnings[0]
    assert "line 4: deep crosses above top" in notes.warnings[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("horizon,cdp,twt_ms\na,200,0.4\n", "seconds"),
        ("horizon,cdp,twt_s\na,200,400\n", "line 2.*over 30 s"),
        ("horizon,cdp,twt_ms\na,20,400\n", "off the line"),
        ("bed,cdp,twt_ms\na,200,400\nb,200,900\n", "its own name"),
    ],
)
def test_implausible_horizons_are_refused(saved, survey, text, message):
    with pytest.raises(InputError, match=message):
        read_horizons(saved(text), survey)


def test_diffraction_picks(saved):
    picks = read_diffraction_picks(
        saved("Diffractor,source_x_ft,receiver_x_m,time_s\n7,1000,50,1.5\n3,0,75,1.25\n")
    )
    assert picks.diffractor.tolist() == [0, 1]
    assert (picks.source_x[0], picks.receiver_x[1], picks.time[1]) == pytest.approx((304.8, 75, 1.25))
