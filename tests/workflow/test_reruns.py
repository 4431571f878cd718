"""A change reruns what reads it and what follows, and nothing else."""

import os
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

CLOSING = {"check_settings", "write_report", "write_summary"}
CHANGED = "its settings, its code or an input's content changed"


@pytest.fixture(scope="module")
def rules_of(checkout):
    def rules(*parts):
        text = "".join((checkout / "workflow" / "rules" / f"{part}.smk").read_text() for part in parts)
        images = ["deliver_iso_image", "deliver_vti_image"] * ("migration" in parts)
        return {
            *re.findall(r"(?:rule|checkpoint) (\w+):", text),
            *(f"plot_{part}" for part in parts),
            *images,
        }

    return rules


def dates(project):
    files = (path for name in ("work", "deliverables", "figures") for path in (project.out / name).rglob("*"))
    return {path: path.stat().st_mtime_ns for path in files}


def test_a_second_run_does_nothing_even_on_other_cores(done):
    before = dates(done)
    assert done.run("--cores", 1).startswith("Nothing to be done.")
    assert dates(done) == before


def test_a_dry_run_lists_the_whole_chain_and_writes_nothing(fresh):
    assert {"prepare_line", "plot_migration", *CLOSING} - {"check_settings"} <= fresh.would_run().keys()
    assert not fresh.out.exists()


def test_until_stops_after_that_stage_and_still_reports(fresh, rules_of):
    rules = fresh.would_run("--until", "diffraction").keys()
    assert {"plot_diffraction", *CLOSING} - {"check_settings"} <= rules
    assert not rules & rules_of("anisotropy", "interval_velocity", "tomography", "migration")


def test_a_migration_setting_leaves_the_earlier_stages_alone(done, rules_of):
    rules = done.would_run("--set", "migration.aperture_m=700")
    assert {rule for rule, why in rules.items() if why == CHANGED} & rules_of("migration")
    assert rules.keys() <= rules_of("migration", "wells", "quality", "layers") | CLOSING


def test_a_plot_setting_reruns_only_plots(done):
    rules = done.would_run("--set", "report.dpi=60").keys()
    assert "plot_prepare" in rules
    assert all(rule.startswith("plot_") for rule in rules - CLOSING)


def test_editing_a_module_reruns_its_users_but_reinstalling_does_not(done, checkout, tmp_path, rules_of):
    source = tmp_path / "source"
    for name in ("src", "scripts", "workflow", "profiles"):
        shutil.copytree(checkout / name, source / name, copy_function=shutil.copy)
    shutil.copy(checkout / "Snakefile", source)
    moved = replace(done, environment={"PYTHONPATH": str(source / "src")})
    assert not moved.would_run()

    with open(source / "src/vtiflow/report/depth_figures/migration.py", "a") as module:
        module.write("# edited\n")
    rules = moved.would_run()
    assert rules["plot_migration"] == CHANGED
    assert all(rule.startswith("plot_") for rule in rules.keys() - CLOSING)
    assert rules.keys() <= rules_of("migration") | CLOSING


@pytest.mark.slow
def test_an_input_replaced_under_its_old_date_and_size_is_noticed(fresh, inputs):
    seismic = Path(shutil.copy(inputs["seismic"], fresh.folder))
    options = (seismic, "--until", "prepare")
    fresh.run(*options)
    assert not fresh.would_run(*options)

    before, data = seismic.stat(), bytearray(seismic.read_bytes())
    data[-5] ^= 1
    seismic.write_bytes(data)
    os.utime(seismic, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert fresh.would_run(*options)["prepare_line"] == CHANGED


def test_a_step_s_setting_leaves_the_earlier_steps_alone(done):
    rules = done.would_run("--set", "time_processing.gain_power=1")
    assert rules["finish_gathers"] == CHANGED
    assert not rules.keys() & {"edit_traces", "design_filters", "remove_multiples"}


@pytest.mark.slow
def test_raising_an_iteration_limit_runs_on_from_the_last_iteration(done):
    first = done.out / "work" / "tomography" / "iso" / "0" / "progress.npz"
    before = first.stat().st_mtime_ns
    options = ("--set", "tomography.max_isotropic_iterations=2")
    done.run(*options)
    assert (first.parents[1] / "2").exists()
    assert first.stat().st_mtime_ns == before
    assert not done.would_run(*options)


def test_a_deleted_deliverable_comes_back_the_same(done, finished):
    (done.out / "deliverables" / "velocities.csv").unlink()
    done.run()
    assert not done.differences(finished)


def test_only_three_copies_of_the_traces_are_kept_and_no_job_ran_twice_to_remake_another(finished):
    kept = {str(path.relative_to(finished.out)) for path in finished.out.rglob("*.npy")}
    (demultipled,) = kept - {"work/prepare/line.npy", "work/time_processing/clean.npy"}
    assert demultipled.startswith("work/time_processing/remove_multiples/")
    logs = re.findall(r"^    log: (.+)$", (finished.out / "logs" / "snakemake.log").read_text(), re.MULTILINE)
    assert len(logs) == len(set(logs)) > 30


def test_a_tomography_setting_leaves_the_earlier_stages_alone(done, rules_of):
    rules = done.would_run("--set", "tomography.fixed.seabed.delta=0.02").keys()
    assert "plot_tomography" in rules
    assert not rules & rules_of("prepare", "time_processing", "multiples", "dip_stacks", "diffraction")
