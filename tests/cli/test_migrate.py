"""``vtiflow migrate``, from SEG-Y to SEG-Y."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import segyio

from vtiflow._runtime import InputError
from vtiflow.cli.migrate import migrate
from vtiflow.data import Axis, Section
from vtiflow.io.seismic import read_earth, write_line, write_section
from vtiflow.migration import ImageSettings, image_reflections, with_band
from vtiflow.modelling.acquisition import Acquisition
from vtiflow.modelling.geology import Geology, Layer
from vtiflow.modelling.rays import ray_line
from vtiflow.processing.preparation import PrepareSettings, prepare_line


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("given")
    layers = Layer("water", 0.0, 1500.0, 1000), Layer("shale", 250.0, 1900.0, 1200, 0.15, 0.05)
    geology = Geology((*layers, Layer("sand", 700.0, 2100.0, 2100)))
    line = ray_line(geology, Acquisition(shots=30, channels=48, duration=1.4))
    earth = geology.earth(line.survey.x[10:150], Axis(0, 5, 181))
    write_line(folder / "shots.sgy", line, "A marine line")
    paths = {name: folder / f"{name}.sgy" for name in ("vp0", "epsilon", "delta")}
    for name, path in paths.items():
        write_section(path, Section(getattr(earth, name), earth.x, earth.z, "depth"), line.survey, name)
    return {"seismic": [folder / "shots.sgy"], **paths}


def read(out, name):
    with segyio.open(out / "deliverables" / f"{name}.sgy", ignore_geometry=True) as file:
        return file.trace.raw[:], file.attributes(segyio.TraceField.CDP)[:]


@pytest.mark.parametrize("clean", [True, False])
def test_the_image_is_on_the_models_grid_and_the_gathers_are_flat(files, tmp_path, clean):
    migrate(**files, out=tmp_path, offset_bins=24, clean=clean)
    image, cdp = read(tmp_path, "psdm_vti")
    assert np.array_equal(cdp, 111 + np.arange(140))
    assert np.array_equal(read(tmp_path, "vp0")[1], cdp)
    assert 100 + image[70, 100:].argmax() == 140
    gathers, gather_cdp = read(tmp_path, "gathers_vti")
    assert 125 + gathers[gather_cdp == 181, 125:].argmax(axis=1) == pytest.approx([140] * 24, abs=1)
    assert not list(tmp_path.glob(".traces*"))


def test_traces_that_are_not_cleaned_give_their_own_band_and_noise_above_it_does_not_alias(files):
    line = prepare_line([str(files["seismic"][0])], PrepareSettings(), None)
    band, earth = with_band(line).survey.band, read_earth(files["vp0"], None, None, line.survey)
    assert 12 < band.peak < 25 and 35 < band.high < 65
    line = replace(line, survey=replace(line.survey, band=band))
    whistle = line.traces.std() * np.sin(2 * np.pi * 110 * line.time.values) * np.hanning(line.time.size)
    clear, noisy = (
        image_reflections(replace(line, traces=traces), earth, ImageSettings())["psdm"].values[:]
        for traces in (line.traces, np.float32(line.traces + whistle))
    )
    assert np.abs(noisy - clear).max() < 1e-3 * np.abs(clear).max()


def test_loud_ground_roll_does_not_cut_the_reflections_out_of_the_band(files):
    line = prepare_line([str(files["seismic"][0])], PrepareSettings(), None)
    late = line.time.values - np.abs(line.headers.offset)[:, None] / 1500
    roll = (
        30
        * np.abs(line.traces[:]).max()
        * np.sin(2 * np.pi * 7 * late)
        * np.exp(-(((late - 0.4) / 0.2) ** 2))
    )
    clear, rolled = (
        with_band(replace(line, traces=np.float32(line.traces + noise))).survey.band for noise in (0, roll)
    )
    assert rolled.high > 0.9 * clear.high and rolled.peak > 0.7 * clear.peak


def test_a_line_too_large_to_hold_gives_the_same_files(files, tmp_path, monkeypatch):
    migrate(**files, out=tmp_path / "held")
    monkeypatch.setattr("vtiflow.cli.migrate._HELD_BYTES", 0)
    migrate(**files, out=tmp_path / "stored")
    for name in ("psdm_vti", "gathers_vti"):
        assert np.array_equal(read(tmp_path / "held", name)[0], read(tmp_path / "stored", name)[0])
    assert not list(tmp_path.glob("*/.traces*"))


def test_rtm_puts_the_deep_reflector_where_kirchhoff_does(files, tmp_path, capsys):
    migrate(
        **files, out=tmp_path, method="rtm", assignments=["migration.rtm_max_frequency_hz=24"], clean=False
    )
    assert 100 + read(tmp_path, "psdm_rtm")[0][70, 100:].argmax() == pytest.approx(140, abs=1)
    assert "30 of 30 shots" in capsys.readouterr().err


def test_an_isotropic_model_is_delivered_under_both_names(files, tmp_path):
    migrate(files["seismic"], tmp_path, files["vp0"])
    assert np.array_equal(read(tmp_path, "psdm_iso")[0], read(tmp_path, "psdm_vti")[0])
    assert not read(tmp_path, "epsilon")[0].any()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"aperture": -5.0}, "aperture_m"),
        ({"max_angle": 120.0}, "max_angle_deg"),
        ({"offset_bins": 0}, "offset_bins"),
        ({"assignments": ["tomography.passes=2"]}, "reads only prepare"),
    ],
)
def test_bad_options_are_refused(files, tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        migrate(**files, out=tmp_path, **options)


def test_a_runs_folder_is_not_overwritten(files, tmp_path):
    (tmp_path / "work").mkdir()
    with pytest.raises(InputError, match="holds a run"):
        migrate(**files, out=tmp_path)


@pytest.mark.slow
def test_platform_with_its_true_model(shared, tmp_path):
    def run(script, *arguments):
        command = [sys.executable, reference / script, reference / "platform", *arguments]
        return subprocess.run(command, capture_output=True, text=True).stdout

    reference = shared / "reference"
    run("unpack.py", tmp_path)
    model = {name: tmp_path / "truth" / f"{name}.sgy" for name in ("vp0", "epsilon", "delta")}
    migrate([tmp_path / "shots.sgy"], **model, out=tmp_path / "out")
    rows = run("score.py", tmp_path / "out" / "deliverables").splitlines()[:-1]
    score = {row[6:50].strip(): float(row[50:58]) for row in rows}
    assert score["depth error, worst horizon (% of depth)"] <= 0.3
    assert score["far-offset moveout left, worst horizon (m)"] <= 3.5
    assert score["likeness to the true reflectivity"] >= 0.90


def test_stacking_velocities_make_a_model_that_puts_the_reflectors_at_their_depths(files, tmp_path):
    times = np.cumsum([500 / 1500, 900 / 1900])
    vrms = np.sqrt((1500**2 * times[0] + 1900**2 * 1.1 * np.diff(times)[0]) / times[1])
    picks = tmp_path / "picks.csv"
    picks.write_text(f"cdp,twt_ms,vrms_m_s\n180,{1e3 * times[0]},1500\n180,{1e3 * times[1]},{vrms}\n")
    migrate(files["seismic"], tmp_path, velocities=picks, assignments=["interval_velocity.depth_step_m=5"])
    image, cdp = read(tmp_path, "psdm_iso")
    (trace,) = image[cdp == 181]
    # With δ taken as zero, the shale is too thick by the factor √(1 + 2δ).
    assert 5 * trace[:100].argmax() == pytest.approx(250, abs=10)
    assert 5 * (100 + trace[100:].argmax()) == pytest.approx(250 + 450 * np.sqrt(1.1), abs=10)
    with pytest.raises(InputError, match="Give either a depth model"):
        migrate(**files, out=tmp_path, velocities=picks)
