"""The quick way of drawing a figure gives matplotlib's own pixels."""

import numpy as np
from PIL import Image

from vtiflow.data import Axis, Section
from vtiflow.report.drawing import write_png
from vtiflow.report.style import compare_sections


def test_a_figure_is_drawn_as_savefig_draws_it(tmp_path):
    values = np.random.default_rng(0).normal(size=(60, 40)).astype("f4")
    section = Section(values, Axis(0, 12.5, 60), Axis(0, 5, 40), "depth")
    quick, plain = (compare_sections({"Before": section, "After": section})[0] for _ in range(2))
    write_png(quick, tmp_path / "quick.png", 60)
    plain.set_dpi(60)
    plain.savefig(tmp_path / "plain.png", dpi=60)
    with Image.open(tmp_path / "quick.png") as ours, Image.open(tmp_path / "plain.png") as theirs:
        assert np.array_equal(ours, theirs.convert("RGB"))
