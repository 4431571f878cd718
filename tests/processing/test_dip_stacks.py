from dataclasses import replace

import numpy as np
import pytest

from tests.analytic import constant_velocities, ricker
from vtiflow.data import Axis, Band, Headers, Line, Survey, assemble
from vtiflow.processing.crs import ATTRIBUTES, enhance_gathers, stack_crs
from vtiflow.processing.dmo import apply_dmo, log_stretch as _dmo
from vtiflow.processing.multiples import CrsSettings, DmoSettings
from vtiflow.processing.velocity_analysis import nmo_stack
from vtiflow.report import Chapter
from vtiflow.report.time_figures import draw_attributes, draw_stacks
from vtiflow.signal import interpolate, peak_position

SPEED, TIME, X = 2000.0, Axis(0, 0.004, 400), Axis(-750, 12.5, 121)
CENTRE = 60
VELOCITIES = constant_velocities(TIME, SPEED)


def plane(dip, distance=1000.0):
    """Times by the image source, for a plane that lies ``distance`` from x = 0 and deepens towards +x."""
    sine = np.sin(np.radians(dip))
    return lambda s, r: np.sqrt((r - s) ** 2 + 4 * (distance + s * sine) * (distance + r * sine)) / SPEED


def circle(depth, radius):
    """Times by Fermat's principle, for the top of a circle centred at ``depth`` below x = 0."""
    angle = np.linspace(-0.8, 0.8, 801)
    x, z = radius * np.sin(angle), depth - radius * np.cos(angle)
    return lambda s, r: (np.hypot(s[:, None] - x, z) + np.hypot(r[:, None] - x, z)).min(1) / SPEED


def streamer_line(reflectors, fold=12):
    """Offsets to 1300 m, staggered from one CMP to the next as a streamer's are."""
    cmp, rank = np.divmod(np.arange(X.size * fold), fold)
    offset = 100 + (rank + cmp % 4 / 4) * 1200 / fold
    headers = Headers.flat(X.values[cmp] + offset / 2, X.values[cmp] - offset / 2, X)
    times = (reflector(headers.source_x, headers.receiver_x) for reflector in reflectors)
    traces = sum(ricker(TIME.values - t[:, None], 20) for t in times) + 1e-9
    survey = Survey(X, np.arange(X.size), X.values, X.values, True, 1300.0, band=Band(4.0, 20.0, 50.0))
    return Line(traces.astype(np.float32), TIME, headers, survey)


def stacking_velocity(line, cmp, t0):
    rows, trials = line.rows(cmp), np.arange(1800.0, 2600, 10)
    times = np.hypot(t0, line.headers.offset[rows][:, None] / trials)
    return trials[0] + 10 * peak_position(interpolate(line.traces[rows], TIME, times).sum(0))


@pytest.mark.parametrize("guess", [SPEED, 1.15 * SPEED])
def test_after_dmo_crossing_reflectors_stack_at_one_velocity(tmp_path, guess):
    line = streamer_line([plane(0), plane(30)], fold=24)
    result = apply_dmo(line, constant_velocities(TIME, guess), DmoSettings(), tmp_path / "dmo.npy")
    for cmp in (CENTRE - 20, CENTRE + 20):
        dipping = 1 + X.values[cmp] / SPEED
        assert stacking_velocity(line, cmp, dipping) == pytest.approx(
            SPEED / np.cos(np.radians(30)), rel=0.01
        )
        steep, flat = (stacking_velocity(result, cmp, time) for time in (dipping, 1.0))
        print(f"NMO at {guess:g} m/s: after DMO the two velocities differ by {steep / flat - 1:.2%}")
        assert steep == pytest.approx(SPEED, rel=0.015)
        assert flat == pytest.approx(SPEED, rel=0.005)


def test_dmo_leaves_a_flat_reflector_alone_despite_gaps(tmp_path):
    line = streamer_line([plane(0)])
    kept = np.random.default_rng(0).random(len(line)) < 0.7
    line = replace(line, traces=line.traces[kept], headers=line.headers[kept])
    result = apply_dmo(line, VELOCITIES, DmoSettings(), tmp_path / "dmo.npy")
    assert np.linalg.norm(result.traces[:] - line.traces) < 0.03 * np.linalg.norm(line.traces)


def test_dmo_in_pieces_has_no_seams(tmp_path, monkeypatch):
    line = streamer_line([plane(25)])
    whole = apply_dmo(line, VELOCITIES, DmoSettings(), tmp_path / "whole.npy").traces[:]
    monkeypatch.setattr(_dmo, "_PIECE_CMPS", 50)
    pieces = apply_dmo(line, VELOCITIES, DmoSettings(), tmp_path / "pieces.npy").traces[:]
    assert np.linalg.norm(pieces - whole) < 0.03 * np.linalg.norm(whole)


@pytest.mark.parametrize(("rows", "dmo"), [(slice(None), False), (slice(12), True)])
def test_dmo_passes_the_line_on_when_off_or_given_one_cmp(tmp_path, rows, dmo):
    line = streamer_line([plane(30)])
    line = replace(line, traces=line.traces[rows], headers=line.headers[rows])
    result = apply_dmo(line, VELOCITIES, DmoSettings(dmo=dmo), tmp_path / "dmo.npy")
    assert np.array_equal(result.traces[:], line.traces)


def crs_of(line):
    """The guide is 3% too fast, so that the attributes cannot come from it."""
    guide = constant_velocities(TIME, 1.03 * SPEED)
    return stack_crs(line, nmo_stack(line, guide), guide, CrsSettings(crs_surface_velocity_m_s=SPEED))


def attributes_along(reflector):
    """x, and the attributes on the reflection, away from the ends of the line."""
    sections, cmps = crs_of(streamer_line([reflector])), np.arange(24, 97)
    samples = TIME.nearest(reflector(X.values[cmps], X.values[cmps]))
    return X.values[cmps], {name: sections[name].values[:][cmps, samples] for name in ATTRIBUTES}


@pytest.mark.parametrize("dip", [-10, 30])
def test_crs_attributes_of_a_plane(dip):
    x, found = attributes_along(plane(dip))
    rnip = 1000 + x * np.sin(np.radians(dip))
    misses = found["angle"] - dip, 100 * (found["rnip"] / rnip - 1), found["kn"]
    print("plane: angle {:.2f}°, R_NIP {:.1f}%, curvature {:.3f}/km".format(*np.abs(misses).max(1)))
    assert found["angle"] == pytest.approx(dip, abs=1)
    assert found["rnip"] == pytest.approx(rnip, rel=0.05)
    assert abs(found["kn"] * found["rnip"] / 1000).max() < 0.05
    assert found["coherence"].min() > 0.9


@pytest.mark.parametrize(("depth", "radius"), [(2000, 1000), (1400, 400)])
def test_crs_attributes_of_a_circle(depth, radius):
    x, found = attributes_along(circle(depth, radius))
    angle, normal = np.degrees(np.arctan(x / depth)), np.hypot(x, depth)
    misses = found["angle"] - angle, found["rnip"] / (normal - radius) - 1, 1000 / found["kn"] / normal - 1
    print("circle: angle {:.2f}°, R_NIP {:.1%}, R_N {:.1%}".format(*np.abs(misses).max(1)))
    assert found["angle"] == pytest.approx(angle, abs=1)
    assert found["rnip"] == pytest.approx(normal - radius, rel=0.05)
    assert 1000 / found["kn"] == pytest.approx(normal, rel=0.05)


@pytest.fixture(scope="module")
def six_fold():
    """A clean line, and the same under noise that is as strong as the reflections and has their spectrum."""
    clean = streamer_line([plane(0, 600), plane(8, 900), circle(2500, 1300)], fold=6)
    ratio = np.fft.rfftfreq(TIME.size, TIME.step) / 20
    white = np.random.default_rng(3).normal(size=clean.traces.shape)
    noise = np.fft.irfft(np.fft.rfft(white) * ratio**2 * np.exp(-(ratio**2)))
    return clean, replace(clean, traces=(clean.traces + 0.5 * noise / noise.std()).astype(np.float32))


def signal_to_noise(values, ideal):
    """In decibels. All that is not a multiple of the ideal counts as noise, distortion included."""
    values, ideal = values[:, 100:350], ideal[:, 100:350]
    signal = ideal * np.sum(values * ideal) / np.sum(ideal**2)
    return 10 * np.log10(np.sum(signal**2) / np.sum((values - signal) ** 2))


def test_crs_gains_six_decibels_and_enhances_gathers(six_fold, tmp_path):
    clean, noisy = six_fold
    ideal, nmo = nmo_stack(clean, VELOCITIES).values[:], nmo_stack(noisy, VELOCITIES)
    crs = stack_crs(noisy, nmo, VELOCITIES, CrsSettings())
    enhanced = enhance_gathers(noisy, crs, VELOCITIES, CrsSettings(), tmp_path / "enhanced.npy").traces[:]
    stacks = [signal_to_noise(each.values[:], ideal) for each in (nmo, crs["stack"])]
    gathers = [signal_to_noise(each, clean.traces) for each in (noisy.traces, enhanced)]
    print("stack {:.1f} to {:.1f} dB; gathers {:.1f} to {:.1f} dB".format(*stacks, *gathers))
    assert stacks[1] > stacks[0] + 6
    assert gathers[1] > gathers[0] + 6


def test_crs_chunks_join_into_the_whole(six_fold, monkeypatch):
    monkeypatch.setattr("vtiflow.processing.crs.layout._STRETCH_TRACES", 200)
    given = six_fold[1], nmo_stack(six_fold[1], VELOCITIES), VELOCITIES, CrsSettings()
    whole, joined = stack_crs(*given), assemble(stack_crs(*given, chunk, 3) for chunk in range(3))
    assert joined["stack"].x == X
    assert all(np.array_equal(joined[name].values[:], whole[name].values[:]) for name in whole)


def test_crs_is_the_same_on_two_threads(six_fold, monkeypatch):
    stacks = []
    for threads in "12":
        monkeypatch.setenv("VTIFLOW_THREADS", threads)
        stacks.append(crs_of(six_fold[1])["stack"].values[:])
    assert np.array_equal(*stacks)


def test_a_silent_line_gives_finite_attributes_and_its_pictures(tmp_path):
    line = streamer_line([plane(0)], fold=2)
    line.traces[:] = 0
    crs, chapter = crs_of(line), Chapter("CRS", str(tmp_path), 30)
    assert not crs["stack"].values[:].any()
    assert all(np.isfinite(crs[name].values[:]).all() for name in ATTRIBUTES)
    draw_stacks(chapter, crs["stack"].columns(), {"CRS": crs["stack"].columns()})
    draw_attributes(chapter, crs)
    assert {path.stem for path in tmp_path.glob("*.png")} == {"stacks", "differences", "crs_attributes"}
