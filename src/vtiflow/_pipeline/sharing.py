"""Which stages two cases have in common."""

from typing import Any

from vtiflow._pipeline.config.case import Case
from vtiflow._pipeline.stages import PARTS, STAGES


def _read_by(case: Case, stage: str) -> tuple[Any, ...]:
    """All that a stage may read beyond what earlier stages do."""
    if stage == "prepare":
        return case.inputs, case.synthetic, case.prepare, case.report.dpi
    if stage == "tomography":
        return case.tomography, case.fwi
    if stage == "migration":
        return case.migration, case.wells
    return (getattr(case, stage),)


def shared_parts(case: Case, other: Case) -> list[str]:
    """Return the parts that ``case`` can take from ``other``: those before their first difference."""
    same = []
    for stage in STAGES[:-1]:
        if _read_by(case, stage) != _read_by(other, stage):
            break
        same.append(stage)
    return [part for part, stage in PARTS.items() if stage in same]
