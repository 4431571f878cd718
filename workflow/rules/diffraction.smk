# Stage 3: the diffracted wavefield, its diffractors and their picks.

from vtiflow.diffractions import DetectionSettings, SeparationSettings

chapter, deliver, figures, logged, settings, timed = words_of("diffraction")


rule find_diffractors:
    """Plane-wave destruction on common-offset sections, detection by focusing, and traveltime picks."""
    input:
        line=work("time_processing/clean.npy"),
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
        mem_mb=memory(800, per_input=0.05, per_thread=70),
        runtime=minutes(per_gb=6),
    params:
        separation=settings(SeparationSettings),
        detection=settings(DetectionSettings),
        picks=fingerprints(INPUTS.diffraction_picks),
        code=code("diffraction/find_diffractors"),
    script:
        "../../scripts/diffraction/find_diffractors.py"


plot(
    "diffraction",
    "diffraction/plot_diffraction",
    line=work("time_processing/clean.npy"),
    excerpt=work("diffraction/excerpt.npz"),
    velocities=work("time_processing/velocities.npz"),
    detection=work("diffraction/detection.npz"),
    notes=[notes("diffraction/find_diffractors")],
)
