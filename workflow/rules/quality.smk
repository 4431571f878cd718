# Whether to believe the depth image.

chapter, deliver, figures, logged, settings, timed = words_of("quality")


rule judge_image:
    """The errors of depth, and the confidence that follows from them and from the evidence of signal."""
    input:
        evidence=final("evidence.npz"),
        earth=final("earth_vti.npz"),
        horizons=final("horizons_vti.npz"),
        model_error=work("tomography/depth_error_vti.npz"),
        layers=work("tomography/layers.csv"),
        ties=work("tomography/ties.csv"),
        check=notes("tomography/check_model"),
        wells=work("wells/studies.npz"),
        flow=work("time_processing/flow.npz"),
        survey=work("time_processing/survey.npz"),
        rtm=[work("rtm/psdm_rtm.npz"), work("migration/psdm_vti.npz")] * CASE.migration.rtm,
    output:
        confidence_section=work("quality/confidence.npz"),
        error_section=work("quality/depth_error.npz"),
        causes=work("quality/causes.npz"),
        confidence=deliver("confidence.sgy"),
        depth_error=deliver("depth_error.sgy"),
        horizons=deliver("horizons_depth.csv"),
        notes=notes("quality/judge_image"),
    log:
        logged("judge_image"),
    benchmark:
        timed("judge_image")
    conda:
        ENV
    resources:
        mem_mb=memory(600, per_input=0.2),
        runtime=minutes(per_gb=2),
    params:
        code=code("migration/judge_image"),
    script:
        "../../scripts/migration/judge_image.py"


plot(
    "quality",
    "migration/figures/plot_quality",
    evidence=final("evidence.npz"),
    confidence=work("quality/confidence.npz"),
    error=work("quality/depth_error.npz"),
    causes=work("quality/causes.npz"),
    image=work("migration/psdm_vti.npz"),
    notes=[notes("quality/judge_image")],
)
