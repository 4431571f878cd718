"""How far along the chain a line can go."""

from vtiflow._pipeline.stages import LAND_FILES, PARTS
from vtiflow._runtime import several, warn
from vtiflow.data import Line
from vtiflow.processing import has_structure, line_kind


def files_in_reach(line: Line) -> tuple[str, ...]:
    """Return those of the deliverables for land that this ``line`` gives."""
    return LAND_FILES if line_kind(line) == "land" else ()


def parts_in_reach(line: Line, has_velocities: bool = False) -> list[str]:
    """Return the parts of the workflow that ``line`` can support, and warn if they are not all."""
    headers = line.headers
    if not has_structure(line):
        cmps = len(set(headers.cmp.tolist()))
        warn(f"The input has only {several(cmps, 'CMP gather')}, so the run stops after velocity analysis.")
        within = {"time_processing", "multiples"}
    elif abs(headers.offset).max() - abs(headers.offset).min() < line.survey.x.step:
        warn(
            "The input is a stack or has one offset, so psdm_iso.sgy rests on your velocities alone."
            if has_velocities
            else "The input is a stack or has one offset, so the run stops after the diffraction stage. Give "
            "its rms velocities with --velocities for a depth image."
        )
        within = {"time_processing", "diffraction", *["post_stack"] * has_velocities}
    else:
        return [part for part in PARTS if part != "post_stack"]
    return [part for part, stage in PARTS.items() if part in within or stage in ("prepare", "report")]
