"""When temporary files go, in a workflow with an open checkpoint."""

import subprocess
import sys

import pytest

SNAKEFILE = """
rule all:
    input: lambda _: checkpoints.decide.get().output

rule make:
    output: temp("line")
    shell: "touch line"

rule read:
    input: "line"
    output: "image"
    shell: "touch image"

checkpoint decide:
    input: "image"
    output: "seen"
    log: "logs/{part}/decide.log"
    shell: "ls > seen"
"""
RUN = """
from snakemake.cli import parse_args
from snakemake.dag import DAG
from vtiflow._pipeline import execute
{change}
assert execute(parse_args(["--cores", "1", *{options}]), lambda record: None)
"""
ANOTHER_SNAKEMAKE = """
DAG._deferred_temp_jobs = property(lambda dag: [], lambda dag, jobs: None)
"""


@pytest.mark.parametrize(
    ("part", "options", "change", "is_kept"),
    [
        ("tomography", [], "", False),
        ("tomography", ["--notemp"], "", True),
        ("tomography", [], ANOTHER_SNAKEMAKE, True),
        ("time_processing", [], "", True),
    ],
    ids=["tomography", "notemp", "another snakemake", "an earlier checkpoint"],
)
def test_only_tomography_s_checkpoints_let_a_file_go_early(tmp_path, part, options, change, is_kept):
    (tmp_path / "Snakefile").write_text(SNAKEFILE.format(part=part))
    script = RUN.format(change=change, options=options)
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True, capture_output=True)
    assert ("line" in (tmp_path / "seen").read_text().split()) == is_kept
