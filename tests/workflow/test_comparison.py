"""The optional comparison of two starting models."""

import pytest

pytestmark = pytest.mark.slow


def test_the_comparison_adds_two_images_and_a_chapter_and_changes_no_other(done, finished):
    done.run("--set", "tomography.compare_starting_models=true")
    assert done.differences(finished) == [
        "psdm_start_diffractions.sgy",
        "psdm_start_reflections.sgy",
        "summary.json",
    ]
    assert "Reflections against diffractions" in (done.out / "report.html").read_text("utf-8")
