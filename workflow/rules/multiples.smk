# Multiple removal, between noise removal and the velocity analysis that counts.

from vtiflow.processing.multiples import RadonSettings, SrmeSettings

chapter, deliver, figures, logged, settings, timed = words_of("multiples")


rule remove_surface_multiples:
    input:
        line=work("time_processing/denoised.npy"),
        velocities=work("time_processing/velocities_first.npz"),
    output:
        line=temp(work("multiples/srme.npy")),
        notes=notes("multiples/remove_surface_multiples"),
    log:
        logged("remove_surface_multiples"),
    benchmark:
        timed("remove_surface_multiples")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(1500, per_input=0.1, per_thread=150),
        runtime=minutes(per_gb=8),
    params:
        settings=settings(SrmeSettings),
        code=code("time_processing/cleaning/remove_surface_multiples"),
    script:
        "../../scripts/time_processing/cleaning/remove_surface_multiples.py"


rule remove_slow_multiples:
    input:
        line=work("multiples/srme.npy"),
        velocities=work("time_processing/velocities_first.npz"),
    output:
        line=temp(work("multiples/gathers.npy")),
        notes=notes("multiples/remove_slow_multiples"),
    log:
        logged("remove_slow_multiples"),
    benchmark:
        timed("remove_slow_multiples")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(900, per_input=0.05, per_thread=60),
        runtime=minutes(per_gb=8),
    params:
        settings=settings(RadonSettings),
        code=code("time_processing/cleaning/remove_slow_multiples"),
    script:
        "../../scripts/time_processing/cleaning/remove_slow_multiples.py"


rule keep_excerpts:
    input:
        lines=[
            work("time_processing/denoised.npy"),
            work("multiples/srme.npy"),
            work("multiples/gathers.npy"),
        ],
        notes=[notes("multiples/remove_surface_multiples"), notes("multiples/remove_slow_multiples")],
    output:
        excerpts=work("multiples/excerpts.npz"),
    log:
        logged("keep_excerpts"),
    benchmark:
        timed("keep_excerpts")
    priority: 50  # it is the last to read some temporary lines
    localrule: True
    conda:
        ENV
    resources:
        mem_mb=memory(400, per_input=0.05),
        runtime=minutes(per_gb=0.1),
    params:
        code=code("time_processing/cleaning/keep_excerpts"),
    script:
        "../../scripts/time_processing/cleaning/keep_excerpts.py"


rule plot_multiples:
    input:
        line=work("time_processing/clean.npy"),
        excerpts=work("multiples/excerpts.npz"),
        velocities=work("time_processing/velocities_first.npz"),
        notes=[notes("multiples/remove_surface_multiples"), notes("multiples/remove_slow_multiples")],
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
