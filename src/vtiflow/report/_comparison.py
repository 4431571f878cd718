"""The study's comparison: what each source of anisotropy is worth before any tomography."""

from dataclasses import dataclass, replace

from vtiflow.core._horizons import Horizons
from vtiflow.core._line import Line
from vtiflow.core._rows import Rows
from vtiflow.core._section import Gathers, Section
from vtiflow.core._velocities import TimeVelocities
from vtiflow.stages.anisotropy._estimate import Estimate
from vtiflow.stages.interval_velocity._model import first_model
from vtiflow.stages.interval_velocity._settings import IntervalVelocitySettings
from vtiflow.stages.migration._reflections import image_reflections
from vtiflow.stages.migration._settings import ImageSettings
from vtiflow.stages.tomography._far_offsets import moveout_by_horizon
from vtiflow.stages.tomography._iteration import judge
from vtiflow.stages.tomography._picking import pick_moveout
from vtiflow.stages.tomography._setup import Setup


@dataclass(frozen=True)
class Candidate:
    """A starting model's image, and the moveout left on each of its horizons; NaN where none was picked."""

    image: Section[Rows]
    gathers: Gathers[Rows]
    names: tuple[str, ...]
    far_offset_moveout: tuple[float, ...]
    misfit: float


def migrate_candidate(
    source: str,
    line: Line,
    velocities: TimeVelocities,
    horizons: Horizons,
    estimate: Estimate,
    setup: Setup,
    grid: IntervalVelocitySettings,
    imaging: ImageSettings,
) -> Candidate:
    """Migrate with constrained velocity inversion, and the η of "reflections" or of "diffractions" alone."""
    anisotropy = replace(estimate.layers, eta=estimate.separately[source][0])
    settings = grid.model_copy(update={"methods": {"all": "constrained"}})
    model, _ = first_model(line, velocities, horizons, anisotropy, setup.wells, settings)
    products = image_reflections(line, model.earth_on_disk(), imaging)
    image, gathers = products["psdm"], products["gathers"]
    assert isinstance(image, Section) and isinstance(gathers, Gathers)
    moveout = pick_moveout(line, model, setup.columns, setup.polarity, "vti")
    medians = moveout_by_horizon(model, moveout)
    return Candidate(image, gathers, model.names, medians, judge(model, moveout, setup.period).misfit)
