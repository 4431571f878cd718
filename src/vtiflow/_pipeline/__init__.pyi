from .command import read_command as read_command, write_command as write_command
from .engine import (
    WORKFLOW as WORKFLOW,
    diverted as diverted,
    execute as execute,
    parse as parse,
    write_config as write_config,
)
from .folder import (
    PICK_FILES as PICK_FILES,
    conclude as conclude,
    deliver_copy as deliver_copy,
    free_name as free_name,
    has_unrecorded_work as has_unrecorded_work,
    refuse_overwriting as refuse_overwriting,
    refuse_users_logs as refuse_users_logs,
    remembered_checksum as remembered_checksum,
    results_of_command as results_of_command,
    spare_users_files as spare_users_files,
)
from .jobs import Job as Job, Jobs as Jobs
from .lock import claim as claim
from .reachable import files_in_reach as files_in_reach, parts_in_reach as parts_in_reach
from .sharing import Shared as Shared, Sharing as Sharing
from .stages import (
    LAND_FILES as LAND_FILES,
    PARTS as PARTS,
    STAGES as STAGES,
    Stage as Stage,
    parts_until as parts_until,
)
from .step_rules import FlowRule as FlowRule, flow_rules as flow_rules
from .trials import copy_for_trials as copy_for_trials
from .warm import warm_jobs as warm_jobs
