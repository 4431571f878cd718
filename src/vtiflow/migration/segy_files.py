"""The stage's SEG-Y files."""

from collections.abc import Mapping
from pathlib import Path
from typing import cast

from vtiflow._runtime import PathLike, Rows
from vtiflow.data import Earth, Line, Products, Section, Survey
from vtiflow.io.seismic import write_gathers, write_section
from vtiflow.migration.angles import ANGLE_STACKS
from vtiflow.migration.vertical import scaled_to_time

TITLES = {
    "psdm_iso": "Isotropic Kirchhoff prestack depth migration",
    "psdm_vti": "VTI Kirchhoff prestack depth migration",
    "psdm_iso_denoised": "Isotropic Kirchhoff prestack depth migration, f-x denoised",
    "psdm_vti_denoised": "VTI Kirchhoff prestack depth migration, f-x denoised",
    "psdm_vti_in_time": "VTI Kirchhoff prestack depth migration, scaled to vertical time",
    "psdm_iso_in_time": "Isotropic Kirchhoff prestack depth migration, scaled to vertical time",
    "psdm_rtm": "Anisotropic reverse-time migration, in relative amplitudes",
    "gathers_iso": "Isotropic depth-migrated offset gathers: no mute, no residual flattening",
    "gathers_vti": "VTI depth-migrated offset gathers: no mute, no residual flattening",
    "angle_gathers": "VTI depth-migrated angle gathers. The offset field holds the angle in degrees",
    **{
        f"angle_stack_{name}": f"VTI depth-migrated stack of the angles from {least} to {most} degrees"
        for name, (least, most) in ANGLE_STACKS.items()
    },
    "avo_intercept": "Intercept A of R = A + B sin^2(angle), in the image's relative amplitudes",
    "avo_gradient": "Gradient B of R = A + B sin^2(angle), in the image's relative amplitudes",
    "diffraction_image": "Diffractions in depth: plane-wave destruction and anti-stationary-phase filter",
    "diffraction_image_focusing": "Diffractions in depth: reflection focusing",
    "confidence": "Confidence in the VTI depth image, 0 to 1. From 0.5 up, the run vouches for it",
    "depth_error": "One standard error of the depths in the VTI depth image, m",
    "vp0": "Vertical P velocity, m/s",
    "vp_iso": "P velocity of the isotropic depth migration, m/s",
    "epsilon": "Thomsen's epsilon",
    "delta": "Thomsen's delta",
    "tilt_deg": "Tilt of the symmetry axis, degrees. Positive where the beds deepen toward higher CDPs",
}
"""The description of each product, which goes into its file's text header."""


def deliver(paths: Mapping[str, PathLike], survey: Survey, products: Products) -> None:
    """Write sections and gathers as SEG-Y, each with its title from ``TITLES``.

    Parameters
    ----------
    paths : the file for each product, by the product's name.
    survey : gives the CDP numbers and map coordinates for the trace headers.
    """
    for name, product in products.items():
        if isinstance(product, Section):
            write_section(paths[name], product, survey, TITLES[name])
        else:
            write_gathers(paths[name], product, survey, TITLES[name])


def deliver_migration(folder: Path, line: Line, earth: Earth, products: Products) -> None:
    """Write the results of ``image_reflections``, and the ``earth`` that made them, as SEG-Y in ``folder``.

    The image and gathers of an isotropic earth are written under both the ``vti`` and the ``iso`` names.
    """
    image = cast(Section[Rows], products["psdm"])
    files: Products = {"psdm_vti_in_time": scaled_to_time(image, earth, line.time)}
    for model in ("vti",) if earth.epsilon.any() or earth.delta.any() else ("vti", "iso"):
        files |= {f"psdm_{model}": image, f"gathers_{model}": products["gathers"]}
    files |= earth.deliverables()
    deliver({name: folder / f"{name}.sgy" for name in files}, line.survey, files)
