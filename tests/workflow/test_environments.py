"""Conda, Slurm's two ways to report on jobs, and Windows."""

import os
import re
import subprocess
import sys
import tomllib
import venv

import pytest
import yaml
from snakemake.profiles import ProfileConfigFileParser

# The libraries are loaded first, since they would take the platform at its word.
AS_IF_ON_WINDOWS = """
import sys
import matplotlib.figure, numba, pandas, psutil, scipy.signal, typer.main
sys.modules["fcntl"] = sys.modules["resource"] = None
import vtiflow
from vtiflow._runtime import job
from vtiflow.cli.commands import main
assert all(getattr(vtiflow, name) for name in vtiflow.__all__)
sys.platform, sys.argv = "win32", ["vtiflow", "demo"]
main()
"""


def test_on_windows_the_library_imports_and_the_command_names_wsl(tmp_path):
    done = subprocess.run(
        [sys.executable, "-c", AS_IF_ON_WINDOWS], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 2 and "install it inside WSL" in done.stderr, done.stderr


def test_the_conda_environment_lists_the_package_s_dependencies(checkout):
    wanted = tomllib.loads((checkout / "pyproject.toml").read_text())["project"]["dependencies"]
    *listed, by_pip = yaml.safe_load((checkout / "workflow/envs/vtiflow.yaml").read_text())["dependencies"]
    listed = {each.replace("-base", "").replace("_", "-") for each in listed + by_pip["pip"]}
    assert {re.match(r"\w+", each)[0] for each in listed ^ set(wanted)} == {"pip", "python", "snakemake"}


def test_the_conda_environment_imports_the_vtiflow_that_runs_the_workflow(checkout, tmp_path):
    venv.create(tmp_path, symlinks=True)
    inside = {"PATH": f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}"}
    subprocess.run(["bash", checkout / "workflow/envs/vtiflow.post-deploy.sh"], env=inside, check=True)
    inside["VTIFLOW_IMPORT_FROM"] = str(checkout / "src")
    where = "import importlib.util; print(importlib.util.find_spec('vtiflow').origin)"
    found = subprocess.check_output(["python", "-c", where], env=inside)
    assert found.decode().startswith(str(checkout / "src"))


@pytest.mark.parametrize(("storage", "command"), [("slurmdbd", "sacct"), ("none", "squeue")])
def test_the_slurm_profile_asks_the_accounts_wherever_they_are_kept(
    storage, command, checkout, tmp_path, monkeypatch
):
    (tmp_path / "scontrol").write_text(
        f"#!/bin/sh\necho 'AccountingStorageType = accounting_storage/{storage}'"
    )
    (tmp_path / "scontrol").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    with open(checkout / "workflow/profiles/slurm/profile.yaml") as profile:
        assert ProfileConfigFileParser().parse(profile)["slurm-status-command"] == command
