"""``vtiflow plot``."""

import math
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from vtiflow._runtime import InputError, atomic

_FORMATS = (".png", ".pdf", ".svg")


def numbers(option: str, text: str, separator: str, example: str) -> list[float]:
    """The numbers of an option. In a range, one that is left out stands for that end of the data."""
    parts = text.split(separator)
    if separator == ":" and len(parts) == 2:
        parts = [parts[0] or "-inf", parts[1] or "inf"]
    try:
        values = [float(part) for part in parts]
    except ValueError:
        values = [math.nan]
    if any(map(math.isnan, values)) or (separator != "," and len(values) != 2):
        raise InputError(f"{option} {text}: write it as in {option} {example}.")
    return values


def plot(
    source: Annotated[Path, Argument(help="A run's folder, or a seismic file.", metavar="RESULTS_OR_FILE")],
    out: Annotated[Path, Option("--out", "-o", help="The figure: .png, .pdf or .svg.", metavar="FILE")],
    name: Annotated[
        str,
        Argument(
            help="A deliverable such as psdm_vti; raw, clean or a step; or semblance. A file needs none.",
            metavar="NAME",
        ),
    ] = "",
    cdp: Annotated[str | None, Option(help="A window, or the gathers to draw.", metavar="A:B|A,B,C")] = None,
    record: Annotated[int | None, Option(help="The shot record to draw.", metavar="N")] = None,
    vertical: Annotated[
        str | None, Option("--range", help="Times in seconds, or depths in metres.", metavar="A:B")
    ] = None,
    clip: Annotated[float, Option(help="The percentile at which the colours end.", metavar="P")] = 98.5,
    gain: Annotated[str, Option(help="For display.", metavar="none|smooth|agc")] = "smooth",
    colours: Annotated[str | None, Option(help="A matplotlib colour map.", metavar="NAME")] = None,
    wiggles: Annotated[bool, Option("--wiggles", help="Draw traces as curves.")] = False,
    overlay: Annotated[str, Option(help="Over a section.", metavar="horizons,wells,confidence")] = "",
    title: Annotated[str | None, Option(help="In place of the data's own.", metavar="TEXT")] = None,
    size: Annotated[str | None, Option(help="In inches.", metavar="WxH")] = None,
    dpi: Annotated[int, Option(help="Dots per inch.", metavar="N", min=30, max=1200)] = 200,
) -> None:
    """Draw a section, a gather or a velocity spectrum, for a paper or a slide."""
    from vtiflow.cli.plot_subjects import figure_of
    from vtiflow.report import Display, View

    if out.suffix.lower() not in _FORMATS:
        raise InputError(f"{out}: the figure's name must end in {', '.join(_FORMATS)}.")
    window = numbers("--cdp", cdp, ":", "100:400") if cdp and ":" in cdp else None
    levels = numbers("--range", vertical, ":", "0.5:2") if vertical else None
    view = View(
        (window[0], window[1]) if window else None,
        (levels[0], levels[1]) if levels else None,
        Display(clip, gain.lower(), colours, wiggles),
        [each.strip().lower() for each in overlay.split(",") if each.strip()],
        numbers("--cdp", cdp, ",", "100,250") if cdp and not window else (),
    )
    inches = numbers("--size", size.lower(), "x", "7x4") if size else None
    if inches and not all(1 <= each <= 60 for each in inches):
        raise InputError(f"--size {size}: each side must be from 1 to 60 inches.")
    figure = figure_of(source, name, view, record)
    if inches:
        figure.set_size_inches(inches[0], inches[1])
    if title is not None:
        if len(panels := [ax for ax in figure.axes if ax.get_title()]) == 1:
            panels[0].set_title(title, parse_math=False)
        else:
            figure.suptitle(title, parse_math=False)
    with atomic(out) as scratch:
        figure.savefig(scratch, dpi=dpi, format=out.suffix[1:].lower())
    print(out)
