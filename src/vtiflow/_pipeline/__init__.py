"""The glue between a case and Snakemake: its stages, its folder and its jobs."""

from typing import TYPE_CHECKING

from vtiflow._runtime.exports import on_first_use

if TYPE_CHECKING:
    from vtiflow._pipeline.engine import WORKFLOW, diverted, execute, parse, write_config
    from vtiflow._pipeline.folder import (
        PICK_FILES,
        checksum,
        claim,
        free_name,
        has_unrecorded_work,
        refuse_a_run,
        refuse_overwriting,
        remembered_checksum,
    )
    from vtiflow._pipeline.jobs import Job, Jobs
    from vtiflow._pipeline.optional_rules import has_residual_statics, recipe_steps, velocity_steps
    from vtiflow._pipeline.reachable import files_in_reach, parts_in_reach
    from vtiflow._pipeline.sharing import shared_parts
    from vtiflow._pipeline.stages import LAND_FILES, PARTS, STAGES, Stage, parts_until
else:
    __getattr__, __dir__ = on_first_use(__name__, __file__)
