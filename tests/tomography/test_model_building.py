"""Stages 5 and 6 on a line from the ray modeller, which shares no code with their ray tracer."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from vtiflow._runtime import InputError, collect
from vtiflow.data import (
    Axis,
    Band,
    DiffractionPicks,
    Diffractors,
    Horizons,
    LayerAnisotropy,
    TimeVelocities,
    Well,
)
from vtiflow.migration import stack
from vtiflow.migration.kirchhoff import migrate_time
from vtiflow.modelling.acquisition import Acquisition
from vtiflow.modelling.geology import Geology, Layer
from vtiflow.modelling.rays import ray_line
from vtiflow.signal import shift
from vtiflow.tomography import (
    PriorSettings,
    Progress,
    ResidualMoveout,
    Step,
    final_models,
    first_progress,
    flattest,
    pick_step,
    set_up,
    start_stage,
    update_step,
)
from vtiflow.tomography.picking import no_moveout
from vtiflow.tomography.recorded import compare_models, fitted_traces, multiple_share
from vtiflow.tomography.schedule import MULTIPLE
from vtiflow.velocity_model import IntervalVelocitySettings, first_model

LAYERS = (
    Layer("water", 0.0, 1500.0, 1030.0),
    Layer("seabed", 250.0, 1800, 1800, 0.03, 0.01, beds=((0.5, 1.08),)),
    Layer("shale", lambda x: 550 + 0.01 * x, 2100, 2100, 0.16, 0.06, beds=((0.35, 1.06), (0.7, 1.0))),
    Layer("sand", lambda x: 1000 - 0.01 * x, 2500, 2300, 0.02, -0.03, beds=((0.5, 1.06),)),
    Layer("basement", 1350.0, 2800, 2600),
)
VP0, EPSILON, DELTA = np.array([(layer.vp0, layer.epsilon, layer.delta) for layer in LAYERS[:-1]]).T
VNMO, ETA = VP0 * np.sqrt(1 + 2 * DELTA), (EPSILON - DELTA) / (1 + 2 * DELTA)
NAMES = tuple(layer.name for layer in LAYERS[1:])
NO_DIFFRACTORS = Diffractors(*np.empty((3, 0)), DiffractionPicks(*np.empty((5, 0))))


@pytest.fixture(scope="module")
def case():
    return case_of(LAYERS)


def case_of(layers):
    geology = Geology(layers)
    line = ray_line(
        geology, Acquisition(shots=64, channels=48, duration=2.1, channel_spacing=50.0, near_offset=50.0)
    )
    line = replace(line, survey=replace(line.survey, band=Band(5, 18, 42)))
    x, depths = line.survey.x, geology.boundaries(line.survey.x.values)
    times = np.cumsum(2 * np.diff(depths, axis=0, prepend=0) / VP0[:, None], axis=0)
    interval = np.r_[VNMO, 2800][np.searchsorted(times.mean(1), line.time.values)]
    rms = np.sqrt(np.cumsum(interval**2) / np.arange(1, len(interval) + 1))[None]
    velocities = TimeVelocities(Axis(0, 1, 1), line.time, rms, 0 * rms, None)
    horizons = Horizons(NAMES, x, times, "time", np.ones(times.shape))
    near = migrate_time(line, velocities, x, offset_edges=np.array([0.0, 400]), aperture=500)
    return SimpleNamespace(
        line=line, velocities=velocities, horizons=horizons, depths=depths,
        pstm=stack(near, velocities, 1 / 18),
        seed=LayerAnisotropy(horizons.layer_names, np.zeros(5), np.ones(5), (), np.zeros(5), np.ones(5), ()),
        well=Well("W", x.values[80], tops=dict(zip(NAMES, depths[:, 80], strict=True))),
    )  # fmt: skip


def start(case, scale=1.0, **methods):
    velocities = replace(case.velocities, vnmo=scale * case.velocities.vnmo)
    return first_model(
        case.line, velocities, case.horizons, case.seed, (), IntervalVelocitySettings(methods=methods)
    )[0]


def run(case, scale=1.0, wells=(), **settings):
    setup = set_up(
        start(case, scale),
        case.line.survey,
        case.pstm,
        case.horizons,
        case.seed,
        NO_DIFFRACTORS,
        wells,
        PriorSettings(**settings),
    )
    progress = first_progress(setup)
    for kind in ("iso", "vti"):
        progress = progress if kind == "iso" else start_stage(case.line, setup, progress, kind)
        for step in (Step(kind, 0), Step(kind, 1, least_gain=100)):
            moveout = pick_step(case.line, setup, progress, step)
            progress = update_step(case.line, None, setup, progress, step, moveout)
    with collect() as notes:
        return final_models(case.line, setup, progress, NO_DIFFRACTORS), notes, setup


def speeds(model):
    return np.median(model.mid_vnmo(model.nodes.values), axis=1)[:-1]


@pytest.mark.parametrize(("method", "tolerance"), [("dix", 0.01), ("constrained", 0.03), ("coherency", 0.04)])
def test_each_method_finds_the_interval_velocities(case, method, tolerance):
    assert_allclose(speeds(start(case, all=method)), VNMO, rtol=tolerance)


def test_coherency_inversion_does_not_need_right_stacking_velocities(case):
    assert_allclose(speeds(start(case, 1.08, all="coherency")), VNMO, rtol=0.04)
    assert (speeds(start(case, 1.08, all="dix"))[1:] > 1.07 * VNMO[1:]).all()


@pytest.mark.parametrize(("depth", "is_sea"), [(235.0, True), (120.0, False)])
def test_a_top_layer_as_thick_as_the_water_is_deep_is_the_sea_whatever_its_moveout(case, depth, is_sea):
    survey = case.line.survey
    speeds = replace(survey.speeds, surface=1410.0)
    line = replace(
        case.line, survey=replace(survey, speeds=speeds, water_depth=np.full(survey.x.size, depth))
    )
    model = start(SimpleNamespace(**vars(case) | {"line": line}))
    assert model.water == is_sea
    assert np.median(model.vnmo[0]) == pytest.approx(1410 if is_sea else 1500, rel=0.01)


@pytest.mark.parametrize("scale", [0.92, 1.08])
def test_tomography_recovers_the_earth_from_wrong_velocities(case, scale):
    outcome, notes, _ = run(case, scale, (case.well,))
    found = outcome.appraisal
    assert_allclose(found.vnmo.value[:-1], VNMO, rtol=0.015)
    assert_allclose(found.eta.value[:-1], ETA, atol=0.025)
    assert_allclose(found.delta.value[:-1], DELTA, atol=0.02)
    assert_allclose(outcome.final.model.depth[:, 50:110], case.depths[:, 50:110], rtol=0.007)
    assert (
        found.eta.status[:3] == ("fixed", "measured", "measured") and found.delta.status[-1] == "unresolved"
    )
    assert notes.figures["mistie_after_m"] < 2 < 8 < notes.figures["mistie_before_m"]
    assert notes.figures["moveout_at_picks_m"] < 1.5 < notes.figures["moveout_iso_m"]


@pytest.fixture(scope="module")
def blind(case):
    return run(case, fixed={"SeaBed": {"delta": 0.01, "vnmo_m_s": 1820, "gradient_per_s": 0}})


def test_fixed_values_hold_and_depth_without_a_well_is_flagged(blind):
    outcome, notes, _ = blind
    assert_allclose(outcome.final.model.mid_vnmo(outcome.final.model.nodes.values)[1], 1820, rtol=1e-4)
    assert_allclose(outcome.final.model.delta[:, 0], [0, 0.01, 0, 0, 0])
    assert outcome.layers["delta_status"] == ("fixed", "fixed", *["unresolved"] * 3)
    assert outcome.layers["top_depth_status"] == (
        "fixed",
        "measured",
        "measured",
        "uncalibrated",
        "uncalibrated",
    )
    assert any("No well" in warning for warning in notes.warnings)


@pytest.mark.slow
def test_a_layer_that_pinches_out_stays_closed_and_spoils_nothing():
    # The ray modeller holds only for gentle dips.
    wedge = Layer("sand", lambda x: 1240 + 0.045 * x, 2500, 2300, 0.02, -0.03)
    case = case_of((*LAYERS[:3], wedge, LAYERS[4]))
    outcome, _, _ = run(case, wells=(case.well,))
    depth, closed = outcome.final.model.depth, case.line.survey.x.values > 2800
    assert (depth[3] >= depth[2]).all() and (depth[3] - depth[2])[closed].max() < 10
    assert_allclose(outcome.appraisal.vnmo.value[:3], VNMO[:3], rtol=0.015)
    assert_allclose(depth[:, 50:130], case.depths[:, 50:130], rtol=0.015)


def test_picks_do_not_depend_on_the_chunks(case, blind):
    outcome, _, setup = blind
    progress = Progress("vti", outcome.final.model, setup.prior)
    whole = pick_step(case.line, setup, progress, Step("vti", 0))
    parts = [pick_step(case.line, setup, progress, Step("vti", 0), k, 3) for k in range(3)]
    assert len(whole.x) > 200
    assert_allclose(ResidualMoveout.joined(parts).picks.time, whole.picks.time, atol=1e-5)


def test_without_picks_nothing_is_reported_as_measured(case, blind):
    outcome, _, setup = blind
    progress = Progress(
        "vti", outcome.final.model, setup.prior, isotropic=outcome.final, misfits={"iso": [0]}
    )
    progress = update_step(case.line, None, setup, progress, Step("vti", 0), no_moveout("vti"))
    assert progress.is_finished and np.isnan(progress.result.misfit)
    with collect() as notes:
        found = final_models(case.line, setup, progress, NO_DIFFRACTORS).appraisal
    assert "measured" not in found.vnmo.status + found.eta.status
    assert "starting one" in notes.warnings[0]


def test_an_unknown_layer_is_refused_with_the_real_names(case):
    with pytest.raises(InputError, match=r"shael.*seabed, shale"):
        start(case, shael="dix")
    with pytest.raises(InputError, match=r"tomography\.fixed.*shael.*seabed, shale"):
        run(case, fixed={"shael": {"eta": 0}})


def test_the_held_out_shots_prefer_the_right_model_and_take_no_part_in_the_picks(case, blind):
    final, kept = blind[0].final, set(fitted_traces(case.line).headers.shot)
    wrong, picks = replace(final.model, vnmo=1.02 * final.model.vnmo), final.moveout.picks
    assert len(kept) == 51
    assert compare_models(case.line, picks, wrong, final.model).is_better
    assert compare_models(case.line, picks, final.model, wrong).is_worse

    is_held = ~np.isin(case.line.headers.shot, list(kept))
    noise = np.random.default_rng(0).normal(size=case.line.traces.shape).astype("f4")
    noisy = replace(case.line, traces=np.where(is_held[:, None], noise, case.line.traces[:]))
    assert not compare_models(noisy, picks, wrong, final.model).is_better


def test_an_event_is_a_multiple_only_if_a_predicted_one_has_its_moveout(case, blind):
    picks, line = blind[0].final.moveout.picks, case.line
    clear = picks.clarity > 6
    crossing = shift(line.traces[:], line.time, 0.3 * np.abs(line.headers.offset) / 1000)
    assert np.median(multiple_share(line, replace(line, traces=3 * line.traces[:]), picks)[clear]) > 0.8
    assert np.median(multiple_share(line, replace(line, traces=crossing), picks)[clear]) < MULTIPLE[0] / 2


def test_the_flattest_step_is_handed_on_and_the_start_loses_a_tie():
    assert [flattest(each) for each in ([4, 2, 3], [4, np.nan], [0.796, 0.801], [0.7, 0.801])] == [1, 0, 1, 0]
