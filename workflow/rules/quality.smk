# Whether to believe the depth image.

chapter, deliver, figures, logged, settings, timed = words_of("quality")


rule judge_image:
    """The confidence, from the evidence of the gathers, the direct wave and the wells."""
    input:
        evidence=final("evidence.npz"),
        outcome=work("tomography/outcome.npz"),
        wells=work("wells/studies.npz"),
        survey=work("time_processing/survey.npz"),
        earth=final("earth_vti.npz"),
    output:
        section=work("quality/confidence.npz"),
        confidence=deliver("confidence.sgy"),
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
    image=work("migration/psdm_vti.npz"),
    notes=[notes("quality/judge_image")],
)
