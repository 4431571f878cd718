"""Every command and code sample in the README and the tutorial, run as a new user would."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import vtiflow
from vtiflow._pipeline.config import Case

CHECKOUT = Path(__file__).parents[2]
ENVIRONMENT = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}


def samples(page, language):
    text = (CHECKOUT / page).read_text("utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def execute(sample, language, folder):
    program = ["bash", "-e"] if language == "sh" else [sys.executable]
    done = subprocess.run(
        [*program, "-c", sample], cwd=folder, env=ENVIRONMENT, capture_output=True, text=True
    )
    assert done.returncode == 0, sample + done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md"])
def test_no_sample_escapes_these_tests(page):
    fences = re.findall(r"^```(\w*)$", (CHECKOUT / page).read_text("utf-8"), re.MULTILINE)
    assert set(fences[::2]) == {"sh"}


def test_every_public_name_exists_and_is_documented():
    page = (CHECKOUT / "docs/api.md").read_text("utf-8")
    assert all(getattr(vtiflow, name) for name in vtiflow.__all__)
    assert [name for name in vtiflow.__all__ if name not in page] == ["__version__"]


def test_the_library_samples_run(tmp_path):
    for sample in samples("docs/api.md", "python")[1:] + samples("docs/methods/medium.md", "python"):
        exec(sample, {})
    with pytest.raises(vtiflow.InputError, match=r"absent\.yaml"):
        vtiflow.run(tmp_path / "absent.yaml", tmp_path / "out")


@pytest.mark.slow
def test_the_tutorial(inputs, tmp_path):
    (well,) = inputs["wells"]
    shutil.copy(inputs["seismic"], tmp_path / "line.sgy")
    for kind in ("checkshots", "tops", "sonic"):
        shutil.copy(well[kind], tmp_path)
    steps = samples("docs/tutorial.md", "sh")
    printed = "".join(execute(sample, "sh", tmp_path) for sample in steps[:2])
    # The API page's sample asks for the same run as the tutorial's third step.
    assert "fast" in execute(samples("docs/api.md", "python")[0], "python", tmp_path)
    printed += "".join(execute(sample, "sh", tmp_path) for sample in steps[2:])
    assert "delta_status" in printed and printed.count("Would run:") == 2
    assert not vtiflow.read_line(tmp_path / "tapered.sgy").traces[:, -1].any()
    assert (tmp_path / "results/mine/figures/time_processing/taper.png").exists()
    assert (tmp_path / "results/again/deliverables/psdm_vti.sgy").exists()
    assert "report.html" in execute(samples("README.md", "sh")[1], "sh", tmp_path)


@pytest.mark.slow
@pytest.mark.xdist_group("demo")
def test_the_demo_recovers_its_earth():
    demo, test = (line.split("#")[0].strip() for line in samples("README.md", "sh")[0].splitlines())
    assert test == "make test" and re.search(r"^make .*test\b(?!-)", (CHECKOUT / ".ci/run").read_text(), re.M)
    assert "results/demo/report.html" in execute(demo, "sh", CHECKOUT)
    worst = json.loads((CHECKOUT / "results/demo/deliverables/truth_comparison.json").read_text())["worst"]
    bars = {
        "depth_error_percent": 1,
        "vnmo_error_percent": 2.5,
        "eta_error": 0.04,
        "delta_error": 0.025,
        "far_offset_moveout_m": 6,
    }
    assert {key: worst[key] for key, bar in bars.items() if worst[key] > bar} == {}


def test_the_page_on_verdicts_names_only_settings_that_exist():
    keys = re.findall(
        r"`(inputs|prepare|time_processing|tomography)\.(\w+)",
        (CHECKOUT / "docs/verdict.md").read_text("utf-8"),
    )
    assert len(keys) > 5
    assert [
        key for section, key in keys if key not in Case.model_fields[section].annotation.model_fields
    ] == []
