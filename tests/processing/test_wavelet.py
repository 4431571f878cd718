"""Raw marine records of several guns and tows come out zero-phase, on time and with the right sign."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy import fft
from scipy.signal import hilbert

from tests.analytic import ricker
from vtiflow._runtime import InputError, collect
from vtiflow.data import Axis
from vtiflow.modelling.acquisition import Acquisition
from vtiflow.modelling.cases import WATER, SyntheticCase
from vtiflow.modelling.geology import Geology, Layer
from vtiflow.modelling.raw_records import gun_spectrum
from vtiflow.modelling.rays import ray_line
from vtiflow.modelling.settings import ShotSettings
from vtiflow.modelling.shots import shooter
from vtiflow.processing import CleaningSettings, Curve, DatumSettings, apply_recipe, plan_cleaning
from vtiflow.processing.steps import Deghosting, Designature, Statics
from vtiflow.processing.wavelet import WaveletSettings, plan_designature
from vtiflow.processing.wavelet.ghosts import Ghosts, deghost
from vtiflow.signal import interpolate

THICKNESS, ROCK = 620.0, 1700.0
SURVEY = Acquisition(shots=4, channels=32, duration=1.8)


def geology(water):
    return Geology((WATER, Layer("mud", water, ROCK, 1800), Layer("sand", water + THICKNESS, 2300, 2200)))


def noisy(line):
    noise = np.random.default_rng(0).standard_normal(line.traces.shape, np.float32)
    return replace(line, traces=line.traces[:] + 1e-3 * np.abs(line.traces[:]).max() * noise)


@cache
def raw(water=300.0, gun=7, streamer=9, bubble=125, reverse=False, by_rays=True):
    """The line, and its recipe before the wavelet is looked at."""
    settings = ShotSettings(
        raw=True,
        gun_depth_m=gun,
        streamer_depth_m=streamer,
        bubble_period_ms=bubble,
        reverse_polarity=reverse,
    )
    case = SyntheticCase(geology(water), replace(SURVEY, tow=(gun, streamer)), by_rays)
    return planned(noisy(case.acquisition.record(shooter(case, settings), None)))


def planned(line):
    return line, plan_cleaning(line, CleaningSettings(), DatumSettings())


def with_tow(line, gun, streamer):
    depths = np.ones(len(line))
    headers = replace(line.headers, source_depth=gun * depths, receiver_elevation=-streamer * depths)
    return planned(replace(line, headers=headers))


def designature(line, recipe, signature=None, **settings):
    with collect() as notes:
        return plan_designature(line, recipe, WaveletSettings(**settings), signature), notes


def reflection(line, recipe, water=300.0):
    """The sand's reflection on the near traces: its peak's delay in ms, its phase in degrees, and the
    largest of what follows it, as a share of that peak."""
    clean, lags = apply_recipe(line, recipe, None), np.arange(-0.06, 0.22, 0.0005)
    t0 = 2 * water / 1500 + 2 * THICKNESS / ROCK
    times = np.hypot(t0, clean.headers.offset / np.sqrt((2 * water * 1500 + 2 * THICKNESS * ROCK) / t0))
    near = np.abs(clean.headers.offset) < 300
    wave = interpolate(clean.traces[near], line.time, times[near, None] + lags).mean(0)
    analytic = hilbert(wave, 4096)[: len(lags)]
    phase = np.degrees(np.angle(analytic[np.abs(lags).argmin()]))
    return 1e3 * lags[wave.argmax()], phase, np.abs(wave[lags > 0.08]).max() / wave.max()


def assert_zero_phase(line, recipe, water=300.0):
    delay, phase, _ = reflection(line, recipe, water)
    print(f"{delay:.1f} ms, {phase:.0f}°")
    assert abs(delay) <= 2.5
    assert abs(phase) < 20


GUNS = [
    {},
    {"gun": 5, "streamer": 20, "bubble": 90, "reverse": True},
    {"gun": 10, "streamer": 15, "bubble": 180},
    {"gun": 4, "streamer": 5, "bubble": 0},
]


@pytest.mark.parametrize("gun", GUNS)
def test_each_gun_and_tow_ends_zero_phase_without_its_bubble(gun):
    line, before = raw(**gun)
    recipe, notes = designature(line, before)
    assert abs(reflection(line, before)[0]) > 25
    assert_zero_phase(line, recipe)
    assert reflection(line, recipe)[2] < 0.1
    assert recipe.step(Statics).seconds is None
    assert not notes.warnings


@pytest.mark.parametrize("method", ["direct_wave", "sea_floor", "spectrum"])
def test_each_estimate_can_be_asked_for(method):
    line, before = raw(**GUNS[1])
    recipe, notes = designature(line, before, wavelet=method)
    assert notes.figures["wavelet_origin"] == "the " + method.replace("_", " ")
    assert_zero_phase(line, recipe)


@pytest.mark.parametrize(("water", "by_rays"), [(40.0, False), (85.0, True), (120.0, True)])
def test_shallow_water_where_the_arrivals_overlap(water, by_rays):
    line, before = raw(water, by_rays=by_rays)
    recipe, notes = designature(line, before)
    assert before.speeds.surface == pytest.approx(1500, abs=20)
    assert_zero_phase(line, recipe, water)
    assert not notes.warnings


@pytest.mark.parametrize(
    ("water", "header", "warned"), [(300.0, 0, False), (300.0, 8, True), (100.0, 8, True)]
)
def test_the_notch_gives_a_streamer_depth_that_the_headers_lack_or_contradict(water, header, warned):
    line, before = with_tow(raw(water, **GUNS[1])[0], 5, header)
    recipe, notes = designature(line, before)
    assert recipe.step(Deghosting).ghosts.receiver_depth == pytest.approx(20, rel=0.05)
    assert any("ghost notches show" in warning for warning in notes.warnings) == warned
    assert_zero_phase(line, recipe, water)


def test_a_wrong_nearest_offset_does_not_move_time_zero():
    line = raw()[0]
    line, before = planned(
        replace(line, headers=replace(line.headers, receiver_x=line.headers.receiver_x - 12))
    )
    recipe, notes = designature(line, before)
    assert "check that offset" in notes.warnings[0]
    assert_zero_phase(line, recipe)


def signature_of(ghosts):
    frequency = fft.rfftfreq(1024, 0.001)
    spectrum = gun_spectrum(frequency, SURVEY.peak_frequency, 0.125)
    if ghosts == "source":
        spectrum = spectrum * (1 - np.exp(-2j * np.pi * frequency * 2 * 7 / 1500))
    return Curve(np.arange(600) * 0.001, fft.irfft(spectrum)[:600])


@pytest.mark.parametrize("ghosts", ["none", "source"])
def test_a_far_field_signature_is_used_whatever_the_recorded_polarity(ghosts):
    line, before = raw(reverse=True)
    recipe, notes = designature(line, before, signature_of(ghosts), signature_ghosts=ghosts)
    assert notes.figures["wavelet_origin"] == "your signature"
    assert not notes.warnings
    assert_zero_phase(line, recipe)


def test_the_delivered_wavelet_serves_as_a_signature():
    line, before = raw()
    delivered = designature(line, before)[0].wavelet
    assert_zero_phase(line, designature(line, before, delivered, signature_ghosts="both")[0])


def test_a_signature_of_another_shape_is_doubted():
    time = np.arange(600) * 0.001
    notes = designature(*raw(), Curve(time, np.sin(2 * np.pi * 9 * time) * np.exp(-6 * time)))[1]
    assert "does not have the shape" in notes.doubts[0]


@pytest.mark.parametrize("water", [60.0, 300.0])
@pytest.mark.parametrize("direct", [0, 1])
def test_a_zero_phase_line_passes_unchanged(water, direct):
    line = ray_line(geology(water), SURVEY)
    times = np.abs(line.headers.offset)[:, None] / 1500
    traces = line.traces[:] + direct * ricker(line.time.values - times, 18) / np.sqrt(times)
    recipe = designature(*planned(noisy(replace(line, traces=traces.astype(np.float32)))))[0]
    assert (recipe.step(Designature).response, recipe.step(Deghosting).ghosts) == (None, None)


def test_a_reversed_zero_phase_line_is_only_turned_over():
    line = noisy(ray_line(geology(300.0), SURVEY))
    recipe = designature(*planned(replace(line, traces=-line.traces)))[0]
    assert np.all(recipe.step(Designature).response.y == -1)
    assert recipe.step(Deghosting).ghosts is None


def test_each_step_can_be_turned_off():
    line, before = raw()
    assert designature(line, before, deghosting=False)[0].step(Deghosting).ghosts is None
    assert reflection(line, designature(line, before, debubble=False)[0])[2] > 0.2
    untouched = designature(line, before, wavelet="none")[0]
    assert (untouched.step(Designature).response, untouched.step(Deghosting).ghosts) == (None, None)


def test_asking_for_a_direct_wave_that_is_not_there_is_refused():
    with pytest.raises(InputError, match="show no direct wave"):
        designature(*planned(noisy(ray_line(geology(300.0), SURVEY))), wavelet="direct_wave")


@pytest.mark.parametrize("degrees", [0, 25, 45])
def test_deghosting_gives_a_plane_wave_the_same_size_at_every_angle(degrees):
    time, distance, angle = Axis(0, 0.002, 800), 100 + 12.5 * np.arange(96), np.radians(degrees)
    lag = time.values - 0.4 - distance[:, None] * np.sin(angle) / 1500
    ghosted = sum(
        up * down * ricker(lag - (up * 6 + down * 10) * np.cos(angle) / 1500, 25)
        for up in (-1, 1)
        for down in (-1, 1)
    )
    found = -deghost(ghosted, time.step, distance, 12.5, Ghosts(6, 10, 1500))[30:66]
    wanted = ricker(lag, 25)[30:66]
    assert np.vdot(found, wanted) / np.vdot(wanted, wanted) == pytest.approx(0.8, abs=0.06)
    assert np.corrcoef(found.ravel(), wanted.ravel())[0, 1] > 0.98
