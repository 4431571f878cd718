# Stage 3: the diffracted wavefield, its diffractors and their picks.

from vtiflow.diffractions import DetectionSettings, SeparationSettings

chapter, deliver, figures, logged, settings, timed = words_of("diffraction")


rule separate_diffractions:
    """Plane-wave destruction on common-offset sections."""
    input:
        line=work("time_processing/clean.npy"),
        velocities=work("time_processing/velocities.npz"),
    output:
        wavefield=temp(work("diffraction/wavefield.npy")),
        notes=notes("diffraction/separate_diffractions"),
    log:
        logged("separate_diffractions"),
    benchmark:
        timed("separate_diffractions")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(500, per_input=0.05, per_thread=70),
        runtime=minutes(per_gb=3),
    params:
        settings=settings(SeparationSettings),
        code=code("diffraction/separate_diffractions"),
    script:
        "../../scripts/diffraction/separate_diffractions.py"


rule find_diffractors:
    """Detection by focusing, and traveltime picks."""
    input:
        line=work("time_processing/clean.npy"),
        wavefield=work("diffraction/wavefield.npy"),
        velocities=work("time_processing/velocities.npz"),
        picks=given(INPUTS.diffraction_picks),
    output:
        diffractors=work("diffraction/diffractors.npz"),
        detection=work("diffraction/detection.npz"),
        excerpt=work("diffraction/excerpt.npz"),
        image=deliver("diffraction_pstm.sgy"),
        picks=deliver("diffraction_picks.csv"),
        notes=notes("diffraction/find_diffractors"),
    log:
        logged("find_diffractors"),
    benchmark:
        timed("find_diffractors")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(800, per_input=0.05, per_thread=15),
        runtime=minutes(per_gb=3),
    params:
        settings=settings(DetectionSettings),
        picks=fingerprints(INPUTS.diffraction_picks),
        code=code("diffraction/find_diffractors"),
    script:
        "../../scripts/diffraction/find_diffractors.py"


rule plot_diffraction:
    """Both separations, the picks and the foci."""
    input:
        line=work("time_processing/clean.npy"),
        excerpt=work("diffraction/excerpt.npz"),
        velocities=work("time_processing/velocities.npz"),
        detection=work("diffraction/detection.npz"),
        notes=[notes("diffraction/separate_diffractions"), notes("diffraction/find_diffractors")],
    output:
        chapter=chapter(),
        figures=figures(),
    log:
        logged("plot_diffraction"),
    benchmark:
        timed("plot_diffraction")
    conda:
        ENV
    resources:
        mem_mb=memory(700),
        runtime=minutes(per_gb=0.1),
    params:
        dpi=CASE.report.dpi,
        code=code("diffraction/plot_diffraction"),
    script:
        "../../scripts/diffraction/plot_diffraction.py"
