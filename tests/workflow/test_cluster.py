"""The shipped profile on a real Slurm. ``make test-cluster`` starts one."""

import os
import re
import subprocess
from dataclasses import replace

import pytest

pytestmark = [
    pytest.mark.cluster,
    pytest.mark.skipif(not os.environ.get("VTIFLOW_TEST_SLURM"), reason="run it with make test-cluster"),
]

# Python imports this at start-up. It kills one job's first attempt, as the kernel does when memory runs out.
# It also has Snakemake look at the queue every second. Left alone it looks after 8, 26 and 54 s, which is
# many times the length of these jobs, and some forty of them follow one another.
AT_START = """
import os, sys
if sys.argv[0].endswith("prepare_line.py") and not os.path.exists("killed"):
    open("killed", "w").close()
    os.kill(os.getpid(), 9)
if sys.argv[0].endswith("vtiflow"):
    import asyncio
    from snakemake_interface_executor_plugins.executors.remote import RemoteExecutor
    RemoteExecutor.sleep = lambda self: asyncio.sleep(1)
"""


def test_slurm_gives_the_local_result_in_scattered_jobs_and_retries_with_more_memory(fresh, finished):
    (fresh.folder / "sitecustomize.py").write_text(AT_START)
    project = replace(fresh, environment={"PYTHONPATH": str(fresh.folder)})
    project.run("--", "--workflow-profile=slurm", "--set-scatter=chunks=2", "--max-threads=2")

    queue = ["squeue", "--noheader", "--states=all", "--sort=i", "--format=%k %T %m"]
    jobs = re.findall(
        r"rule_(\w+?)(?:_wildcards\S*)? (\w+) (\d+)M", subprocess.check_output(queue, text=True)
    )
    (_, failed, memory), (_, completed, more) = (job for job in jobs if job[0] == "prepare_line")
    assert (failed, completed) == ("FAILED", "COMPLETED")
    assert int(more) == pytest.approx(2 * int(memory), abs=2)
    submitted = [name for name, _, _ in jobs]
    assert len([name for name in submitted if name == "migrate_reflections"]) == 4
    assert not {"check_reach", "plot_chapter", "write_summary"} & set(submitted)
    assert not project.differences(finished)
