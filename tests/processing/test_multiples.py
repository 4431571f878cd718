from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from tests.analytic import NO_PICKS, ricker
from vtiflow._runtime import collect
from vtiflow.data import Axis, Band, Headers, Line, Survey, TimeVelocities
from vtiflow.medium import effective_parameters
from vtiflow.processing.multiples import (
    RadonSettings,
    SrmeSettings,
    remove_slow_multiples,
    remove_surface_multiples,
)
from vtiflow.processing.multiples.peg_legs import remove_peg_legs
from vtiflow.processing.passes import shown_of
from vtiflow.report import Chapter
from vtiflow.report.time_figures import draw_multiples
from vtiflow.signal import estimate_band, interpolate, shift

TIME, OFFSETS = Axis(0, 0.008, 250), Axis(0, 6.25, 2048)
# Two-way time at each layer's base, its velocity, and the reflection coefficient there.
BASES, SPEEDS, CONTRASTS = np.array(
    [[0.4, 0.67, 1.0, 1.5], [1500, 2200, 2700, 3200], [0.35, 0.15, -0.1, 0.12]]
)
VNMO = np.interp(TIME.values, BASES, effective_parameters(BASES, SPEEDS, 0 * BASES)[0])[None]
VELOCITIES = TimeVelocities(Axis(0, 1, 1), TIME, VNMO, 0 * VNMO, NO_PICKS)


@cache
def shot_record(free_surface, water_time=BASES[0]):
    """``[time, offset]`` over flat layers, from plane waves; R/(1 + R) holds every order of multiple."""
    damping, t = 1.5, np.arange(512) * TIME.step
    omega = 2 * np.pi * np.fft.rfftfreq(512, TIME.step)[:, None] - 1j * damping
    k = 2 * np.pi * np.fft.rfftfreq(OFFSETS.size, OFFSETS.step)
    response, phase = 0, 0
    for duration, speed, contrast in zip(
        np.diff(np.r_[0, water_time, BASES[1:]]), SPEEDS, CONTRASTS, strict=True
    ):
        phase = phase + duration * np.sqrt((k * speed) ** 2 - omega**2 + 0j)
        response = response + contrast * np.exp(-phase)
    response = response / (1 + response) if free_surface else response
    ratio = omega / (2 * np.pi * 15)
    record = np.fft.irfft(
        np.fft.ifft(np.c_[response, response[:, -2:0:-1]]) * ratio**2 * np.exp(-(ratio**2)), axis=0
    )
    return (record * np.exp(damping * t)[:, None])[: TIME.size]


def marine_line(free_surface, shots=24, shot_spacing=50.0, jitter=0.0, kept=1.0, split=False, channels=48):
    rng = np.random.default_rng(1)
    source = np.repeat(1500 + shot_spacing * np.arange(shots) + jitter * rng.uniform(-1, 1, shots), channels)
    offset = np.tile(100 + 25.0 * np.arange(channels), shots) + jitter * rng.uniform(-1, 1, len(source))
    receiver = source - offset * (np.resize([1, -1], len(source)) if split else 1)
    x = Axis(0, 12.5, int(source.max() / 12.5) + 60)
    headers = Headers.flat(source, receiver, x)[rng.random(len(source)) < kept]
    headers = headers[np.lexsort((abs(headers.offset), headers.cmp))]
    traces = interpolate(shot_record(free_surface), OFFSETS, abs(headers.offset)).T.copy()
    survey = Survey(x, np.arange(x.size), x.values, x.values, True, offset.max(), band=Band(3.0, 15.0, 38.0))
    return Line(traces, TIME, headers, survey)


def decibels(after, before):
    return 10 * np.log10(np.sum(np.square(after, dtype=float)) / np.sum(np.square(before, dtype=float)))


@pytest.mark.parametrize(
    ("geometry", "least"),
    [
        ({}, 15),
        ({"jitter": 10.0, "kept": 0.7}, 12),
        ({"shots": 10, "shot_spacing": 150.0}, 12),
        ({"split": True}, 12),
    ],
    ids=["regular", "irregular", "sparse", "split"],
)
def test_srme_leaves_the_primaries(tmp_path, geometry, least):
    line, primaries = marine_line(True, **geometry), marine_line(False, **geometry).traces
    result = remove_surface_multiples(line, VELOCITIES, SrmeSettings(), tmp_path / "out.npy").traces[:]
    left = decibels(result - primaries, line.traces - primaries)
    print(f"SRME on {geometry}: {left:.1f} dB")
    assert left < -least
    assert [path.name for path in tmp_path.iterdir()] == ["out.npy"]


@pytest.mark.parametrize("free_surface", [True, False])
def test_shallow_reverberations_go_though_the_sea_floor_is_not_recorded_at_short_offsets(
    tmp_path, free_surface
):
    line, water_time = marine_line(False, shots=6), 0.09
    raw, wanted = (
        interpolate(shot_record(surface, water_time), OFFSETS, abs(line.headers.offset)).T
        for surface in (free_surface, False)
    )
    depth = np.full(line.survey.x.size, 750 * water_time + 3)
    line = replace(line, traces=raw.astype(np.float32), survey=replace(line.survey, water_depth=depth))
    found = remove_peg_legs(line, line.survey.band, tmp_path / "out.npy")
    assert (found is not None) == free_surface
    if free_surface:
        deep = (abs(line.headers.offset) < 700)[:, None] & (TIME.values > 0.65) & (TIME.values < 1.3)
        left = decibels((found.traces[:] - wanted)[deep], (raw - wanted)[deep])
        first = abs(TIME.values - np.hypot(2 * water_time, line.headers.offset[:, None] / 1500)) < 0.02
        first &= abs(line.headers.offset[:, None]) < 160
        own = decibels((found.traces[:] - wanted)[first], (raw - wanted)[first])
        print(f"{left:.1f} dB, and {own:.1f} dB of the sea floor's own multiple")
        assert left < -12 and own < -10


@pytest.mark.slow
def test_srme_depends_on_neither_threads_nor_the_unit(tmp_path, monkeypatch):
    line, results = marine_line(True, shots=45), []
    for threads, unit in (("1", 1.0), ("2", 1.0), ("1", 1e-12)):
        monkeypatch.setenv("VTIFLOW_THREADS", threads)
        scaled = replace(line, traces=line.traces * np.float32(unit))
        results.append(
            remove_surface_multiples(scaled, VELOCITIES, SrmeSettings(), tmp_path / "a.npy").traces[:] / unit
        )
    assert np.array_equal(results[0], results[1])
    assert decibels(results[2] - results[0], results[0]) < -60


@pytest.mark.parametrize(
    ("step", "settings"),
    [(remove_surface_multiples, SrmeSettings()), (remove_slow_multiples, RadonSettings())],
)
@pytest.mark.parametrize("case", ["primaries", "noise", "silence", "one trace"])
def test_a_line_without_multiples_is_untouched(tmp_path, step, settings, case):
    line = marine_line(False)
    if case == "one trace":
        line = replace(line, traces=line.traces[:1], headers=line.headers[:1])
    elif case != "primaries":
        line.traces[:] = np.random.default_rng(2).normal(size=line.traces.shape) * (case == "noise")
    with collect() as notes:
        assert np.array_equal(step(line, VELOCITIES, settings, tmp_path / "out.npy").traces[:], line.traces)
    assert notes.remarks or notes.warnings


@pytest.mark.parametrize(
    ("step", "settings", "marine"),
    [
        (remove_surface_multiples, SrmeSettings(srme=False), True),
        (remove_surface_multiples, SrmeSettings(), False),
        (remove_slow_multiples, RadonSettings(radon=False), True),
    ],
)
def test_multiples_stay_when_a_step_is_off(tmp_path, step, settings, marine):
    line = marine_line(True)
    line = replace(line, survey=replace(line.survey, marine=marine))
    assert np.array_equal(step(line, VELOCITIES, settings, tmp_path / "out.npy").traces[:], line.traces)


def test_radon_finds_and_weakens_slow_multiples(tmp_path):
    line, primaries = (
        marine_line(True, shots=26, channels=96),
        marine_line(False, shots=26, channels=96).traces,
    )
    result = remove_slow_multiples(line, VELOCITIES, RadonSettings(), tmp_path / "out.npy").traces[:]
    full = np.bincount(line.headers.cmp)[line.headers.cmp] == 24
    late, early = (
        np.ix_(full & (line.headers.offset > -1500), abs(TIME.values - 1.3) < 0.5),
        np.ix_(full, TIME.values < 0.72),
    )
    left = decibels((result - primaries)[late], (line.traces - primaries)[late])
    print(f"Radon: {left:.1f} dB")
    assert left < -10
    assert decibels((result - primaries)[early], primaries[early]) < -25


@pytest.mark.parametrize("side", [-1, 1])
def test_radon_plants_no_event_at_offsets_where_a_multiple_has_gone_already(tmp_path, side):
    line = marine_line(False, shots=26, channels=96)
    primaries, distance = line.traces.copy(), abs(line.headers.offset)
    # SRME leaves the sea floor's multiple beyond the critical angle, where it is far louder than predicted.
    left_over = np.clip(side * (distance - 1200) / 400, 0, 1)[:, None]
    multiple = left_over * ricker(TIME.values - np.hypot(0.8, distance / 1500)[:, None], 15)
    line.traces[:] += abs(primaries).max() * multiple
    result = remove_slow_multiples(line, VELOCITIES, RadonSettings(radon=True), tmp_path / "out.npy").traces[
        :
    ]
    full = np.bincount(line.headers.cmp)[line.headers.cmp] == 24
    clear = full & (side * (distance - 1200) < -300)
    harm = decibels((result - primaries)[clear], primaries[clear])
    print(f"Radon's harm where there is no multiple: {harm:.0f} dB")
    assert harm < -30
    assert decibels((result - primaries)[full], (line.traces - primaries)[full]) < -1


@pytest.mark.slow
def test_radon_on_a_gulf_of_mexico_gather(shared, tmp_path):
    layout = [("head", ">i4", 60), ("trace", ">f4", 1751)]
    records = np.fromfile(shared / "field/seismic/gom_cdp_nmo.su", layout)
    gather, offsets = records["trace"].astype(np.float32), 0.3048 * abs(records["head"][:, 9])
    time, x = Axis(0, 0.004, 1751), Axis(0, 25, 1)
    survey = Survey(x, x.values, x.values, x.values, True, offsets.max(), band=estimate_band(gather, time))
    line = Line(gather, time, Headers.flat(offsets / 2, -offsets / 2, x), survey)
    # The file has had NMO, so the velocity that flattens its primaries is infinite.
    flat = replace(VELOCITIES, vnmo=np.full_like(VNMO, 1e7))
    result = remove_slow_multiples(line, flat, RadonSettings(), tmp_path / "out.npy").traces[:]

    def change(lags, start, end):
        """In the energy of stacks along parabolas."""
        window, shape = (time.values > start) & (time.values < end), (offsets / offsets.max()) ** 2
        return decibels(
            *([shift(g, time, -q * shape).mean(0)[window] for q in lags] for g in (result, gather))
        )

    # The sea floor is at 1.88 s, so its first multiple is at 3.76 s.
    multiples, stack = change(np.arange(0.15, 1, 0.02), 3.75, 6.5), change([0], 1.85, 3.6)
    energy = decibels(result[:, 462:900], gather[:, 462:900])
    print(f"multiples {multiples:.1f} dB; primaries {stack:.2f} dB stacked, {energy:.1f} dB in all")
    assert multiples < -10
    assert abs(stack) < 1
    assert abs(energy) < 1


def test_srme_takes_no_primary_for_the_echo_of_a_direct_wave(tmp_path):
    line = marine_line(True)
    direct = ricker(TIME.values - abs(line.headers.offset)[:, None] / 1500, 15)
    near = np.exp(line.headers.offset / 100)[:, None]
    line.traces[:] += abs(line.traces).max() * near * direct
    result = remove_surface_multiples(line, VELOCITIES, SrmeSettings(), tmp_path / "out.npy").traces[:]
    above = TIME.values < 0.55
    assert not np.array_equal(result, line.traces)
    harm = decibels((result - line.traces)[:, above], line.traces[:, above])
    print(f"removed above the first multiple: {harm:.0f} dB")
    assert harm < -40


@pytest.mark.parametrize(("cmps", "pictures"), [((100, 100), ["gather"]), ((0, 999), ["gather", "section"])])
def test_the_chapter_shows_each_step_on_a_line_or_one_cmp(tmp_path, cmps, pictures):
    line = marine_line(True, shots=12, shot_spacing=25.0)
    rows, x = line.rows(*cmps), line.survey.x[cmps[0] : cmps[1] + 1]
    headers = Headers.flat(line.headers.source_x[rows], line.headers.receiver_x[rows], x)
    line = Line(line.traces[rows], TIME, headers, replace(line.survey, x=x))
    with collect() as notes:
        srme = remove_surface_multiples(line, VELOCITIES, SrmeSettings(srme=True), tmp_path / "srme.npy")
        radon = remove_slow_multiples(srme, VELOCITIES, RadonSettings(radon=True), tmp_path / "radon.npy")
    assert np.isfinite(radon.traces[:]).all()
    excerpts = (replace(line, traces=kept) for kept in map(shown_of, (line, srme, radon)))
    draw_multiples(Chapter("Multiples", str(tmp_path), 30, notes), *excerpts, VELOCITIES)
    expected = {f"{step}_{picture}" for step in ("srme", "radon") for picture in pictures}
    assert {path.stem for path in tmp_path.glob("*.png")} == expected
