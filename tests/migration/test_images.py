"""The migration stage on a ray-traced line with a reflector and a scatterer."""

from dataclasses import replace

import numpy as np
import pytest

from vtiflow._runtime import collect
from vtiflow.data import Axis, Band, Section, assemble
from vtiflow.migration import ImageSettings, image_diffractions, image_reflections, without_noise
from vtiflow.migration.diffractions import reflector_dips
from vtiflow.modelling.acquisition import Acquisition
from vtiflow.modelling.geology import Geology, Layer
from vtiflow.modelling.rays import ray_line

GEOLOGY = Geology(
    (Layer("shale", 0.0, 2000.0, 2000, 0.15, 0.05), Layer("sand", 700.0, 2200.0, 2100)),
    diffractors=((1200.0, 450.0),),
)


@pytest.fixture(scope="module")
def line():
    line = ray_line(GEOLOGY, Acquisition(shots=40, channels=40, duration=1.3))
    return replace(line, survey=replace(line.survey, band=Band(4, 18, 50)))


@pytest.fixture(scope="module")
def earth(line):
    return GEOLOGY.earth(line.survey.x, Axis(0, 5, 181))


def test_the_number_of_chunks_changes_only_rounding(line, earth):
    settings = ImageSettings(gather_step_cdps=7)
    one, three = (
        assemble(image_reflections(line, earth, settings, n, chunks, angles=True) for n in range(chunks))
        for chunks in (1, 3)
    )
    three = without_noise(three, "psdm", line)
    assert three["gathers"].x == earth.x[::7]
    assert one["psdm"].values[:][60].argmax() == 140
    for name, product in one.items():
        assert three[name].x == product.x
        assert abs(three[name].values[:] - product.values[:]).max() < 1e-4 * abs(product.values[:]).max()


def test_the_diffraction_image_peaks_on_the_scatterer_not_the_reflector(line, earth):
    image = image_reflections(line, earth, ImageSettings())["psdm"].columns()
    filtered = image_diffractions(line, line, earth, image, ImageSettings())["diffraction_image"].columns()
    column, level = np.unravel_index(filtered.values.argmax(), filtered.values.shape)
    assert (earth.x.values[column], earth.z.values[level]) == pytest.approx((1200, 450), abs=6)
    assert abs(filtered.values[70:120, 130:150]).max() < 0.15 * image.values[70:120, 140].mean()


def test_reflector_dips_are_true_across_the_seam_of_two_tiles():
    x, z = Axis(0, 12.5, 1200), Axis(0, 5, 100)
    image = Section(np.cos(2 * np.pi * (z.values - 0.2 * x.values[:, None]) / 70), x, z, "depth")
    assert reflector_dips(image, slice(950, 1060))[:, 25:75] == pytest.approx(
        np.full((110, 50), 0.2), abs=0.01
    )


def test_a_coarse_grid_and_too_few_offsets_are_reported(line):
    coarse = GEOLOGY.earth(line.survey.x[::8], Axis(0, 25, 37))
    with collect() as notes:
        image_reflections(line, coarse, ImageSettings(offset_bins=100))
    assert "only 40 bins" in notes.warnings[0]
    assert "25 m aliases" in notes.warnings[1]
