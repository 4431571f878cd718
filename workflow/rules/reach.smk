# Small inputs go only as far as they can.


checkpoint check_reach:
    input:
        line=work("prepare/line.npy"),
    output:
        parts=work("reach/parts.npz"),
        notes=notes("reach/check_reach"),
    log:
        logged("check_reach"),
    localrule: True
    conda:
        ENV
    params:
        code=code("check_reach"),
    script:
        "../../scripts/check_reach.py"
