"""Polarity, the hole's ghost, zero-phasing and surface-consistent deconvolution, on lines shot in holes."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import fft, signal

from vtiflow._runtime import collect
from vtiflow.data import Band, Mute, Speeds
from vtiflow.processing import DeconvolutionSettings, Recipe, apply_recipe
from vtiflow.processing.noise import find_reversed_stations
from vtiflow.processing.statics import pick_first_breaks
from vtiflow.processing.steps.top_mute import TopMute
from vtiflow.processing.wavelet import WaveletSettings, plan_deconvolution, plan_designature

BAND, ROCK, SIZE = Band(8, 25, 55), 2000.0, 1024
FREQUENCY = fft.rfftfreq(SIZE, 0.004)
CHARGE = signal.freqs(*signal.butter(3, [8, 45], "bandpass", analog=True), FREQUENCY)[1]
"""A minimum-phase wavelet that starts at time zero."""
BEDS = np.linspace(0.5, 1.3, 60) + np.random.default_rng(1).uniform(0, 0.013, 60)
CONTRASTS = np.random.default_rng(2).normal(0, 0.2, 60)


def delayed(times):
    return np.exp(-2j * np.pi * FREQUENCY * np.asarray(times)[..., None])


REFLECTIVITY = CONTRASTS @ delayed(BEDS)


@pytest.fixture(scope="module")
def shot_in_holes(empty_line, noise):
    """Makes a line of charges 16 to 40 m down in uniform rock. Its reflections have no moveout."""

    def make(wavelet=CHARGE, ghost=0.0, at_receiver=lambda x: 1.0, refracted=False):
        line = empty_line(np.arange(0, 601, 50), np.arange(-487.5, 500, 25), 1.5, marine=False, peak=25)
        depth = np.random.default_rng(3).uniform(16, 40, 13)[line.headers.shot]
        headers = replace(line.headers, source_depth=depth, uphole_time=depth / ROCK)
        first, distance = np.hypot(headers.offset, depth) / ROCK, np.abs(headers.offset)[:, None]
        echo = 1 - ghost * delayed(2 * depth / ROCK)
        # A receiver beside the hole hears the charge before the surface has made its ghost.
        arrival = delayed(first)
        if refracted:  # a head wave is the integral of the wave that made it
            turned = delayed(0.03) / (1j * FREQUENCY / BAND.peak + 0.01)
            arrival = arrival * np.where(distance > 100, turned, 1)
        spectra = 3 * arrival * np.where(distance > 100, echo, 1) + REFLECTIVITY * echo
        traces = fft.irfft(wavelet * spectra * at_receiver(headers.receiver_x[:, None]))[:, : line.time.size]
        line = replace(line, headers=headers, traces=np.float32(traces) + noise(line, 1e-3))
        mute = Mute(np.zeros(2), np.array([0, 500]), np.array([0.1, 0.35]) + 1 / BAND.peak)
        return line, Recipe("land", BAND, Speeds(ROCK, 1500, 4000), 0.0, np.ones(len(line), bool)).with_step(
            TopMute, mute=mute
        )

    return make


def against_reflectivity(line, recipe):
    """Each cleaned trace's correlation with the zero-phase reflectivity of the line's mean spectrum."""
    spectra = fft.rfft(apply_recipe(line, recipe, None).traces, SIZE)
    smooth = np.convolve(np.abs(spectra).mean(0), np.ones(31), "same") / np.convolve(
        np.abs(REFLECTIVITY), np.ones(31), "same"
    )
    ideal = REFLECTIVITY * smooth
    return (spectra @ ideal.conj()).real / np.linalg.norm(spectra, axis=1) / np.linalg.norm(ideal)


def designatured(line, recipe, **settings):
    with collect() as notes:
        picks = pick_first_breaks(line, BAND, recipe.polarity)
        return plan_designature(line, recipe, WaveletSettings(**settings), None, picks), notes


def test_reversed_stations_are_turned_even_side_by_side(shot_in_holes):
    backwards = [62.5, 287.5, 312.5, 337.5]
    line, recipe = shot_in_holes(ghost=0.5, at_receiver=lambda x: 1 - 2 * np.isin(x, backwards))
    polarity = find_reversed_stations(line, recipe).polarity
    assert np.array_equal(polarity < 0, np.isin(line.headers.receiver_x, backwards))
    turned = apply_recipe(line, find_reversed_stations(line, recipe), None).traces
    sound = apply_recipe(*shot_in_holes(ghost=0.5), None).traces
    assert np.linalg.norm(turned - sound) < 0.05 * np.linalg.norm(sound)


@pytest.mark.parametrize(("sign", "ghost"), [(1, 0.6), (-1, 0.0)])
def test_a_charge_ends_zero_phase_with_its_ghost_measured(shot_in_holes, sign, ghost):
    line, raw = shot_in_holes(sign * CHARGE, ghost)
    recipe, notes = designatured(line, raw)
    assert notes.figures["hole_ghost_strength"] == pytest.approx(ghost, abs=0.16)
    assert abs(np.median(against_reflectivity(line, raw))) < 0.5
    assert against_reflectivity(line, recipe).min() > 0.9


def test_the_lag_of_a_refracted_first_arrival_does_not_make_reflections_early(shot_in_holes):
    line, raw = shot_in_holes(refracted=True)
    likeness = np.median(against_reflectivity(line, designatured(line, raw)[0]))
    print(f"{likeness:.2f}")
    assert likeness > 0.8  # the first arrival's own wavelet would give 0.46


def test_a_zero_phase_line_and_shots_at_the_surface_are_left_alone(shot_in_holes):
    line, raw = shot_in_holes((FREQUENCY / 25) ** 2 * np.exp(-((FREQUENCY / 25) ** 2)))
    recipe, notes = designatured(line, raw)
    assert recipe is raw
    assert "zero-phase already" in notes.remarks[0]
    line, raw = shot_in_holes()
    line = replace(line, headers=replace(line.headers, source_depth=np.zeros(len(line))))
    assert designatured(line, raw)[0] is raw
    assert np.median(against_reflectivity(line, designatured(line, raw, wavelet="first_arrivals")[0])) > 0.75


def test_surface_consistent_deconvolution_takes_out_each_station_s_ringing(shot_in_holes):
    def ringing(x):
        return 1 / (1 + 0.5 * delayed(0.055 + 0.03 * np.sin(x[:, 0] / 37)))

    line, raw = shot_in_holes(np.abs(CHARGE), at_receiver=ringing)
    recipe = plan_deconvolution(line, raw, DeconvolutionSettings(surface_consistent_deconvolution=True))
    inside = (line.headers.receiver_x > 0) & (line.headers.receiver_x < 600)

    def unshared(recipe):
        """The share of the energy that is not in the mean trace. What all stations share is to stay."""
        traces = apply_recipe(line, recipe, None).traces[inside]
        return 1 - np.sum(np.mean(traces / np.linalg.norm(traces, axis=1, keepdims=True), axis=0) ** 2)

    print(f"{unshared(raw):.1%} of the energy is the stations' own, and then {unshared(recipe):.1%}")
    assert unshared(recipe) < 0.6 * unshared(raw)
