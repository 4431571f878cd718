# Stage 4: a first η and δ for each layer.

from vtiflow.anisotropy import AnisotropySettings

chapter, deliver, figures, logged, settings, timed = words_of("anisotropy")


rule estimate_anisotropy:
    """The exact fit of diffractions and reflection moveout through provisional layers."""
    input:
        diffractors=work("diffraction/diffractors.npz"),
        velocities=work("time_processing/velocities.npz"),
        horizons=work("time_processing/horizons.npz"),
        wells=work("prepare/wells.npz"),
        survey=work("time_processing/survey.npz"),
    output:
        layers=work("anisotropy/layers.npz"),
        estimate=work("anisotropy/estimate.npz"),
        notes=notes("anisotropy/estimate_anisotropy"),
    log:
        logged("estimate_anisotropy"),
    benchmark:
        timed("estimate_anisotropy")
    localrule: True
    conda:
        ENV
    resources:
        mem_mb=memory(500),
        runtime=minutes(),
    params:
        settings=settings(AnisotropySettings),
        code=code("anisotropy/estimate_anisotropy"),
    script:
        "../../scripts/anisotropy/estimate_anisotropy.py"


plot(
    "anisotropy",
    "anisotropy/plot_anisotropy",
    estimate=work("anisotropy/estimate.npz"),
    diffractors=work("diffraction/diffractors.npz"),
    notes=[notes("anisotropy/estimate_anisotropy")],
)
