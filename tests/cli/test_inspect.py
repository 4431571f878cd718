import json

import numpy as np
import pytest

from tests.io.builder import marine
from vtiflow._pipeline.config import check_cases, read_config
from vtiflow._runtime import InputError
from vtiflow.cli.init import init
from vtiflow.cli.inspect import inspect

LINE = marine()


def test_inspect_gives_sampling_geometry_and_fold(tmp_path, capsys):
    inspect([LINE.segy(tmp_path / "a", order="<")], as_json=True)
    found = json.loads(capsys.readouterr().out)
    expected = {"traces": 192, "samples": 120, "interval_s": 0.004, "byte_order": "little", "warnings": []}
    expected |= {"max_abs": float(np.abs(LINE.data).max()), "max_fold": 4, "cmp_spacing_m": 12.5}
    assert {key: found[key] for key in expected} == expected


def test_inspect_describes_a_file_that_cannot_run_and_lists_every_fault(tmp_path, capsys):
    path = LINE.without("dt", "offset", "sx", "sy", "gx", "gy").su(tmp_path / "a")
    path.write_bytes(path.read_bytes()[:-9])
    inspect([path])
    said = capsys.readouterr().out
    for part in ("120 samples", "prepare.allow_truncated", "prepare.sample_interval_ms", "prepare.geometry"):
        assert part in said


def test_init_writes_a_config_that_runs_and_never_overwrites(tmp_path):
    path, out = LINE.segy(tmp_path / "line é.sgy"), tmp_path / "case.yaml"
    init([path], out, assignments=["prepare.max_bend_deg=30"])
    case = check_cases(read_config(out), tmp_path, "")[""]
    assert case.inputs.seismic == (str(path),)
    assert case.prepare.model_dump(exclude_defaults=True) == {"max_bend_deg": 30}
    with pytest.raises(InputError, match="exists"):
        init([path], out)
