"""Separation, detection and picking, on lines with known answers."""

from dataclasses import replace

import numpy as np
import pytest

from tests.analytic import constant_velocities
from vtiflow._runtime import InputError, collect
from vtiflow.data import Axis, Band, Headers, Line, Survey
from vtiflow.diffractions import (
    DetectionSettings,
    SeparationSettings,
    defocus,
    find_diffractors,
    given_diffractors,
    separate,
)
from vtiflow.io.tables import write_diffraction_picks
from vtiflow.modelling.finite_differences import WaveModeller
from vtiflow.modelling.geology import Geology, Layer
from vtiflow.report import Chapter, diffraction_excerpt
from vtiflow.report.time_figures import add_diffraction
from vtiflow.traveltime import fit_point

TIME, VELOCITY = Axis(0, 0.004, 330), 2200.0
VELOCITIES = constant_velocities(TIME, VELOCITY)
POINT, EDGE = (900.0, 520.0), (1700.0, 750.0)


def blank(source_x, receiver_x, time=TIME):
    middle = (source_x + receiver_x) / 2
    x = Axis.spanning(middle.min(), middle.max(), 12.5)
    headers = Headers.flat(source_x, receiver_x, x)
    headers = headers[np.lexsort((np.abs(headers.offset), headers.cmp))]
    survey = Survey(x, np.arange(x.size), x.values, 0 * x.values, False, np.abs(headers.offset).max())
    return Line(np.zeros(0), time, headers, replace(survey, band=Band(5, 20, 50)))


def arrivals(times, phase=0.0):
    frequency = np.fft.rfftfreq(1024, TIME.step)
    spectrum = frequency**2 * np.exp(1j * phase - (frequency / 20) ** 2)
    shifted = np.fft.irfft(spectrum * np.exp(-2j * np.pi * frequency * times[:, None]))
    return shifted[:, : TIME.size] / np.fft.irfft(np.abs(spectrum))[0]


def diffraction_time(place, ends):
    return sum(np.hypot(x - place[0], place[1]) for x in (ends.source_x, ends.receiver_x)) / VELOCITY


def split_spread(jitter=0.0):
    """A line, its reflections (one flat, one dipping), and its diffractions (a point and an edge)."""
    source_x = np.repeat(np.arange(200.0, 2500, 50), 41)
    offset = np.resize(np.arange(-800.0, 801, 40), len(source_x))
    line = blank(source_x, source_x + offset + np.random.default_rng(2).uniform(-jitter, jitter, len(offset)))
    h = line.headers
    dipping = np.hypot(2 * (850 + 0.08 * h.midpoint), h.offset * np.sqrt(1 - 0.08**2))
    reflections = arrivals(np.hypot(2 * 400, h.offset) / VELOCITY) - arrivals(dipping / VELOCITY)
    edge = np.tanh((h.midpoint - EDGE[0]) / 60)[:, None] * arrivals(diffraction_time(EDGE, h), np.pi / 4)
    return line, reflections, 0.15 * (arrivals(diffraction_time(POINT, h), 3 * np.pi / 4) + edge)


def filled(line, traces, noise=0.03):
    return replace(
        line, traces=(traces + np.random.default_rng(0).normal(0, noise, traces.shape)).astype("f4")
    )


def detect(line, folder, velocity=1.03 * VELOCITY):
    velocities = constant_velocities(line.time, velocity)
    wavefield = separate(line, velocities, SeparationSettings(), folder / "wavefield.npy")
    return wavefield, find_diffractors(line, wavefield, velocities, DetectionSettings())


@pytest.fixture(scope="module")
def detected(tmp_path_factory):
    line, reflections, diffractions = split_spread()
    line = filled(line, reflections + diffractions)
    return line, *detect(line, tmp_path_factory.mktemp("line"))


@pytest.mark.parametrize(
    ("method", "jitter"), [("destroy", 0), ("destroy", 15), ("defocus", 0), ("defocus", 15)]
)
def test_separation_takes_out_reflections_and_keeps_diffractions(method, jitter, tmp_path):
    line, reflections, diffractions = split_spread(jitter)
    line, path = filled(line, reflections + diffractions, 1e-4), tmp_path / "out.npy"
    if method == "destroy":
        kept = separate(line, VELOCITIES, SeparationSettings(), path).traces[:]
    else:
        kept = defocus(line, VELOCITIES, path).traces[:]
    assert np.sum(kept * reflections) / np.sum(reflections**2) < 0.05
    assert np.sum(kept * diffractions) / np.sum(diffractions**2) > 0.5
    assert np.corrcoef(kept.ravel(), diffractions.ravel())[0, 1] > 0.7


def test_a_point_and_an_edge_are_found_and_picked_whatever_their_phase(detected):
    found = detected[2]
    assert found.kinds == ("point", "edge")
    assert found.diffractors.x == pytest.approx([POINT[0], EDGE[0]], abs=10)
    for number, place in enumerate((POINT, EDGE)):
        picks = found.diffractors.picks.of(number)
        assert len(picks.time) > 100
        assert np.sqrt(np.mean((picks.time - diffraction_time(place, picks)) ** 2)) < 0.0015


def test_two_threads_give_the_same_picks(detected, tmp_path, monkeypatch):
    found = []
    for threads in "12":
        monkeypatch.setenv("VTIFLOW_THREADS", threads)
        found.append(detect(detected[0], tmp_path)[1].diffractors.picks.time)
    assert np.array_equal(*found)


def test_a_line_without_diffractors_says_so(tmp_path):
    line, reflections, _ = split_spread()
    line = filled(line, reflections)
    with collect() as notes:
        wavefield, found = detect(line, tmp_path)
    assert len(found.diffractors.x) == len(found.diffractors.picks.time) == 0
    assert "No diffractors" in notes.warnings[0]
    add_diffraction(chapter := Chapter("", str(tmp_path), 20), line, wavefield, VELOCITIES, found)
    assert (len(chapter.pictures), chapter.tables) == (3, [])


@pytest.mark.parametrize("velocity_error", [0.0, 0.06])
def test_a_tiny_step_in_a_strong_reflector_is_not_listed(velocity_error, tmp_path):
    line, reflections, _ = split_spread()
    h = line.headers
    step = np.tanh((h.midpoint - 1300) / 60)[:, None] * arrivals(diffraction_time((1300, 400), h))
    line = filled(line, reflections + 0.06 * step, 0.003)
    assert detect(line, tmp_path, (1 + velocity_error) * VELOCITY)[1].kinds == ()


def test_a_multiple_of_a_diffraction_is_not_listed(tmp_path):
    line, reflections, _ = split_spread()
    primary = diffraction_time(POINT, line.headers)
    slower = diffraction_time((POINT[0], 0.97 * 850), line.headers) / 0.97
    found = detect(filled(line, reflections + 0.2 * arrivals(primary) - 0.1 * arrivals(slower)), tmp_path)[1]
    assert found.diffractors.time == pytest.approx([2 * POINT[1] / VELOCITY], abs=0.003)


def test_a_stack_works_too(tmp_path):
    x = np.arange(0, 2000, 12.5)
    line = blank(x, x)
    traces = arrivals(np.full(len(x), 0.7)) + 0.3 * arrivals(diffraction_time(POINT, line.headers))
    found = detect(filled(line, traces, 0.01), tmp_path)[1]
    assert found.diffractors.x == pytest.approx([POINT[0]], abs=10)
    assert fit_point(found.diffractors.picks).vnmo == pytest.approx(VELOCITY, rel=0.02)


@pytest.mark.parametrize("receiver_x", [[100.0], [100.0, 200.0, 300.0]])
def test_a_line_too_small_to_separate_carries_on(receiver_x, tmp_path):
    line = blank(np.zeros(len(receiver_x)), np.array(receiver_x))
    line = filled(line, arrivals(np.full(len(line), 0.5)))
    with collect() as notes:
        wavefield, found = detect(line, tmp_path)
    assert "too few traces" in notes.warnings[0]
    assert not defocus(line, VELOCITIES, tmp_path / "defocused.npy").traces[:].any()
    add_diffraction(Chapter("", str(tmp_path), 20), line, wavefield, VELOCITIES, found)
    assert found.kinds == ()


def test_delivered_picks_can_be_given_back(detected, tmp_path):
    line, wavefield, found = detected
    picks, path = found.diffractors.picks, tmp_path / "picks.csv"
    write_diffraction_picks(path, picks)
    given = given_diffractors(path, wavefield, VELOCITIES)
    assert given.diffractors.x == pytest.approx(found.diffractors.x, abs=5)
    assert given.diffractors.picks.time == pytest.approx(picks.time, abs=1e-5)
    excerpt = replace(line, traces=diffraction_excerpt(wavefield, given.diffractors))
    add_diffraction(chapter := Chapter("", str(tmp_path), 20), line, excerpt, VELOCITIES, given)
    assert [row[1] for row in chapter.tables[0].rows] == ["given"] * 2
    write_diffraction_picks(
        path, replace(picks, source_x=picks.source_x + 5e5, receiver_x=picks.receiver_x + 5e5)
    )
    with pytest.raises(InputError, match="off the line"):
        given_diffractors(path, wavefield, VELOCITIES)


def test_a_finite_difference_shot_gives_a_strongly_anisotropic_block(tmp_path):
    """The shot is raw, with its direct wave, and the picker is told only a rough isotropic velocity."""
    time, block = Axis(0, 0.004, 400), (Layer("block", 0.0, 2500.0, 2200.0, 0.54, 0.25),)
    line = blank(np.zeros(161), np.linspace(-2000, 2000, 161), time)
    modeller = WaveModeller(Geology(block, diffractors=((0.0, 1000.0),)), time, 20.0, span=(-2000, 2000))
    shot = modeller(0.0, line.headers.receiver_x)
    line = filled(line, shot, 0.05 * np.abs(shot[0, 175:225]).max())
    found = detect(line, tmp_path, 3200.0)[1]
    fit = fit_point(found.diffractors.picks.of(int(found.diffractors.quality.argmax())), 1000, vs_vp=0)
    print(f"{found.kinds}: epsilon {fit.epsilon:.3f}, delta {fit.delta:.3f}")
    assert (fit.epsilon, fit.delta) == pytest.approx((0.54, 0.25), abs=0.02)
