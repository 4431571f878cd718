"""How jobs start: from the warm server, or in Snakemake's own way."""

import csv
import json
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

SNAKEFILE = """
rule look:
    output: "seen.json"
    log: "logs/part/look.log"
    benchmark: "look.tsv"
    threads: 2
    resources: tmpdir="scratch"
    script: "look.py"
"""
LOOK = """
import json, os, tempfile, time
import numpy, psutil, threadpoolctl
from vtiflow._runtime import job

with job(snakemake):
    seen = {
        "warm": "vtiflow._pipeline.warm_server" in psutil.Process().cmdline(),
        "scratch": os.path.basename(tempfile.gettempdir()),
        "blas_threads": max([pool["num_threads"] for pool in threadpoolctl.threadpool_info()], default=1),
        "pid": os.getpid(),
    }
    with open("seen.json", "w") as file:
        json.dump(seen, file)
    time.sleep(float(os.environ.get("LINGER", 0)))
"""
RUN = """
from snakemake.cli import parse_args
from snakemake.script import PythonScript
from vtiflow._pipeline import execute
{change}
assert execute(parse_args(["--cores", "2"]), lambda record: None)
"""
ANOTHER_SNAKEMAKE = """
known = PythonScript.execute_script
PythonScript.execute_script = lambda self, fname, edit=False, new=None: known(self, fname, edit)
"""


def start(folder, change="", **environment):
    (folder / "Snakefile").write_text(SNAKEFILE)
    (folder / "look.py").write_text(LOOK)
    command = [sys.executable, "-c", RUN.format(change=change)]
    return subprocess.Popen(command, cwd=folder, env=os.environ | environment)


@pytest.mark.skipif(sys.platform != "linux", reason="the warm server runs only on Linux")
def test_a_warm_job_gets_its_rule_s_scratch_folder_and_a_benchmark(tmp_path):
    assert start(tmp_path).wait() == 0
    seen = json.loads((tmp_path / "seen.json").read_text())
    assert (seen["warm"], seen["scratch"], seen["blas_threads"]) == (True, "scratch", 1)
    (row,) = csv.DictReader((tmp_path / "look.tsv").read_text().splitlines(), delimiter="\t")
    assert float(row["max_rss"]) > 20 and float(row["s"]) > 0


def test_under_another_snakemake_a_job_starts_plainly_and_still_ends_with_its_run(tmp_path):
    run, answer = start(tmp_path, ANOTHER_SNAKEMAKE, LINGER="120"), tmp_path / "seen.json"
    while not (answer.exists() and answer.read_text()):
        assert run.poll() is None
        time.sleep(0.05)
    seen = json.loads(answer.read_text())
    job = psutil.Process(seen["pid"])
    run.send_signal(signal.SIGKILL)
    run.wait()
    assert (seen["warm"], seen["scratch"], seen["blas_threads"]) == (False, "scratch", 1)
    for _ in range(300):
        if not job.is_running() or job.status() == psutil.STATUS_ZOMBIE:
            return
        time.sleep(0.1)
    pytest.fail("the job outlived its run")
