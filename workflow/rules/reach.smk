# Small inputs go only as far as they can.

import hashlib

from vtiflow.processing.preparation import LineSettings

chapter, deliver, figures, logged, settings, timed = words_of("reach")

# Jobs that a checkpoint reveals do not see that later checkpoints are up to date. So this one hides the chain
# only for a new line, for which nothing is up to date: its verdict is filed under what makes the line.
# The parts are in the name too, since the verdict of an older version lacks any that were added later.
LINE = (fingerprints(*INPUTS.seismic), settings(LineSettings), CASE.synthetic, [*PARTS, *LAND_FILES])
LINE += (bool(INPUTS.velocities),)
VERDICT = f"reach/parts_{hashlib.sha256(repr(LINE).encode()).hexdigest()[:12]}.npz"
KNOWN_VERDICT = folder_of("prepare") / "work" / VERDICT
KNOWN_REACH = load(KNOWN_VERDICT, tuple) if KNOWN_VERDICT.exists() else None


checkpoint check_reach:
    input:
        line=work("prepare/line.npy"),
    output:
        parts=work(VERDICT),
        notes=notes("reach/check_reach"),
    log:
        logged("check_reach"),
    localrule: True
    conda:
        ENV
    params:
        has_velocities=bool(INPUTS.velocities),
        code=code("report/check_reach"),
    script:
        "../../scripts/report/check_reach.py"
