"""What the command says, and what the summary records."""

import hashlib
import json
from pathlib import Path

import pytest

import vtiflow
from vtiflow._pipeline import STAGES
from vtiflow._pipeline.config import Case


def test_the_terminal_shows_stages_and_warnings_and_the_log_has_the_rest(finished):
    printed = (finished.folder / "printed.txt").read_text()
    assert "time_processing: " in printed
    assert "out/report.html" in printed
    assert all(text in printed for text in finished.results()["summary.json"]["warnings"])
    assert (
        len([line for line in printed.splitlines() if "warning:" not in line]) <= len(STAGES) + 4
    )  # and the verdict
    assert "rule prepare_line" in (finished.out / "logs" / "snakemake.log").read_text()


def test_the_summary_records_provenance(finished, inputs):
    summary = json.loads((finished.out / "deliverables" / "summary.json").read_text())
    provenance = summary["provenance"]
    assert (summary["format"], summary["version"]) == (1, vtiflow.__version__)
    assert provenance["config"].keys() == Case.model_fields.keys()
    assert Case(**provenance["config"]).report.dpi == 50
    checksums = {entry["path"]: entry["sha256"] for entry in provenance["inputs"]}
    assert checksums[inputs["seismic"]] == hashlib.sha256(Path(inputs["seismic"]).read_bytes()).hexdigest()
    assert {"python", "snakemake", "numba"} <= provenance["packages"].keys()
    for stage in STAGES[:-1]:
        assert summary["stages"][stage].keys() == {"remarks", "warnings", "doubts", "failures", "figures"}
        assert summary["stages"][stage]["figures"]
        assert provenance["usage"][stage]["cpu_s"] > 0
        assert provenance["usage"][stage]["peak_mb"] > 20


def test_bad_input_found_inside_a_job_is_one_message(fresh):
    (fresh.folder / "notes.sgy").write_text("These are the observer's notes.\n" * 500)
    lines = fresh.run("notes.sgy", status=2).splitlines()
    assert lines[-1].startswith("error: ")
    assert "notes.sgy" in lines[-1]
    assert all(line.startswith("[") for line in lines[:-1])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--set", "migration.apperture_m=5"], "Did you mean 'migration.aperture_m'?"),
        (["--until", "stack"], "'time_processing'"),
        (["--tops", "case.yaml"], "needs --well-cdp"),
        (["absent.sgy"], "absent.sgy: no such file"),
        (["--", "--no-such-option"], "--no-such-option"),
    ],
)
def test_bad_options_are_refused_before_anything_is_written(fresh, options, words):
    (line,) = fresh.run(*options, status=2).splitlines()
    assert words in line
    assert not fresh.out.exists()


def test_a_crashed_job_shows_its_cause_and_its_log(done):
    (done.out / "work" / "prepare" / "chapter.npz").write_bytes(b"damaged")
    printed = done.run(status=1)
    assert "write_report failed: BadZipFile" in printed
    assert "Traceback" in Path(printed.split("Its log is ")[1].strip()).read_text()


def test_the_report_names_inputs_without_their_folders(finished, inputs):
    page, sonic = (finished.out / "report.html").read_text("utf-8"), Path(inputs["wells"][0]["sonic"])
    assert f" of {sonic.name}" in page
    assert str(sonic.parent) not in page
