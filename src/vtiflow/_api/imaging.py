"""Traveltimes through an earth, and Kirchhoff depth migration with them."""

from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from vtiflow._api.arguments import checked_settings, instance, number
from vtiflow._api.earths import EarthModel
from vtiflow._api.lines import SeismicLine, on_disk
from vtiflow._api.sections import ImageGathers, SeismicSection
from vtiflow._runtime import InputError
from vtiflow.data import Gathers, Section
from vtiflow.migration import TITLES, ImageSettings, image_reflections, with_band
from vtiflow.processing import clean_in_one_pass
from vtiflow.traveltime import Traveltimes


@dataclass(frozen=True)
class MigrationResult:
    """What ``migrate`` makes."""

    _image: SeismicSection
    _gathers: ImageGathers

    @property
    def image(self) -> SeismicSection:
        """The stack of the gathers under a stretch mute, on the earth's grid."""
        return self._image

    @property
    def gathers(self) -> ImageGathers:
        """The offset gathers. Their events are flat where the earth is right."""
        return self._gathers


def migrate(line: SeismicLine, earth: EarthModel, *, clean: bool = True, **settings: Any) -> MigrationResult:
    """Image a line by Kirchhoff prestack depth migration, as ``vtiflow migrate`` does.

    Args:
        line: The traces, with their moveout still in.
        earth: The model. Its grid is the image's.
        clean: Whether first to remove spikes, swell and the direct wave, band-pass, gain, and bring the
            traces to the datum. Turn it off for traces that are processed already.
        settings: Kirchhoff's, from a case's ``migration`` section, such as ``aperture_m=2000``.

    Returns:
        A ``MigrationResult``, with the ``image`` and the ``gathers``.
    """
    raw = instance("line", line, SeismicLine, "read_line")._line
    chosen = checked_settings(ImageSettings, settings)
    model = instance("earth", earth, EarthModel, "read_earth")._under(raw.survey)
    traces = on_disk(lambda path: clean_in_one_pass(raw, path)) if clean else with_band(raw)
    if not raw.survey.marine:  # cleaning has set the datum and the surface
        model = earth._under(traces.survey)
    made = image_reflections(traces, model, chosen)
    survey = traces.survey.after("depth migration", chosen.model_dump())
    kind = "vti" if model.epsilon.any() or model.delta.any() else "iso"
    return MigrationResult(
        SeismicSection(cast(Section, made["psdm"]), survey, TITLES[f"psdm_{kind}"]),
        ImageGathers(cast(Gathers, made["gathers"]), survey, TITLES[f"gathers_{kind}"]),
    )


def traveltimes(earth: EarthModel, source_x: float) -> SeismicSection:
    """Compute the one-way P-wave time from a point on the datum to every cell of an earth.

    These are the times that ``migrate`` uses. They solve the acoustic VTI eikonal equation for waves that
    always descend, so they hold no head waves or turning rays, and are late beyond 82° from the vertical.

    Args:
        earth: The model.
        source_x: The source's distance along the line, in metres. It must lie within the model.

    Returns:
        A ``SeismicSection`` of times in seconds, on the earth's grid.
    """
    model, survey = instance("earth", earth, EarthModel, "read_earth")._grid
    source, x = number("source_x", source_x), model.x
    if not x.start <= source <= x.end:
        raise InputError(f"source_x is {source:g} m, but the earth runs from {x.start:g} to {x.end:g} m.")
    reach = max(source - x.start, x.end - source, x.step)
    times = np.sqrt(Traveltimes.through(model, source, source, reach).squared(source, x.values))
    title = f"One-way traveltime in seconds from x = {source:g} m"
    return SeismicSection(Section(times, x, model.z, "depth"), survey, title, "One-way time (s)")
