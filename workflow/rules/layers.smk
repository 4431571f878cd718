# The table of layers, which a run that stops at the depth model delivers too.

chapter, deliver, figures, logged, settings, timed = words_of("layers")


rule deliver_layers:
    input:
        layers=work("tomography/layers.csv"),
        horizons=work("tomography/horizons_vti.npz"),
        survey=work("time_processing/survey.npz"),
        error=if_reached(work("quality/depth_error.npz")),
    output:
        layers=deliver("layers.csv"),
    log:
        logged("deliver_layers"),
    conda:
        ENV
    params:
        code=code("migration/deliver_layers"),
    script:
        "../../scripts/migration/deliver_layers.py"
