# The report's chapter on multiple removal, whose steps run with the others of time processing.

chapter, deliver, figures, logged, settings, timed = words_of("multiples")


rule plot_multiples:
    input:
        raw=work("prepare/line.npy"),
        flow=work("time_processing/flow.npz"),
    output:
        chapter=chapter(),
        figures=figures(),
    log:
        logged("plot_multiples"),
    benchmark:
        timed("plot_multiples")
    conda:
        ENV
    resources:
        mem_mb=memory(600, per_input=0.1),
        runtime=minutes(per_gb=0.2),
    params:
        dpi=CASE.report.dpi,
        code=code("time_processing/plot_multiples"),
    script:
        "../../scripts/time_processing/plot_multiples.py"
