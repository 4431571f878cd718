"""The installed package runs the whole chain away from the checkout."""

import subprocess
import sys
import venv
from dataclasses import replace

import pytest


@pytest.mark.slow
@pytest.mark.parametrize(("source", "home"), [("wheel", "levé sísmico 2"), ("git", "plain")])
def test_a_new_environment_gives_the_same_results(source, home, checkout, unstarted, finished, tmp_path):
    if source == "wheel":
        pip("wheel", "--no-deps", "--wheel-dir", tmp_path, checkout)
        (package,) = tmp_path.glob("*.whl")
    else:
        package = f"git+{checkout.as_uri()}"
    environment = tmp_path / home / "env"
    venv.create(environment, symlinks=True)
    pip("--python", environment, "install", "--constraint", checkout / "constraints.txt", package)
    project = replace(unstarted.copy(tmp_path / home / "project"), program=environment / "bin" / "vtiflow")
    project.run()
    assert not project.differences(finished)
    assert f"Snakefile: {environment}" in (project.out / "logs" / "snakemake.log").read_text()


def pip(*arguments):
    subprocess.run([sys.executable, "-m", "pip", "--quiet", *arguments], check=True)
