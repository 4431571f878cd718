from .confidence import Evidence as Evidence, in_depth as in_depth
from .findings import judge_image as judge_image
from .flatness import measure_flatness as measure_flatness
from .layer_check import check_layers as check_layers, gather_evidence as gather_evidence
from .odd_and_even import joined as joined, partial_stacks as partial_stacks
from .run_verdict import Verdict as Verdict, verdict as verdict
from .well_control import well_places as well_places, well_reach as well_reach
