"""Snakemake's own tools work on the workflow."""

import pytest

from vtiflow._pipeline import PARTS


def test_snakemake_finds_nothing_to_lint(snakemake):
    assert "good condition" in snakemake("--lint")


def test_plain_snakemake_plans_the_demo(snakemake, tmp_path):
    assert "results/demo/report.html" in snakemake("--dry-run", "--directory", tmp_path)


@pytest.mark.slow
def test_snakemake_writes_its_own_report(done):
    done.run("--", "--report", done.folder / "snakemake.html")
    assert "plot_chapter" in (done.folder / "snakemake.html").read_text()


def test_each_rule_file_names_its_own_part(checkout):
    """A file that did not would go on with the words of the file before it."""
    files = {path.stem: path.read_text() for path in (checkout / "workflow" / "rules").glob("*.smk")}
    assert files.keys() == {*PARTS, "cases"}
    assert [part for part in PARTS if f'timed = words_of("{part}")' not in files[part]] == []


@pytest.mark.parametrize(
    ("option", "answer"),
    [
        ("--list-target-rules", "prepare_line"),
        ("--list-params-changes", "report.html"),
        ("--d3dag", '"nodes"'),
    ],
)
def test_snakemake_s_questions_are_answered(done, option, answer):
    assert answer in done.run("--set", "report.title=Another", "--", option)
