"""A step of one's own, values of a setting side by side, and a run that starts from a stack."""

import subprocess

import numpy as np
import pytest

import vtiflow

STEP = "def double(traces, headers, interval_s):\n    return 2 * traces\n"


def test_a_step_of_one_s_own_reruns_only_what_follows_it(done):
    (done.folder / "mine.py").write_text(STEP)
    done.configure(time_processing={"steps": [{"after": "radon", "python": "mine.py:double"}]})
    rules = done.would_run().keys()
    assert {"apply_double", "finish_gathers", "plot_migration"} <= rules
    assert not {"edit_traces", "design_filters", "remove_multiples"} & rules


@pytest.mark.slow
def test_a_step_that_fails_loses_nothing_and_its_edit_is_noticed(done, finished):
    (done.folder / "mine.py").write_text(STEP.replace("2 * traces", "traces[1:]"))
    done.configure(time_processing={"steps": [{"after": "end", "python": "mine.py:double"}]})
    assert "Your step 'double' failed on record" in done.run(status=2)
    assert not done.differences(finished)
    (done.folder / "mine.py").write_text(STEP)
    target = ("--", "work/time_processing/clean.npy")
    done.run(*target)
    before, after = (vtiflow.open_results(each.out)["clean"].traces for each in (finished, done))
    assert np.array_equal(after, 2 * before)
    (done.folder / "mine.py").write_text(STEP.replace("2", "3"))
    assert done.would_run(*target).keys() == {"apply_double"}


@pytest.mark.slow
def test_compare_runs_only_the_job_that_the_setting_changes_and_leaves_the_run_alone(done, finished):
    key = "time_processing.max_stretch_percent"
    command = [done.program, "compare", "--config", "case.yaml", "--out", "out", f"{key}=10,40,80"]
    printed = subprocess.run(command, cwd=done.folder, capture_output=True, text=True, check=True).stdout
    assert printed.count("ran stack_nmo.") == 3 and printed.count("differs from the first") == 2
    assert (done.out / "compare" / f"{key}.png").read_bytes().startswith(b"\x89PNG")
    assert not done.differences(finished)
    assert not done.would_run()


@pytest.mark.slow
def test_a_stack_with_its_velocities_is_taken_to_depth(fresh, finished):
    given = finished.out / "deliverables"
    inputs = {"seismic": str(given / "stack_dmo.sgy"), "velocities": str(given / "velocities.csv")}
    fresh.configure(inputs=inputs | {"state": "processed"})
    assert "rests on your velocities alone" in fresh.run()
    ours, prestack = (vtiflow.open_results(each.out)["psdm_iso"] for each in (fresh, finished))
    middle = prestack.cdp[len(prestack.cdp) // 2]
    trace = np.interp(prestack.vertical, ours.vertical, ours.values[ours.cdp == middle][0])
    theirs = prestack.values[prestack.cdp == middle][0]
    # Isotropic tomography fits the far offsets too, which η makes faster, so its image is the deeper.
    assert prestack.vertical[trace.argmax()] == pytest.approx(prestack.vertical[theirs.argmax()], rel=0.03)
    assert not fresh.would_run()
