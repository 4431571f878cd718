"""The result of ``inspect_files`` as text for a terminal."""

import textwrap
from typing import Any

import numpy as np

_WIDTH, _MAP_ROWS, _FOLD_ROWS = 88, 20, 5
"""The sizes in characters of the map and the fold chart: their width, and the height of each."""
_MARKS = {"midpoints": ".", "bins": "-", "receivers": "v", "sources": "*"}


def summary(found: dict[str, Any]) -> str:
    """The main facts of ``found``, a result of ``inspect_files``, one to a line."""
    interval = f"{1000 * found['interval_s']:g} ms" if found["interval_s"] else "an unknown interval"
    files = found["files"]
    facts = {
        "File": ", ".join(files) if len(files) <= 4 else f"{files[0]} and {len(files) - 1} more",
        "Format": f"{found['format']}, {found['byte_order']}-endian, {found['sample_format']} samples",
        "Traces": f"{found['traces']}, of which {found['live_traces']} are live",
        "Sampling": f"{found['samples']} samples at {interval}",
        "Amplitude": f"up to {found['max_abs'] or 0:.6g}",
        "Unit": (found["units"] or "unknown") + ", assumed" * found["units_assumed"],
    }
    if found["format"] in ("SPS", "P1/90"):
        facts = {"File": facts["File"], "Format": found["format"], "Traces": str(found["traces"])}
    if "cmps" in found:
        facts |= {
            "Line": f"{'marine' if found['marine'] else 'land'}, heading {found['line_azimuth_deg']:g}°",
            "Shots": str(found["shots"]),
            "Offsets": f"{found['min_offset_m']:g} to {found['max_offset_m']:g} m",
            "CMPs": f"{found['cmps']} at {found['cmp_spacing_m']:g} m",
            "CDPs": f"{found['first_cdp']} to {found['last_cdp']}",
            "Fold": f"up to {found['max_fold']}",
            "Scatter": f"midpoints lie {found['midpoint_scatter_rms_m']:g} m rms from the line",
        }
    return "\n".join(f"{name:11}{fact}" for name, fact in facts.items())


def as_text(found: dict[str, Any]) -> str:
    """All of ``found``, a result of ``inspect_files``: its summary, map, fold, headers and findings."""
    lines = [summary(found)]
    if "map" in found:
        lines += ["", *_map(found["map"]), "", *_fold(found["fold"], found["first_cdp"], found["last_cdp"])]
    stored = [f"{name:19}{low:.12g} to {high:.12g}" for name, (low, high) in found["header_ranges"].items()]
    for title, rows in (("Trace headers, as stored", stored), ("Text header", found["text_header"])):
        lines += ["", title, *(f"  {row}" for row in rows)] * bool(rows)
    return "\n".join(lines) + findings(found)


def _map(places: dict[str, list[list[float]]]) -> list[str]:
    """The line from above, to scale, in characters that are twice as tall as wide."""
    everything = np.concatenate(list(places.values()))
    low, extent = everything.min(0), np.ptp(everything, axis=0)
    cell = max(extent[0] / (_WIDTH - 1), extent[1] / (2 * (_MAP_ROWS - 1))) or 1.0
    cells = {name: np.rint((points - low) / (cell, 2 * cell)).astype(int) for name, points in places.items()}
    chart = np.full((round(extent[1] / (2 * cell)) + 1, _WIDTH), " ")
    for name, mark in _MARKS.items():
        chart[cells[name][:, 1], cells[name][:, 0]] = mark
    key = ", ".join(f"{mark} {name}" for name, mark in _MARKS.items())
    title = f"Map, north up, {extent[0]:.5g} m by {extent[1]:.5g} m: {key}"
    return [title, *(f"  {''.join(row)}".rstrip() for row in chart[::-1])]


def _fold(fold: list[int], first_cdp: int, last_cdp: int) -> list[str]:
    """A bar for the mean fold of each stretch of the line."""
    means = np.array([part.mean() for part in np.array_split(np.array(fold), min(len(fold), _WIDTH))])
    heights = np.ceil(_FOLD_ROWS * means / max(fold) - 1e-9)
    bars = ("".join(np.where(heights >= level, "#", " ")) for level in range(_FOLD_ROWS, 0, -1))
    return [
        f"Fold, 0 to {max(fold)}, from CDP {first_cdp} to {last_cdp}",
        *(f"  {bar}".rstrip() for bar in bars),
    ]


def findings(found: dict[str, Any], remarks: bool = True) -> str:
    """The warnings and the blockers in ``found``, a result of ``inspect_files``, each under its heading.

    With ``remarks``, what was decided from the file comes first.
    """
    groups = {
        "Decided from the file": found["remarks"] if remarks else [],
        "Warnings": [text for text in found["warnings"] if text not in found["blockers"]],
        "To settle before a run": found["blockers"],
    }
    wrap = textwrap.TextWrapper(100, "  - ", "    ", break_long_words=False, break_on_hyphens=False)
    return "".join(
        f"\n\n{title}\n" + "\n".join(map(wrap.fill, texts)) for title, texts in groups.items() if texts
    )
