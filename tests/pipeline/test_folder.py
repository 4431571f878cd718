"""A run removes or replaces only what a run wrote."""

import errno
import fcntl
import logging
import os
import socket
from types import SimpleNamespace

import pytest

import vtiflow
from vtiflow._pipeline import (
    PICK_FILES,
    claim,
    conclude,
    deliver_copy,
    refuse_users_logs,
    results_of_command,
    spare_users_files,
)
from vtiflow._runtime import InputError, Written, atomic

EVERYTHING = [SimpleNamespace(is_producer=lambda path: "notes" not in path)]


def save(folder, name, text="mine"):
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text)
    return folder / name


def run_writes(folder, *names, text="the run's"):
    with Written(folder).recording():
        for name in names:
            with atomic(folder / name) as scratch:
                scratch.write_text(text)
    return [folder / name for name in names]


def files(folder):
    found = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {str(path) for path in found if path.parts[0] != ".vtiflow"}


@pytest.fixture
def logger():
    return logging.Logger("snakemake")


@pytest.mark.parametrize("name", ["report.html", "figures/prepare/a/map.png", "deliverables/psdm_vti.sgy"])
@pytest.mark.parametrize("was_the_run_s", [False, True])
def test_a_file_that_the_user_made_or_changed_is_refused(tmp_path, logger, name, was_the_run_s):
    if was_the_run_s:
        run_writes(tmp_path, name)
        spare_users_files([tmp_path], EVERYTHING, logger)
    mine = save(tmp_path, name)
    for _ in range(2):
        with pytest.raises(InputError, match=name):
            spare_users_files([tmp_path], EVERYTHING, logger)
    with pytest.raises(InputError, match=name):
        run_writes(tmp_path, name)
    assert mine.read_text() == "mine"


def test_files_out_of_the_way_and_a_file_browser_s_litter_stop_nothing(tmp_path, logger):
    names = {"deliverables/notes.txt", "figures/notes/a.png", "figures/prepare/.DS_Store"}
    for name in names:
        save(tmp_path, name)
    spare_users_files([tmp_path], EVERYTHING, logger)
    conclude(Written(tmp_path), [], {}, [])
    assert files(tmp_path) == names


def test_a_run_s_folder_without_its_record_is_taken_over_but_for_what_is_no_figure(tmp_path, logger):
    for name in ("work/prepare/line.npy", "report.html", "figures/prepare/fold.png"):
        save(tmp_path, name)
    slides = save(tmp_path, "figures/prepare/slides.odp")
    with pytest.raises(InputError, match=r"^\S+slides.odp: [^:]+$"):
        spare_users_files([tmp_path], EVERYTHING, logger)
    slides.unlink()
    spare_users_files([tmp_path], EVERYTHING, logger)


def test_a_file_saved_during_the_run_is_moved_before_its_job_starts(tmp_path, logger):
    outputs = run_writes(tmp_path, "deliverables/layers.csv", "figures/wells/tie.png")
    spare_users_files([tmp_path], EVERYTHING, logger)
    said = {"event": SimpleNamespace(value="job_info"), "output": [outputs[0], outputs[1].parent]}
    for text in ("first", "second"):
        save(tmp_path, "deliverables/layers.csv", text)
        logger.info("a job", extra=said)
    kept = sorted((tmp_path / "kept/deliverables").iterdir())
    assert [path.read_text() for path in kept] == ["second", "first"]
    assert outputs[1].exists()


def test_every_table_that_is_also_an_input_is_one_to_edit():
    assert {"velocities.csv", "horizons.csv", "first_breaks.csv", "diffraction_picks.csv"} <= set(PICK_FILES)
    assert "layers.csv" not in PICK_FILES


def test_a_table_edited_during_the_run_stays_and_so_does_the_run_s_own(tmp_path):
    (table,) = run_writes(tmp_path, "deliverables/horizons.csv")
    source, written = save(tmp_path, "work/horizons.csv", "new picks"), Written(tmp_path)
    table.write_text("edited")
    with written.recording():
        deliver_copy(source, table, tmp_path / "work/stamp", written, [])
    conclude(written, [str(table)], {}, [])
    assert (table.read_text(), table.with_suffix(".new.csv").read_text()) == ("edited", "new picks")


@pytest.mark.parametrize(
    ("config", "inputs", "is_kept"),
    [({"until": "prepare"}, "a", True), ({"until": "prepare"}, "b", False), ({"migration": 1}, "a", False)],
)
def test_earlier_results_stay_only_if_the_same_case_made_them(tmp_path, config, inputs, is_kept):
    later = {"deliverables/psdm_vti.sgy", "figures/migration/image.png"}
    made = run_writes(tmp_path, "deliverables/layers.csv", *later)
    conclude(Written(tmp_path), [*made, tmp_path / "work/migration/chapter.npz"], {"until": "report"}, "a")
    made[0].write_text("annotated")
    conclude(Written(tmp_path), [], config, inputs)
    assert files(tmp_path) == {"deliverables/layers.csv", *(later if is_kept else ())}
    assert (tmp_path / "figures/migration").exists() == is_kept


def test_results_that_a_run_has_begun_to_replace_have_no_verdict(tmp_path, caplog):
    run_writes(tmp_path, "deliverables/pstm.sgy")
    run_writes(tmp_path, "deliverables/summary.json", text='{"verdict": {"status": "sound"}}')
    assert vtiflow.open_results(tmp_path).verdict["status"] == "sound"
    run_writes(tmp_path, "deliverables/stack_nmo.sgy")
    assert vtiflow.open_results(tmp_path).verdict is None
    assert "out of date" in caplog.text


def test_a_command_replaces_its_own_results_and_leaves_no_old_one(tmp_path):
    def migrate(*names):
        with results_of_command(tmp_path, "images", ["deliverables/psdm_*.sgy"]):
            run_writes(tmp_path, *(f"deliverables/psdm_{name}.sgy" for name in names))

    run_writes(tmp_path, "deliverables/well_layers.csv")
    migrate("vti", "iso")
    migrate("vti")
    assert files(tmp_path) == {"deliverables/psdm_vti.sgy", "deliverables/well_layers.csv"}
    save(tmp_path, "deliverables/psdm_iso.sgy")
    with pytest.raises(InputError, match="psdm_iso"):
        migrate("vti")


def test_another_workflow_s_log_is_not_replaced(tmp_path):
    config, log = tmp_path / "config.json", save(tmp_path, "snakemake.log")
    with pytest.raises(InputError, match=r"snakemake\.log"):
        refuse_users_logs(config, log)
    config.write_text('{"out": ".", "inputs": {}}')
    refuse_users_logs(config, log)


@pytest.mark.parametrize(
    ("holder", "is_free"),
    [
        (f"{socket.gethostname()}@{os.getppid()}", False),
        ("node7@1", False),
        (f"{socket.gethostname()}@99999999", True),
    ],
)
def test_a_folder_in_use_is_refused_on_a_file_system_without_locks(tmp_path, monkeypatch, holder, is_free):
    def unsupported(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(fcntl, "flock", unsupported)
    save(tmp_path, f".vtiflow/run@{holder}")
    if is_free:
        claim(tmp_path)
    else:
        with pytest.raises(InputError, match="in use by another run"):
            claim(tmp_path)
    left = [path.name.partition("@")[2] for path in tmp_path.glob(".vtiflow/run@*")]
    assert left == [f"{socket.gethostname()}@{os.getpid()}" if is_free else holder]
