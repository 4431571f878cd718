"""Snakemake's own tools work on the workflow."""

import pytest


def test_snakemake_finds_nothing_to_lint(snakemake):
    assert "good condition" in snakemake("--lint")


def test_plain_snakemake_plans_the_demo(snakemake, tmp_path):
    assert "results/demo/report.html" in snakemake("--dry-run", "--directory", tmp_path)


@pytest.mark.slow
def test_snakemake_writes_its_own_report(done):
    done.run("--", "--report", done.folder / "snakemake.html")
    assert "plot_migration" in (done.folder / "snakemake.html").read_text()
