"""The stages, and the rule files that make them up."""

from typing import Literal, get_args

Stage = Literal[
    "prepare", "time_processing", "diffraction", "anisotropy", "interval_velocity", "tomography", "migration",
    "report",
]  # fmt: skip
"""The name of a stage, as ``--until`` takes it."""
STAGES: tuple[Stage, ...] = get_args(Stage)
"""The stages in running order."""

PARTS: dict[str, Stage] = {
    "synthetic": "prepare",
    "prepare": "prepare",
    "time_processing": "time_processing",
    "multiples": "time_processing",
    "dip_stacks": "time_processing",
    "horizons": "time_processing",
    "diffraction": "diffraction",
    "anisotropy": "anisotropy",
    "interval_velocity": "interval_velocity",
    "tomography": "tomography",
    "fwi": "tomography",
    "layers": "tomography",
    "migration": "migration",
    "post_stack": "migration",
    "rtm": "migration",
    "comparison": "migration",
    "wells": "migration",
    "quality": "migration",
    "truth": "migration",
    "reach": "report",
    "report": "report",
    "summary": "report",
}
"""Each ``workflow/rules/<part>.smk``, in running order, and the stage that it belongs to."""
LAND_FILES = ("first_breaks.csv", "near_surface.csv")
"""Deliverables that only a whole land line gives."""


def parts_until(stage: Stage) -> list[str]:
    """Return the parts of a run that stops after ``stage``. Every run ends with its report."""
    wanted = {*STAGES[: STAGES.index(stage) + 1], "report"}
    return [part for part, its_stage in PARTS.items() if its_stage in wanted]
