"""The installed package runs the whole chain away from the checkout."""

import shutil
import subprocess
import sys
import tomllib
import venv
from dataclasses import replace

import numpy as np
import pytest

import vtiflow

LIBRARY = """
import sys
import numpy as np
import vtiflow

line = vtiflow.read_line("shots.sgy")
earth = vtiflow.read_earth("vp0.sgy", epsilon="epsilon.sgy", delta="delta.sgy")
image = vtiflow.migrate(line, earth).image
results = vtiflow.open_results("out")

assert vtiflow.__file__.startswith(sys.prefix) and vtiflow.snakefile().startswith(sys.prefix)
assert len(line.headers) == len(line) and results.verdict["status"] and "eta" in results["layers"]
assert np.corrcoef(image.values.ravel(), results["psdm_vti"].values.ravel())[0, 1] > 0.8
assert all(results[name] is not None for name in results)
image.plot().figure.savefig("image.png")
image.to_segy("image.sgy")
"""


@pytest.mark.slow
def test_a_wheel_gives_the_same_results(checkout, unstarted, finished, inputs, tmp_path):
    pip("wheel", "--no-deps", "--wheel-dir", tmp_path, checkout)
    (wheel,) = tmp_path.glob("*.whl")
    pins = checkout / "constraints.txt"
    home = tmp_path / "levé sísmico 2"
    project = installed_run(wheel, pins, home, unstarted, inputs)
    assert not project.differences(finished)
    assert f"Snakefile: {home / 'env'}" in (project.out / "logs" / "snakemake.log").read_text()


@pytest.mark.slow
def test_git_with_the_oldest_libraries_allowed_gives_the_same_image(
    checkout, unstarted, finished, inputs, tmp_path
):
    wanted = tomllib.loads((checkout / "pyproject.toml").read_text())["project"]["dependencies"]
    (pins := tmp_path / "oldest.txt").write_text("\n".join(wanted).replace(">=", "=="))
    project = installed_run(f"git+{checkout.as_uri()}", pins, tmp_path / "plain", unstarted, inputs)
    assert project.results().keys() == finished.results().keys()
    # Other versions of the libraries round differently.
    old, new = (vtiflow.open_results(each.out) for each in (project, finished))
    assert old.verdict == new.verdict
    # A sample that an interface crosses magnifies the smallest shift of that interface.
    assert np.quantile(abs(old["vp0"].values / new["vp0"].values - 1), 0.95) < 1e-3
    assert np.corrcoef(old["psdm_vti"].values.ravel(), new["psdm_vti"].values.ravel())[0, 1] > 0.999


def installed_run(package, pins, home, unstarted, inputs):
    """Install the package in a new environment, and use its command and its library there."""
    environment = home / "env"
    venv.create(environment, symlinks=True)
    pip("--python", environment, "install", "--no-compile", "--constraint", pins, package)
    project = replace(unstarted.copy(home / "project"), program=environment / "bin" / "vtiflow")
    project.run()

    shutil.copy(inputs["seismic"], project.folder / "shots.sgy")
    for name in ("vp0", "epsilon", "delta"):
        shutil.copy(project.out / "deliverables" / f"{name}.sgy", project.folder)
    subprocess.run([environment / "bin" / "python", "-c", LIBRARY], cwd=project.folder, check=True)
    return project


def pip(*arguments):
    subprocess.run([sys.executable, "-m", "pip", "--quiet", *arguments], check=True)
