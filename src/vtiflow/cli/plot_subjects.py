"""What ``vtiflow plot`` can draw, found by its name in a run's folder or in a file."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from vtiflow._api import read_line
from vtiflow._runtime import Array, InputError
from vtiflow.data import Line, Section, Survey, TimeVelocities
from vtiflow.io.seismic import read_image
from vtiflow.io.tables import legible
from vtiflow.processing import has_offsets
from vtiflow.report import (
    QUANTITIES,
    RunFolder,
    View,
    draw_image_gathers,
    draw_record,
    draw_section,
    heading,
    show_semblance,
)
from vtiflow.workbench import Bench, gather_rows, results_folder, spectrum_at, trial_velocities

_MOST_PANELS = 6
"""The most gathers or spectra that are drawn side by side from a window of CDPs."""


def figure_of(source: Path, name: str, view: View, record: int | None) -> Figure:
    """The figure of the thing called ``name`` in ``source``."""
    if source.is_file():
        return _of_file(source, name, view, record)
    bench = Bench(results_folder(source))
    run, name = bench.run, name.removesuffix(".sgy")
    steps = bench.records.steps if bench.records else {}
    if name in run.names:
        return _image(run.image(name), run.survey, run.title(name), name, view, record, run)
    if name in steps:
        records = bench.need_records()
        return _gathers(records.raw, lambda rows: records.after(name, rows), steps[name], view, record)
    if name == "semblance" and bench.clean:
        return _spectra(bench.clean, bench.velocities, view)
    if (run.deliverables / f"{name}.sgy").is_file():
        return _of_file(run.deliverables / f"{name}.sgy", "", view, record)
    choices = ", ".join([*run.names, *steps, *(["semblance"] if bench.clean else [])])
    raise InputError(
        f"{f'{source} has no {name!r}' if name else 'Name what to draw'}. Choose from {choices}."
    )


def _of_file(path: Path, name: str, view: View, record: int | None) -> Figure:
    delivered = None
    with suppress(InputError):  # then it is a line of traces, and their reader says what is wrong with it
        delivered = read_image(path)
    if delivered:
        image, survey, title = delivered
        run = RunFolder(path.parent, survey) if (path.parent / "summary.json").exists() else None
        return _image(image, survey, title, path.stem, view, record, run)
    line, title = (traces := read_line(path))._line, legible(path.name)
    if name == "semblance":
        return _spectra(line, None, view)
    if has_offsets(line):
        return _gathers(line, lambda rows: line.traces[rows], title, view, record)
    return _image(traces.stack()._image, line.survey, title, "", view, record, None)


def _panels(count: int, width: float, height: float) -> tuple[Figure, Any]:
    figure = Figure(figsize=(width, height), layout="constrained")
    return figure, figure.subplots(1, count, squeeze=False, sharey=True)[0]


def _refuse_overlays(view: View) -> None:
    if view.overlay:
        raise InputError("--overlay is for sections, and this is a gather. Leave it out.")


def _image(
    image: Any, survey: Survey, title: str, name: str, view: View, record: int | None, run: RunFolder | None
) -> Figure:
    if record is not None:
        raise InputError("--record is for raw, clean or a step. Choose a part of an image with --cdp.")
    figure, (ax,) = _panels(1, 10, 5.5)
    if not isinstance(image, Section):
        _refuse_overlays(view)
        draw_image_gathers(ax, image, survey, heading(title), view, by_angle=name == "angle_gathers")
    elif len(view.gathers):
        raise InputError("A section takes a window of CDPs, as in --cdp 100:400.")
    else:
        draw_section(ax, image, survey, heading(title), QUANTITIES.get(name, ""), view, run)
    return figure


def _cdps(line: Line, view: View) -> Array:
    """The CDPs that the ``view`` names, or a few across its window, or the middle one."""
    survey, columns = line.survey, view.columns(line.survey.x, line.survey)
    if len(view.gathers):
        return np.asarray(survey.cdp[survey.x.nearest(survey.x_at(np.array(view.gathers)))])
    live = np.unique(line.headers.cmp)
    if not len(live := live[(live >= columns.start) & (live < columns.stop)]):
        raise InputError("No trace lies in that window of CDPs. Widen it.")
    shares = np.linspace(0, 1, _MOST_PANELS) if view.cdp else np.array([0.5])
    return np.asarray(survey.cdp[live[np.unique((shares * (len(live) - 1)).round().astype(int))]])


def _gathers(
    line: Line, traces: Callable[[Array], Array], title: str, view: View, record: int | None
) -> Figure:
    """CMP gathers if the ``view`` has CDPs, and otherwise a ``record``, by default the middle one."""
    _refuse_overlays(view)
    if view.cdp or len(view.gathers):
        if record is not None:
            raise InputError("Give either --record or --cdp, not both.")
        chosen = dict(gather_rows(line, "cdp", cdp) for cdp in _cdps(line, view))
    else:
        chosen = dict([gather_rows(line, "record", record)])
    figure, axes = _panels(len(chosen), 4 + 2 * len(chosen), 6)
    every = {label: traces(rows) for label, rows in chosen.items()}
    for ax, (label, rows) in zip(axes, chosen.items(), strict=True):
        named = label if len(chosen) > 1 else f"{title}: {label}"
        like = np.concatenate(list(every.values()))
        draw_record(
            ax, every[label], line.headers.offset[rows], line.time, named, view, like, bar=ax is axes[-1]
        )
        ax.label_outer()
    return figure


def _spectra(line: Line, velocities: TimeVelocities | None, view: View) -> Figure:
    _refuse_overlays(view)
    cdps, whole, time = _cdps(line, view), trial_velocities(line, velocities), line.time
    trials, shown = whole[::5], time[view.samples(time, "time")]
    figure, axes = _panels(len(cdps), 3.5 + 2.5 * len(cdps), 6)
    for ax, cdp in zip(axes, cdps, strict=True):
        values, times = spectrum_at(line, x := float(line.survey.x_at(cdp)), trials)
        image = show_semblance(ax, values, trials, times)
        if view.display.colours:
            image.set_cmap(view.display.colours)
        if velocities:
            ax.plot(velocities.at(x, time.values)[0], time.values, color="#d55e00", linewidth=1)
        ax.set(title=f"CDP {cdp:g}", ylim=(shown.end, shown.start))
        ax.label_outer()
    figure.colorbar(image, ax=list(axes), label="Semblance / peak nearby", pad=0.01)
    return figure
