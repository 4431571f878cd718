"""The data of the report's interactive viewer: sections, common-image gathers and wells."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from vtiflow._runtime import Array, Rows
from vtiflow.data import Axis, Earth, Gathers, Section, Survey, Well
from vtiflow.report.embed import embed_colours, embed_seismic
from vtiflow.report.style import VERTICAL_LABEL, balanced, depth_gain, doubt_veil, edges, shared_clip

_SECTION_CHARACTERS, _SECTION_PIXELS = 1.3e6, (4000, 2000)
"""The most characters that one embedded section may take, and its most pixels across and down."""
_GATHERS_CHARACTERS, _GATHERS_PIXELS = 2.2e6, (8000, 1500)
"""The same for the strip of gathers of one migration."""
_TIME_DEPTH_KNOTS = 60
"""The number of points that describe a time-depth curve, or the path of a deviated well."""
_FIELD_GRID = (200, 240)
"""The most columns and rows on which the velocity and the confidence are given to the script."""


@dataclass(frozen=True)
class Migration:
    """The results of one depth migration: its image in depth and in time, its CIGs, and the model it used."""

    image: Section[Rows]
    in_time: Section[Rows]
    gathers: Gathers[Rows]
    earth: Earth[Rows]


def _layer(name: str, whole: Section[Rows]) -> dict[str, Any]:
    section = balanced(whole.narrowed(_SECTION_PIXELS[0]))
    values = section.values
    return {
        "name": name,
        "x": edges(section.x, 1e-3),
        "y": edges(section.vertical),
        "source": embed_seismic(values, shared_clip(values), _SECTION_CHARACTERS, _SECTION_PIXELS),
    }


def _times(earth: Earth[Rows], x: Array) -> dict[str, Any]:
    """Coarse two-way times of depths at each place, by which the script turns a click into a depth."""
    time = earth.replaced_time(x).astype(float)
    knots = np.unique(np.linspace(0, earth.z.size - 1, _TIME_DEPTH_KNOTS).astype(int))
    return {"depths": earth.z.values[knots].tolist(), "times": time[:, knots].round(4).tolist()}


def _gathers(migrations: Mapping[str, Migration], survey: Survey) -> dict[str, Any]:
    """Each migration's gathers side by side in one picture, all under the last one's gain and clip."""
    last = list(migrations.values())[-1].gathers
    places = last.x[:: last.x.stride(_GATHERS_PIXELS[0] // len(last.offsets))].values

    def strip(gathers: Gathers[Rows]) -> Array:
        return gathers.values[gathers.x.nearest(places)].reshape(-1, gathers.vertical.size)

    # Stretched and post-critical energy beyond twice the depth would set the gain and hide the reflections.
    useful = strip(last) * (np.tile(last.offsets, len(places))[:, None] <= 2 * last.vertical.values)
    useful = useful if useful.any() else strip(last)
    gain = depth_gain(useful).astype(np.float32)
    clip = shared_clip(useful * gain, percentile=96)
    sets = []
    for name, migration in migrations.items():
        gathers = migration.gathers
        values = strip(gathers) * np.interp(gathers.vertical.values, last.vertical.values, gain).astype(
            np.float32
        )
        sets.append(
            {
                "name": name,
                "y": edges(gathers.vertical),
                "offsets": gathers.offsets.round(1).tolist(),
                "source": embed_seismic(values, clip, _GATHERS_CHARACTERS, _GATHERS_PIXELS),
                **_times(migration.earth, places),
            }
        )
    return {"x": (places / 1000).tolist(), "cdp": survey.cdp_at(places).round().tolist(), "sets": sets}


def _well(well: Well, earth: Earth[Rows], datum: float) -> dict[str, Any]:
    """A well's name and head and, if it is deviated, its hole as (x, level) points on each vertical axis."""
    shown: dict[str, Any] = {"name": well.name, "x": well.x / 1000}
    if len(well.path_x):
        ends = np.clip(well.path_depth[[0, -1]] + datum, earth.z.start, earth.z.end)
        depth = np.linspace(ends[0], ends[1], _TIME_DEPTH_KNOTS)
        x = well.x_at(depth - datum)
        columns = zip(depth, earth.replaced_time(x), strict=True)
        time = [np.interp(z, earth.z.values, column) for z, column in columns]
        levels = {"depth": depth, "time": time}
        shown["hole"] = {axis: np.c_[x / 1000, level].round(6).tolist() for axis, level in levels.items()}
    return shown


def _velocity(earth: Earth[Rows]) -> dict[str, Any]:
    """Vp0 in m/s on a coarse grid, for the cursor."""
    across, down = earth.x.stride(_FIELD_GRID[0]), earth.z.stride(_FIELD_GRID[1])
    values = earth.vp0[::across][:, ::down].round().astype(int).tolist()
    return {"x": edges(earth.x[::across], 1e-3), "y": edges(earth.z[::down]), "values": values}


def _veil(confidence: Section[Rows], earth: Earth[Rows], time: Axis | None) -> dict[str, Any]:
    """The tint of the doubtful parts of the image: in depth, or on an axis of ``time``."""
    shown = confidence.narrowed(2 * _FIELD_GRID[0])
    values, vertical = shown.values, shown.vertical
    if time is not None:
        depths = (
            np.interp(time.values, times, earth.z.values) for times in earth.replaced_time(shown.x.values)
        )
        values = np.array([column[vertical.nearest(at)] for column, at in zip(values, depths, strict=True)])
    return {
        "x": edges(shown.x, 1e-3),
        "y": edges(time or vertical),
        "source": embed_colours(doubt_veil(values)),
    }


def viewer_data(
    pstm: Section[Rows],
    migrations: Mapping[str, Migration],
    survey: Survey,
    wells: tuple[Well, ...],
    rtm: Section[Rows] | None = None,
    confidence: Section[Rows] | None = None,
) -> dict[str, Any]:
    """The sections on each vertical axis, the gathers and the wells, with distances in kilometres.

    The last of the ``migrations`` is the final one, which the ``confidence`` belongs to.
    """
    final, vti = list(migrations.items())[-1]
    in_time = {"PSTM": pstm} | {f"{name} PSDM": each.in_time for name, each in migrations.items()}
    in_depth = {f"{name} PSDM": each.image for name, each in migrations.items()}
    in_depth |= {"RTM": rtm} if rtm else {}
    return {
        "axes": {
            domain: {
                "label": VERTICAL_LABEL[domain],
                "layers": [_layer(*item) for item in sections.items()],
                "veil": confidence and _veil(confidence, vti.earth, time) | {"over": f"{final} PSDM"},
            }
            for domain, sections, time in (("time", in_time, vti.in_time.vertical), ("depth", in_depth, None))
        },
        "cdps": {"x": (survey.x.values[[0, -1]] / 1000).tolist(), "numbers": survey.cdp[[0, -1]].tolist()},
        "velocity": _velocity(vti.earth),
        "gathers": _gathers(migrations, survey),
        "wells": [_well(well, vti.earth, survey.datum) for well in wells],
    }
