"""Whole runs on data that share nothing with the project."""

import csv
import json
import subprocess
import sys

import numpy as np
import pytest

pytestmark = pytest.mark.slow


def call(*arguments):
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_platform_with_its_well_holds_every_bar(shared, tmp_path):
    reference, data = shared / "reference", tmp_path / "data"
    call(reference / "unpack.py", reference / "platform", data)
    side_files = [f"--{kind}={data / kind}.csv" for kind in ("horizons", "checkshots", "tops")]
    call("-m", "vtiflow", "run", data / "shots.sgy", "--out", tmp_path / "out", "--well-cdp=601", *side_files)
    assert "every bar holds" in call(
        reference / "score.py", reference / "platform", tmp_path / "out/deliverables"
    )


def test_the_real_land_line_runs_every_stage(shared, tmp_path):
    call("-m", "vtiflow", "run", shared / "field/seismic/land_line.sgy", "--units=feet", "--out", tmp_path)
    warnings = " ".join(json.loads((tmp_path / "deliverables/summary.json").read_text())["warnings"])
    assert "scalar" in warnings and "cannot be resolved" in warnings and "uncalibrated" in warnings
    with open(tmp_path / "deliverables/velocities.csv") as table:
        picks = np.array(
            [[row[key] for key in ("cdp", "twt_ms", "vrms_m_s")] for row in csv.DictReader(table)], float
        )
    times, published = [940, 1350, 1740, 2090, 2400], 0.3048 * np.array([6800, 7900, 8100, 8800, 9200])
    found = [np.interp(times, *picks[picks[:, 0] == cdp, 1:].T) for cdp in np.unique(picks[:, 0])]
    np.testing.assert_allclose(np.median(found, axis=0), published, rtol=0.07)
