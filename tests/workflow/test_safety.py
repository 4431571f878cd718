"""Interruptions, full disks, two runs at once, and the user's own files."""

import os
import shutil
import signal
import subprocess
import time

import psutil
import pytest

from vtiflow._runtime import Written


def wait_for(condition, process):
    while not condition():
        assert process.poll() is None, process.communicate()[0]
        time.sleep(0.02)


@pytest.mark.slow
def test_a_run_on_one_core_killed_four_times_ends_as_an_unbroken_run_on_two(fresh, finished):
    for part, whole_group in (
        ("prepare", True),
        ("time_processing", False),
        ("tomography", True),
        ("migration", False),
    ):
        process = fresh.start("--cores", 1, start_new_session=True)
        wait_for(lambda: any((fresh.out / "logs" / part).glob("*.log")), process)  # noqa: B023
        jobs = psutil.Process(process.pid).children(recursive=True)
        (os.killpg if whole_group else os.kill)(process.pid, signal.SIGKILL)
        process.communicate()
        left = psutil.wait_procs(jobs, timeout=10)[1]
        assert all(job.status() == psutil.STATUS_ZOMBIE for job in left)
    fresh.run("--cores", 1)
    assert not fresh.differences(finished)
    assert not list(fresh.out.rglob(".partial.*"))


@pytest.mark.slow
def test_a_full_disk_is_named_and_the_run_resumes_when_there_is_room(fresh, finished):
    private = ["unshare", "--map-root-user", "--mount"]
    if not shutil.which("unshare") or subprocess.run([*private, "true"]).returncode:
        pytest.skip("cannot mount a small disk here")
    line = (finished.out / "work" / "prepare" / "line.npy").stat().st_size
    script = f"""
        mkdir out && mount -t tmpfs -o size={int(1.8 * line)} tmpfs out || exit
        "$@"; echo "status $?"
        mount -o remount,size=1g out && "$@" && cp -a out kept
    """
    printed = fresh.run("--until", "time_processing", through=[*private, "sh", "-c", script, "sh"])
    assert "no space left" in printed.lower()
    assert "status 1" in printed
    for name in ("stack_nmo.sgy", "pstm.sgy", "velocities.csv"):
        assert (fresh.folder / "kept" / "deliverables" / name).read_bytes() == finished.results()[name]


def test_a_folder_in_use_is_refused(fresh):
    first = fresh.start("--until", "prepare", start_new_session=True)
    try:
        wait_for((fresh.out / "logs" / "snakemake.log").exists, first)
        first.send_signal(signal.SIGSTOP)
        assert "in use by another run" in fresh.run(status=2)
    finally:
        os.killpg(first.pid, signal.SIGKILL)
        first.communicate()


def test_inputs_are_never_written_to(finished, inputs):
    started = (finished.folder / "case.yaml").stat().st_mtime_ns
    well = inputs["wells"][0]
    for path in (inputs["seismic"], well["checkshots"], well["tops"], well["sonic"]):
        assert os.stat(path).st_ctime_ns <= started


def test_an_input_that_the_run_would_overwrite_is_refused(done):
    assert "lies where this run writes" in done.run("out/deliverables/stack_nmo.sgy", status=2)


def test_an_edited_pick_file_is_kept_and_the_run_s_own_goes_beside_it(done, finished):
    picks = done.out / "deliverables" / "horizons.csv"
    picks.write_bytes(edited := picks.read_bytes() + b"\n")
    assert "horizons.new.csv" in done.run()
    assert picks.read_bytes() == edited
    assert done.results()["horizons.new.csv"] == finished.results()["horizons.csv"]


@pytest.mark.slow
def test_picks_edited_in_place_can_be_handed_back(done):
    picks = done.out / "deliverables" / "velocities.csv"
    picks.write_bytes(edited := picks.read_bytes() + b"\n")
    options = ("--velocities", picks, "--until", "time_processing")
    done.run(*options)
    assert picks.read_bytes() == edited
    assert not done.would_run(*options)


def test_a_folder_with_the_user_s_own_figures_is_refused(fresh):
    mine = fresh.out / "figures" / "prepare" / "map.png"
    mine.parent.mkdir(parents=True)
    mine.write_text("mine")
    assert f"{mine}: this run would remove or replace it" in fresh.run(status=2)
    assert mine.read_text() == "mine"


def test_every_result_is_on_record(finished):
    results = [path for name in ("deliverables", "figures") for path in (finished.out / name).rglob("[!.]*")]
    assert not [path for path in results if path.is_file() and Written(finished.out).is_users(path)]


@pytest.mark.slow
def test_files_saved_while_the_run_goes_on_are_kept(done):
    log, picks = done.out / "logs" / "snakemake.log", done.out / "deliverables" / "velocities.csv"
    log.unlink()
    process = done.start("--until", "time_processing", "--set", "time_processing.velocity_spacing_m=250")
    wait_for(lambda: log.exists() and "rule " in log.read_text(), process)
    picks.write_bytes(edited := picks.read_bytes() + b"\n")
    (done.out / "report.html").write_text("mine")
    printed = process.communicate()[0]
    assert process.returncode == 0, printed
    assert picks.read_bytes() == edited
    assert "velocities.new.csv" in printed
    assert picks.with_suffix(".new.csv").exists()
    assert "kept/report.html" in printed
    assert (done.out / "kept" / "report.html").read_text() == "mine"


@pytest.mark.slow
def test_an_earlier_stop_removes_later_results_only_if_they_are_out_of_date(done):
    image = done.out / "deliverables" / "psdm_vti.sgy"
    done.run("--until", "prepare")
    assert image.exists()
    assert "psdm_vti.sgy" in done.run("--until", "prepare", "--set", "migration.aperture_m=500")
    assert not image.exists()
    assert not (done.out / "figures" / "migration").exists()
