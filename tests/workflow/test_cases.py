"""Several lines and variants in one config, and chunks."""

import shutil

import numpy as np
import pytest
import segyio

import vtiflow

pytestmark = pytest.mark.slow


def test_variants_share_every_job_that_has_the_same_inputs_and_settings(fresh, inputs):
    other = shutil.copy(inputs["seismic"], fresh.folder / "other.sgy")
    fresh.configure(
        cases={
            "base": {},
            "narrow": {"migration": {"aperture_m": 400}},
            "mute": {"time_processing": {"max_stretch_percent": 25, "crs": False}},
            "gain": {"time_processing": {"gain_power": 1}},
            "line-2": {"inputs": {"seismic": str(other)}},
        }
    )
    rules = fresh.would_run().keys()
    assert {"base_prepare_line", "line_2_prepare_line", "base_plot_tomography"} <= rules
    assert {"narrow_plot_migration", "narrow_write_report"} <= rules
    assert not {"narrow_prepare_line", "narrow_plot_tomography"} & rules
    assert "gain_finish_gathers" in rules and "gain_remove_multiples" not in rules
    of_mute = {rule.removeprefix("mute_") for rule in rules if rule.startswith("mute_")}
    closing = {"check_reach", "copy_deliverable", "write_report", "write_summary"}
    assert of_mute - closing == {"stack_nmo", "plot_time_processing", "plot_dip_stacks"}


def test_a_variant_of_any_stage_is_planned(fresh):
    changes = {
        "time_processing": {"gain_power": 1},
        "diffraction": {"min_coherence": 0.5},
        "anisotropy": {"vs_vp": 0.4},
        "interval_velocity": {"depth_step_m": 4},
        "tomography": {"model": "grid"},
        "fwi": {"enabled": True},
        "migration": {"rtm": True},
        "report": {"title": "Other"},
    }
    fresh.configure(cases={"base": {}} | {name: {name: change} for name, change in changes.items()})
    assert {f"{name}_write_summary" for name in changes} <= fresh.would_run().keys()


def test_each_variant_gets_whole_deliverables(fresh, finished):
    fresh.configure(cases={"base": {}, "narrow": {"migration": {"aperture_m": 300}}})
    fresh.run()
    assert not fresh.differences(finished, "base")
    assert fresh.results("narrow").keys() == finished.results().keys()
    changed = fresh.differences(finished, "narrow")
    assert "psdm_vti.sgy" in changed
    assert not {"pstm.sgy", "vp0.sgy", "velocities.csv"} & set(changed)
    assert not (fresh.out / "narrow" / "work" / "tomography").exists()
    assert not fresh.would_run()
    clean = [vtiflow.open_results(folder)["clean"].traces for folder in (fresh.out / "narrow", finished.out)]
    assert np.array_equal(*clean)


def test_the_chunk_count_changes_images_only_by_rounding(done, finished):
    done.run("--", "--set-scatter", "chunks=3")
    assert len(list((done.out / "logs" / "migration").glob("*_2.log"))) > 0
    for name in ("pstm.sgy", "stack_crs.sgy", "psdm_iso.sgy", "psdm_vti.sgy", "gathers_vti.sgy"):
        whole, chunked = (read(project.out / "deliverables" / name) for project in (finished, done))
        np.testing.assert_allclose(chunked, whole, atol=1e-4 * np.abs(whole).max())


def read(path):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.trace.raw[:]
