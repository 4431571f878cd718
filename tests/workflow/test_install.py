"""The installed package runs the whole chain away from the checkout."""

import shutil
import subprocess
import sys
import venv
from dataclasses import replace

import pytest

LIBRARY = """
import sys
import numpy as np
import vtiflow

line = vtiflow.read_line("shots.sgy")
earth = vtiflow.read_earth("vp0.sgy", epsilon="epsilon.sgy", delta="delta.sgy")
image = vtiflow.migrate(line, earth).image
results = vtiflow.open_results("out")

assert vtiflow.__file__.startswith(sys.prefix)
assert len(line.headers) == len(line) and results.verdict["status"] and "eta" in results["layers"]
assert np.corrcoef(image.values.ravel(), results["psdm_vti"].values.ravel())[0, 1] > 0.8
assert all(results[name] is not None for name in results)
image.plot().figure.savefig("image.png")
image.to_segy("image.sgy")
"""


@pytest.mark.slow
@pytest.mark.parametrize(("source", "home"), [("wheel", "levé sísmico 2"), ("git", "plain")])
def test_a_new_environment_gives_the_same_results(
    source, home, checkout, unstarted, finished, inputs, tmp_path
):
    if source == "wheel":
        pip("wheel", "--no-deps", "--wheel-dir", tmp_path, checkout)
        (package,) = tmp_path.glob("*.whl")
    else:
        package = f"git+{checkout.as_uri()}"
    environment = tmp_path / home / "env"
    venv.create(environment, symlinks=True)
    pins = checkout / "constraints.txt"
    pip("--python", environment, "install", "--no-compile", "--constraint", pins, package)
    project = replace(unstarted.copy(tmp_path / home / "project"), program=environment / "bin" / "vtiflow")
    project.run()
    assert not project.differences(finished)
    assert f"Snakefile: {environment}" in (project.out / "logs" / "snakemake.log").read_text()

    shutil.copy(inputs["seismic"], project.folder / "shots.sgy")
    for name in ("vp0", "epsilon", "delta"):
        shutil.copy(project.out / "deliverables" / f"{name}.sgy", project.folder)
    subprocess.run([environment / "bin" / "python", "-c", LIBRARY], cwd=project.folder, check=True)


def pip(*arguments):
    subprocess.run([sys.executable, "-m", "pip", "--quiet", *arguments], check=True)
