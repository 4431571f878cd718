"""The workflow as a module of another, whose jobs start in Snakemake's own way."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

HOST_S_OWN = """
rule plot_greeting:
    output: "greeting.txt"
    log: "greeting.log"
    shell: "echo one > {output} && echo two >> {output}"
"""


@pytest.mark.slow
def test_the_manual_s_host_runs_vtiflow_and_keeps_its_own_shell_and_target(
    checkout, inputs, finished, tmp_path
):
    page = (checkout / "docs" / "workflow.md").read_text("utf-8")
    (sample,) = re.findall(r"^```python\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
    sample = sample.replace('"out":', '"until": "prepare", "out":')
    (tmp_path / "Snakefile").write_text(HOST_S_OWN + sample)
    (tmp_path / "line.sgy").symlink_to(inputs["seismic"])

    def snakemake(*targets):
        command = [Path(sys.executable).with_name("snakemake"), *targets, "--cores", "2"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr

    snakemake()
    assert (tmp_path / "greeting.txt").read_text() == "one\ntwo\n"
    assert not (tmp_path / "results/line/logs").exists()
    snakemake("vtiflow_all")
    assert (tmp_path / "results/line/report.html").exists()
    line = Path("work/prepare/line.npy")
    assert (tmp_path / "results/line" / line).read_bytes() == (finished.out / line).read_bytes()
