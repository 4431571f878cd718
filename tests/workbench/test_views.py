"""What the workbench shows is what the run holds."""

import base64
import io
import shutil

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from tests.workbench.conftest import Caller
from vtiflow._api.run_traces import traces_of
from vtiflow.data import Axis
from vtiflow.report.display import relative_semblance
from vtiflow.workbench import Bench, gather_rows, spectrum_at

WINDOW = {"width": 120, "height": 200}


def greys(picture):
    """As ``[row, column]``, from -1 for white to 1 for black."""
    image = Image.open(io.BytesIO(base64.b64decode(picture["source"].partition(",")[2])))
    return 1 - np.asarray(image.convert("L")) / 127.5


def gather(call, step, kind="record", number=5, **more):
    return call("gather", kind=kind, number=number, step=step, window=WINDOW, **{"display": {}} | more)


@pytest.fixture(scope="module")
def seabed(finished):
    """The first horizon's CDP and time, halfway along the line."""
    table = pd.read_csv(finished.out / "deliverables/horizons.csv")
    rows = table[table["horizon"] == table["horizon"][0]]
    return float(rows["cdp"].iloc[len(rows) // 2]), rows["twt_ms"].iloc[len(rows) // 2] / 1000


def test_a_zoomed_section_has_its_reflector_where_the_horizon_is(looking, seabed):
    cdp, time = seabed
    window = WINDOW | {"x": [cdp - 2, cdp + 2], "y": [time - 0.03, time + 0.07]}
    shown = looking("section", name="pstm", window=window, display={"clip": 100})
    assert np.interp(greys(shown)[:, 60].argmax(), [0, 200], shown["y"]) == pytest.approx(time, abs=0.004)


def test_the_cursor_reads_the_delivered_model_and_time_and_depth_agree(looking, finished, seabed):
    cdp, time = seabed
    at = looking("readout", cdp=cdp, level=time / 2, domain="time")
    assert at["vp0"] == pytest.approx(1500, rel=0.02)
    assert at["depth"] == pytest.approx(at["vp0"] * time / 4, rel=0.03)
    assert {"distance", "easting", "northing", "depth_error", "epsilon", "delta", "confidence"} <= set(at)
    back = looking("readout", cdp=cdp, level=at["depth"], domain="depth")
    assert back["time"] == pytest.approx(time / 2, abs=1e-4)


@pytest.mark.parametrize("field", ["velocity", "confidence", "depth_error"])
@pytest.mark.parametrize("name", ["pstm", "psdm_vti"])
def test_each_overlay_has_a_key_in_time_and_in_depth(looking, name, field):
    shown = looking("section", name=name, window=WINDOW, display={}, field=field)
    assert shown["keys"][-1]["colours"]
    assert [well["name"] for well in shown["wells"]] == ["Tiny-1"]


def test_a_cmp_after_any_step_has_the_traces_of_its_records(finished):
    records = Bench(finished.out).records
    rows = gather_rows(records.raw, "cdp", None)[1]
    assert len(records.steps) > 4 and len(rows) > 4 and records.history.recipe.kept.all()
    for step in records.steps:
        exported = traces_of(finished.out, step)._line.traces
        expected = [exported[np.array([row])][0] for row in rows]
        assert np.allclose(records.after(step, rows), expected, rtol=1e-4, atol=1e-6)


def test_the_difference_shows_what_a_step_took_out_even_under_agc(looking):
    shown = gather(looking, "band_pass", display={"gain": "agc"})
    assert 0 < greys(shown["beside"]).std() < greys(shown["after"]).std()
    after, before = (np.array(shown["spectra"][name])[-20:, 1].mean() for name in ("After", "Before"))
    assert after < before - 20
    assert "It has raw" in gather(looking, "nothing", status=400)["error"]
    assert "They run from" in gather(looking, "raw", number=9999, status=400)["error"]


def test_the_semblance_peaks_and_the_gather_is_flat_at_the_velocity_of_water(looking, finished, seabed):
    cdp, time = seabed
    line, trials = Bench(finished.out).clean, Axis(1100, 10, 100)
    semblance, times = spectrum_at(line, float(line.survey.x_at(cdp)), trials)
    assert trials.values[semblance[:, times.nearest(time)].argmax()] == pytest.approx(1500, abs=30)
    assert np.allclose(relative_semblance(semblance / 20), relative_semblance(semblance), atol=1e-3)

    def stacked(velocity):
        window = WINDOW | {"y": [time - 0.05, time + 0.05]}
        picks = [[time, velocity, 0]]
        shown = looking("moveout", cdp=cdp, picks=picks, gather=window, stack=window, display={})
        return greys(shown["gather"]).mean(axis=1).max()

    assert stacked(1500) > max(stacked(1300), stacked(1800))


def test_a_folder_with_only_its_deliverables_can_be_looked_at(looking, finished, tmp_path, seabed):
    call = Caller(shutil.copytree(finished.out / "deliverables", tmp_path / "mailed"))
    asked = {"name": "psdm_vti", "window": WINDOW, "display": {}}
    assert np.allclose(greys(call("section", **asked)), greys(looking("section", **asked)), atol=0.05)
    assert call("image_gather", **asked | {"name": "gathers_vti"}, cdp=seabed[0], domain="depth")["offsets"]
    assert call.rows("horizons") == looking.rows("horizons")
    assert "can only be looked at" in call("status")["obstacle"]
    assert "can only be looked at" in call("run", 400, until="migration")["error"]
    assert "holds no traces" in gather(call, "raw", status=400)["error"]


def test_a_run_that_stopped_before_time_processing_shows_its_raw_traces(done):
    for folder in ("work/time_processing", "deliverables"):
        shutil.rmtree(done.out / folder)
    call = Caller(done.out)
    assert call("overview")["steps"] == [["raw", "As read"]]
    assert "beside" not in gather(call, "raw")
    assert sum(call("geometry")["bins"]["fold"]) == 1080
    assert call.save(trace_edits={(5, 3): [["kill", ""]]})["tables"]["trace_edits"]["given"]
    assert "no clean gathers" in call("semblance", 400, cdp=120, window=WINDOW)["error"]
