"""Reverse-time migration as an optional part of the chain."""

import numpy as np
import pytest

from vtiflow import open_results

pytestmark = pytest.mark.slow


def test_rtm_adds_an_image_like_the_kirchhoff_one_and_changes_no_other(done, finished):
    done.configure(migration={"rtm": True, "rtm_jobs": 2, "rtm_max_frequency_hz": 30})
    assert "36 of 36 shots" in done.run()
    assert done.differences(finished) == ["psdm_rtm.sgy", "summary.json"]
    assert "Reverse-time migration" in (done.out / "report.html").read_text("utf-8")
    rtm, kirchhoff = (open_results(done.out)[name].values[50:90].ravel() for name in ("psdm_rtm", "psdm_vti"))
    assert np.corrcoef(rtm, kirchhoff)[0, 1] > 0.7
