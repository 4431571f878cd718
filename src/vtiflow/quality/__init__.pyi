from .depth_error import (
    Checks as Checks,
    DepthErrors as DepthErrors,
    depth_errors as depth_errors,
    time_errors as time_errors,
)
from .evidence import Evidence as Evidence
from .findings import judge_image as judge_image
from .grids import in_depth as in_depth
from .layer_check import check_layers as check_layers, gather_evidence as gather_evidence
from .odd_and_even import joined as joined, partial_stacks as partial_stacks
from .rtm_check import judge_rtm as judge_rtm
from .run_verdict import Verdict as Verdict, verdict as verdict
from .tables import (
    horizon_table as horizon_table,
    knows_delta as knows_delta,
    misties_of as misties_of,
    with_depth_errors as with_depth_errors,
)
