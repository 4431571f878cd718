"""Sections with their overlays, image gathers, and what the cursor reads. Places are CDP numbers."""

from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from pydantic import FiniteFloat

from vtiflow._runtime import Array, InputError, Rows
from vtiflow.data import Axis, Domain, Gathers, Section, Survey, Well, datum_static
from vtiflow.report import (
    QUANTITIES,
    Display,
    RunFolder,
    doubt_veil,
    edges,
    heading,
    show_samples,
    windowed,
    within,
)
from vtiflow.workbench.bench import Bench
from vtiflow.workbench.pictures import (
    MARGIN,
    Span,
    Window,
    amplitude_key,
    colour_key,
    picture,
    traces_picture,
)

Field = Literal["", "velocity", "confidence", "depth_error"]
_SAMPLED = 200
"""The number of columns along the line from which a section's gain and colour scale are taken."""
_OVERLAY_COLOURS = {"velocity": "turbo", "depth_error": "YlOrRd"}


def cdp_axis(x: Axis, survey: Survey) -> Axis:
    """The CDP numbers of the columns ``x``."""
    first, second = survey.cdp_at(np.array([x.start, x.start + x.step * max(x.size - 1, 1)]))
    return Axis(first, (second - first) / max(x.size - 1, 1), x.size)


def _holder(bench: Bench, name: str, before: bool) -> RunFolder:
    """The results that hold ``name``: those asked for, or else the others."""
    asked, other = (bench.before, bench.run) if before else (bench.run, bench.before)
    return other if name in other.names and name not in asked.names else asked


def _image(run: RunFolder, name: str, kind: type) -> Any:
    if not isinstance(image := run.image(name), kind):
        raise InputError(f"{name} cannot be shown in this panel.")
    return image


def _sample(section: Section[Rows]) -> Array:
    return section.values[:: section.x.stride(_SAMPLED)]


def _limits(values: Array) -> tuple[float, float]:
    low, high = (
        np.percentile(values[np.isfinite(values)], [0.5, 99.5]) if np.isfinite(values).any() else (0, 1)
    )
    return float(low), float(max(high, low + 1e-3))


def _moved(bench: Bench, x: float, span: Span | None, known: Domain, wanted: Domain) -> Span | None:
    """A vertical ``span`` at ``x`` metres, carried from one domain to another."""
    if span is None or known == wanted:
        return span
    return tuple(bench.run.converted(np.full(2, x), np.array(span), wanted)) if bench.run.earth else None


def section(
    bench: Bench,
    name: str,
    window: Window,
    display: Display,
    domain: Domain = "time",
    field: Field = "",
    before: bool = False,
) -> dict[str, Any]:
    """The section ``name`` under the overlay of a ``field``. The ``window`` is in this ``domain``.

    The result from ``before`` the last rerun has the gain and the colour scale of the present one.
    """
    run, survey = _holder(bench, name, before), bench.survey
    whole, latest = (_image(each, name, Section) for each in (run, _holder(bench, name, False)))
    across, down = cdp_axis(whole.x, survey), whole.vertical
    middle = float(survey.x_at(sum(window.on(across, down)[0]) / 2))
    window = window.model_copy(update={"y": _moved(bench, middle, window.y, domain, whole.domain)})
    x, y = window.on(across, down)
    shown, rows = windowed(whole, within(across, x, MARGIN), 2 * window.width), within(down, y, MARGIN)
    like = _sample(latest if latest.vertical == down else whole)
    keys: list[dict[str, Any]] = []

    def paint(ax: Axes) -> None:
        columns = cdp_axis(shown.x, survey)
        if name in QUANTITIES:
            low, high = _limits(_sample(latest))
            options: dict[str, Any] = {
                "cmap": "viridis",
                "vmin": low,
                "vmax": high,
                "interpolation": "bilinear",
            }
            show_samples(ax, shown.values[:, rows], edges(columns), down[rows], **options)
            keys.append(colour_key(QUANTITIES[name], "viridis", low, high))
        else:
            display.paint(ax, display.scaled(shown.values, like)[:, rows], columns, down[rows])
            keys.extend(amplitude_key(display))
        if field:
            keys.append(_overlay(ax, bench, run, field, shown, down[rows]))

    wells = [_well(run, well, whole.domain, down) for well in bench.run.wells]
    said = {"title": heading(run.title(name)), "domain": whole.domain, "before": run is bench.before}
    return picture(window, across, down, paint) | said | {"keys": keys, "wells": wells}


def _overlay(
    ax: Axes, bench: Bench, run: RunFolder, field: Field, under: Section, down: Axis
) -> dict[str, Any]:
    """Lay a ``field`` over the columns of a section, at the levels ``down``. Returns its key."""
    x, survey = under.x[:: under.x.stride(300)], bench.survey
    if field == "velocity" and under.domain == "time" and bench.velocities and run is bench.run:
        floating = down.values - datum_static(survey.ground, x.values)[:, None]
        label, sample, values = (
            "Vnmo (m/s)",
            bench.velocities.vnmo,
            bench.velocities.at(x.values[:, None], floating)[0],
        )
    else:
        name = "vp0" if field == "velocity" else field
        whole = run.image(name) if name in run.names else None
        if whole is None or not run.earth:
            return {"label": f"This run has no {field.replace('_', ' ')} to show."}
        label, sample = QUANTITIES[name], _sample(whole)
        if under.domain == "time":
            values = run.in_time(whole, x, down).values
        else:
            values = whole.values[whole.x.nearest(x.values)][:, whole.vertical.nearest(down.values)]
    across = edges(cdp_axis(x, survey))
    if field == "confidence":
        show_samples(ax, doubt_veil(values), across, down, interpolation="nearest")
        if x.size > 1 and (values < 0.5).any() and (values > 0.5).any():
            ax.contour(survey.cdp_at(x.values), down.values, values.T, [0.5], colors="#d55e00", linewidths=1)
        return {"label": "Confidence under 0.5", "colours": ["#ffd9b8"] * 2}
    (low, high), colours = _limits(sample), _OVERLAY_COLOURS[field]
    show_samples(
        ax, values, across, down, cmap=colours, vmin=low, vmax=high, alpha=0.45, interpolation="bilinear"
    )
    return colour_key(label, colours, low, high)


def _well(run: RunFolder, well: Well, domain: Domain, down: Axis) -> dict[str, Any]:
    """A well's hole and its tops. Without a model, it is a straight line in time."""
    datum, survey = run.survey.datum, run.survey
    if not run.earth:
        return {
            "name": well.name,
            "cdp": survey.cdp_at(np.full(2, well.x)),
            "levels": edges(down),
            "tops": [],
        }

    def placed(depth: Array) -> tuple[Array, Array]:
        x = well.x_at(depth - datum)
        return survey.cdp_at(x), depth if domain == "depth" or not len(x) else run.converted(x, depth, "time")

    ends = well.path_depth[[0, -1]] + datum if len(well.path_x) else (0, run.earth.z.end)
    cdp, levels = placed(np.linspace(ends[0], ends[1], 40))
    tops = zip(well.tops, *placed(np.array(list(well.tops.values())) + datum), strict=True)
    return {"name": well.name, "cdp": cdp, "levels": levels, "tops": list(tops)}


def convert(bench: Bench, points: list[tuple[FiniteFloat, FiniteFloat]], to: Domain) -> Array:
    """The depth in metres of each CDP and time in seconds, or the time of each CDP and depth."""
    run = bench.run if bench.run.earth else bench.before
    if not run.earth:
        raise InputError("The run has no depth model yet, so depths and times cannot be converted.")
    cdp, levels = np.reshape(points, (-1, 2)).T
    return run.converted(bench.survey.x_at(cdp), levels, to) if points else levels


def image_gather(
    bench: Bench,
    name: str,
    cdp: FiniteFloat,
    window: Window,
    display: Display,
    domain: Domain,
    before: bool = False,
) -> dict[str, Any]:
    """The gather of ``name`` nearest to a ``cdp``, over the levels of a ``window`` in a ``domain``."""
    gathers, x = _image(_holder(bench, name, before), name, Gathers), float(bench.survey.x_at(cdp))
    index, across = gathers.x.nearest(np.array([x])), Axis(0, 1, len(gathers.offsets))
    window = window.model_copy(update={"y": _moved(bench, x, window.y, domain, gathers.domain)})
    like = gathers.values[:: gathers.x.stride(12)].reshape(-1, gathers.vertical.size)
    scaled = display.scaled(gathers.values[index][0], like)
    return traces_picture(window, scaled, across, gathers.vertical, display) | {
        "cdp": bench.survey.cdp_at(gathers.x.values[index[0]]),
        "offsets": gathers.offsets,
        "domain": gathers.domain,
    }


def readout(
    bench: Bench, cdp: FiniteFloat, level: FiniteFloat, domain: Domain, name: str = "", before: bool = False
) -> dict[str, Any]:
    """All that the run knows of one point, and the sample there of the section ``name``."""
    run, survey = _holder(bench, name, before), bench.survey
    x = survey.x_at(np.array([cdp]))
    easting, northing = survey.map_at(x)
    found = {"cdp": cdp, "distance": x[0], "easting": easting[0], "northing": northing[0], domain: level}

    def sample(section: Section[Rows] | None) -> float:
        if section is None or (at := found.get(section.domain)) is None or at > edges(section.vertical)[1]:
            return np.nan
        return float(section.values[section.x.nearest(x)][0, section.vertical.nearest(at)])

    if run.earth:
        other: Domain = "time" if domain == "depth" else "depth"
        found[other] = run.converted(x, np.array([level]), other)[0]
        found |= {key: sample(each) for key, each in run.earth.sections().items()}
    if bench.velocities and "time" in found and run is bench.run:
        found["vnmo"] = bench.velocities.at(x, found["time"] - datum_static(survey.ground, x))[0][0]
    for key, held in {"confidence": "confidence", "depth_error": "depth_error", "value": name}.items():
        if held in run.names:
            found[key] = sample(_image(run, held, Section))
    return found
