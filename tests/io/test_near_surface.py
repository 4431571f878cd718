"""Lines of metres and milliseconds are read, and wrong units still are not."""

from dataclasses import replace

import numpy as np
import pytest

from vtiflow._runtime import InputError, collect
from vtiflow.data import Axis, Section
from vtiflow.io import VelocityFileSettings
from vtiflow.io.seismic import read_earth, write_section
from vtiflow.io.tables import read_horizons, read_velocities
from vtiflow.io.wells import read_well


@pytest.fixture
def short(survey):
    x = Axis(0, 0.5, 120)
    return replace(
        survey,
        x=x,
        cdp=1 + np.arange(120),
        easting=x.values,
        northing=0 * x.values,
        marine=False,
        max_offset=40,
    )


@pytest.mark.parametrize(
    "text",
    [
        "cdp,twt_ms,vrms_m_s\n9,8,60\n9,25,180\n",
        "cdp,twt_s,vrms_km_s\n9,0.008,0.06\n9,0.025,0.18\n",
        "cdp,time,vel\n9,8,0.06\n9,25,0.18\n",
        "cdp,time,vel (ft/s)\n9,0.008,196.8504\n9,0.025,590.5512\n",
    ],
)
def test_the_velocities_of_soil(saved, short, text):
    picks = read_velocities(saved(text), short, latest=0.2)
    np.testing.assert_allclose([picks.time, picks.vnmo], [[0.008, 0.025], [60, 180]], rtol=1e-5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cdp,twt_ms,vrms_m_s\n9,0.05,200\n9,0.15,300\n", "seconds"),
        ("cdp,twt_s,vrms_m_s\n9,8,200\n9,25,300\n", "after the end of the record"),
        ("cdp,twt_ms,vrms_m_s\n9,50,0.2\n9,150,0.3\n", "outside 40 to 7500"),
        ("cdp,twt_ms,vel\n9,50,600\n9,150,900\n", "velocity_units"),
    ],
)
def test_wrong_or_doubtful_units_stop_a_shallow_line(saved, short, text, message):
    with pytest.raises(InputError, match=message):
        read_velocities(saved(text), short, latest=0.2)


def test_soil_in_feet_is_not_silently_taken_for_rock(saved, short):
    path = saved("cdp,twt_ms,vel\n9,50,1500\n9,150,2000\n")
    assert read_velocities(path, short, VelocityFileSettings(units="feet")).vnmo[0] == pytest.approx(457.2)
    with pytest.raises(InputError, match=r"prepare\.velocity_units"):
        read_velocities(path, short)


def test_soil_velocities_on_a_marine_line_are_refused(saved, survey):
    with pytest.raises(InputError, match="slower than water"):
        read_velocities(saved("cdp,twt_ms,vrms_ft_s\n200,500,1500\n200,1500,2000\n"), survey)


def test_the_owners_picks_of_a_hammer_line(shared, short):
    picks = read_velocities(shared / "field" / "lines" / "loma_blanca_velocities.csv", short, latest=1)
    assert (len(picks.time), *picks.vnmo[picks.time == 0.142]) == (15, 246)


@pytest.mark.parametrize("text", ["twt_ms\na,9,12", "twt_s\na,9,0.012", "twt\na,9,12", "twt\na,9,0.012"])
def test_a_horizon_at_twelve_milliseconds(saved, short, text):
    assert read_horizons(saved(f"horizon,cdp,{text}\n"), short, 0.25)[0].time == pytest.approx([0.012])


@pytest.mark.parametrize("unit", [1, 1000])
def test_a_model_of_soil_sampled_every_five_centimetres(tmp_path, short, unit):
    section = Section(np.full((120, 200), 90 / unit), short.x, Axis(0, 0.05, 200), "depth")
    write_section(tmp_path / "a", section, short, "Vp0")
    earth = read_earth(tmp_path / "a", None, None, short)
    assert (earth.z.step, earth.vp0.max()) == pytest.approx((0.05, 90))


def test_a_borehole_eight_metres_deep(saved):
    log = "~V\nVERS. 2.0 :\n~W\nNULL. -999.25 :\nEKB.M 0.5 :\n~C\nDEPT.M :\nDT.US/M :\n~A\n1 4000\n8 3000\n"
    shots, tops = saved("tvdss_m,owt_ms\n2,10\n8,28\n"), saved("top,tvdss_m\nclay,3.5\n", "tops")
    with collect() as notes:
        well = read_well("w", 0, shots, tops, saved(log, "a.las"))
    assert (*well.checkshot_time, well.tops["clay"]) == pytest.approx((0.01, 0.028, 3.5))
    assert well.sonic_slowness == pytest.approx([0.004, 0.003])
    assert not notes.warnings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("tvdss_m,owt_ms\n2,0.010\n8,0.028\n", "seconds"),
        ("tvdss_m,owt_s\n2,10\n8,28\n", "average velocity"),
        ("tvdss_m,time_ms\n10,14\n40,50\n", "checkshot_times"),
    ],
)
def test_wrong_or_doubtful_units_stop_a_borehole(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_well("w", 0, saved(text))


def test_tops_in_kilometres_are_not_taken_for_a_shallow_well(saved):
    shots, tops = saved("tvdss_m,owt_ms\n400,250\n1600,780\n"), saved("top,tvdss_m\nchalk,1.2\n", "tops")
    with pytest.raises(InputError, match="Check its unit"):
        read_well("w", 0, shots, tops)
