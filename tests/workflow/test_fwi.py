"""Waveform inversion as an optional part of the chain."""

import numpy as np
import pytest

from vtiflow import open_results

pytestmark = pytest.mark.slow


def test_the_images_use_the_model_that_the_checks_choose_and_switching_off_restores_all(done, finished):
    done.configure(fwi={"enabled": True, "rounds": 2, "steps": 2, "max_frequency_hz": 12})
    printed = done.run()
    results, before = open_results(done.out), open_results(finished.out)
    assert np.array_equal(results["vp0_tomography"].values, before["vp0"].values)
    is_kept = done.results()["summary.json"]["stages"]["fwi"]["figures"]["fwi_kept"]
    assert is_kept != ("tomography model was kept" in " ".join(printed.split()))
    for name in ("vp0.sgy", "psdm_vti.sgy"):
        assert (name in done.differences(finished)) == is_kept
    assert (done.out / "figures" / "fwi" / "modelled_shots.png").exists()

    done.configure(fwi={"enabled": False})
    done.run()
    assert all("_tomography" in name for name in done.differences(finished))
