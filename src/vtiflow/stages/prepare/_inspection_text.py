"""An inspection in words."""

import textwrap
from typing import Any


def summary(found: dict[str, Any]) -> str:
    interval = f"{1000 * found['interval_s']:g} ms" if found["interval_s"] else "an unknown interval"
    facts = {
        "File": ", ".join(found["files"]),
        "Format": f"{found['format']}, {found['byte_order']}-endian, {found['sample_format']} samples",
        "Traces": f"{found['traces']}, of which {found['live_traces']} are live",
        "Sampling": f"{found['samples']} samples at {interval}",
        "Amplitude": f"up to {found['max_abs']:.6g}",
        "Unit": (found["units"] or "unknown") + ", assumed" * found["units_assumed"],
    }
    if "cmps" in found:
        facts |= {
            "Line": f"{'marine' if found['marine'] else 'land'}, heading {found['line_azimuth_deg']:g}°",
            "Shots": str(found["shots"]),
            "Offsets": f"{found['min_offset_m']:g} to {found['max_offset_m']:g} m",
            "CMPs": f"{found['cmps']} at {found['cmp_spacing_m']:g} m",
            "CDPs": f"{found['first_cdp']} to {found['last_cdp']}",
            "Fold": f"up to {found['max_fold']}",
        }
    return "\n".join(f"{name:11}{fact}" for name, fact in facts.items())


def as_text(found: dict[str, Any]) -> str:
    lines = [summary(found)]
    stored = [f"{name:19}{low:.12g} to {high:.12g}" for name, (low, high) in found["header_ranges"].items()]
    for title, rows in (("Trace headers, as stored", stored), ("Text header", found["text_header"])):
        lines += ["", title, *(f"  {row}" for row in rows)] * bool(rows)
    return "\n".join(lines) + findings(found)


def findings(found: dict[str, Any], remarks: bool = True) -> str:
    """What was decided, what is doubtful and what must be settled, each under its heading."""
    groups = {
        "Decided from the file": found["remarks"] if remarks else [],
        "Warnings": [text for text in found["warnings"] if text not in found["blockers"]],
        "To settle before a run": found["blockers"],
    }
    wrap = textwrap.TextWrapper(100, "  - ", "    ", break_long_words=False, break_on_hyphens=False)
    return "".join(
        f"\n\n{title}\n" + "\n".join(map(wrap.fill, texts)) for title, texts in groups.items() if texts
    )
