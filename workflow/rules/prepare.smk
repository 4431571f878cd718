# Stage 1: the user's files, read and checked.
#
# Each kind of side file has its own rule, so that editing one reruns only what uses it. They go first and
# hold every core, so that a fault in one stops the run before any long job starts.

from vtiflow.io import PickFileSettings, VelocityFileSettings, WellFileSettings
from vtiflow.processing.preparation import LineSettings

chapter, deliver, figures, logged, settings, timed = words_of("prepare")

SONIC_FILES = [
    path for well in INPUTS.wells if well.sonic for path in (well.sonic, well.checkshots, well.deviation)
]
WELL_FILES = [
    path for well in INPUTS.wells for path in (well.checkshots, well.tops, well.sonic, well.deviation)
]


rule prepare_line:
    input:
        seismic=given(*INPUTS.seismic),
        stations=given(*INPUTS.stations),
    output:
        line=work("prepare/line.npy"),
        survey=work("prepare/survey.npz"),
        notes=notes("prepare/prepare_line"),
    log:
        logged("prepare_line"),
    benchmark:
        timed("prepare_line")
    conda:
        ENV
    resources:
        mem_mb=memory(400, per_input=0.2),
        runtime=minutes(per_gb=1),
    params:
        settings=settings(LineSettings),
        files=fingerprints(*INPUTS.seismic, *INPUTS.stations),
        code=code("prepare/prepare_line"),
    script:
        "../../scripts/prepare/prepare_line.py"


rule read_velocities:
    input:
        line=work("prepare/line.npy"),
        velocities=given(INPUTS.velocities),
    output:
        picks=work("prepare/velocity_picks.npz"),
        notes=notes("prepare/read_velocities"),
    log:
        logged("read_velocities"),
    benchmark:
        timed("read_velocities")
    priority: 100
    localrule: True
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(500),
        runtime=minutes(per_gb=1),
    params:
        settings=settings(VelocityFileSettings),
        files=fingerprints(INPUTS.velocities),
        code=code("prepare/read_velocities"),
    script:
        "../../scripts/prepare/read_velocities.py"


rule read_horizons:
    input:
        line=work("prepare/line.npy"),
        horizons=given(INPUTS.horizons),
    output:
        picks=work("prepare/horizon_picks.npz"),
        notes=notes("prepare/read_horizons"),
    log:
        logged("read_horizons"),
    benchmark:
        timed("read_horizons")
    priority: 100
    localrule: True
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(500),
        runtime=minutes(per_gb=1),
    params:
        settings=settings(PickFileSettings),
        files=fingerprints(INPUTS.horizons),
        code=code("prepare/read_horizons"),
    script:
        "../../scripts/prepare/read_horizons.py"


rule read_signature:
    input:
        signature=given(INPUTS.signature),
    output:
        signature=work("prepare/signature.npz"),
    log:
        logged("read_signature"),
    benchmark:
        timed("read_signature")
    priority: 100
    localrule: True
    conda:
        ENV
    resources:
        mem_mb=memory(300),
        runtime=minutes(per_gb=1),
    params:
        files=fingerprints(INPUTS.signature),
        code=code("prepare/read_signature"),
    script:
        "../../scripts/prepare/read_signature.py"


if INPUTS.first_breaks:

    rule read_first_breaks:
        input:
            line=work("prepare/line.npy"),
            picks=INPUTS.first_breaks,
        output:
            picks=work("prepare/first_breaks.npz"),
            notes=notes("prepare/read_first_breaks"),
        log:
            logged("read_first_breaks"),
        benchmark:
            timed("read_first_breaks")
        priority: 100
        localrule: True
        conda:
            ENV
        threads: THREADS
        resources:
            mem_mb=memory(500, per_input=0.1),
            runtime=minutes(per_gb=1),
        params:
            files=fingerprints(INPUTS.first_breaks),
            code=code("prepare/read_first_breaks"),
        script:
            "../../scripts/prepare/read_first_breaks.py"


rule read_sonics:
    """The wells as the wavelet's tie needs them. It has no tops or horizons, so editing those leaves it be."""
    input:
        survey=work("prepare/survey.npz"),
        files=given(*SONIC_FILES),
    output:
        wells=work("prepare/sonics.npz"),
    log:
        logged("read_sonics"),
    benchmark:
        timed("read_sonics")
    localrule: True
    conda:
        ENV
    resources:
        mem_mb=memory(500),
        runtime=minutes(per_gb=1),
    params:
        wells=[well.model_dump() | {"tops": None} for well in INPUTS.wells if well.sonic],
        settings=settings(WellFileSettings),
        files=fingerprints(*SONIC_FILES),
        code=code("prepare/read_wells"),
    script:
        "../../scripts/prepare/read_wells.py"


rule read_wells:
    input:
        survey=work("prepare/survey.npz"),
        horizons=work("prepare/horizon_picks.npz"),
        files=given(*WELL_FILES),
    output:
        wells=work("prepare/wells.npz"),
        notes=notes("prepare/read_wells"),
    log:
        logged("read_wells"),
    benchmark:
        timed("read_wells")
    priority: 100
    localrule: True
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(500),
        runtime=minutes(per_gb=1),
    params:
        wells=[well.model_dump() for well in INPUTS.wells],
        settings=settings(WellFileSettings),
        files=fingerprints(*WELL_FILES),
        code=code("prepare/read_wells"),
    script:
        "../../scripts/prepare/read_wells.py"


if INPUTS.diffraction_picks:

    rule check_diffraction_picks:
        """The diffraction stage reads the file, long after a fault in it should have been found."""
        input:
            picks=INPUTS.diffraction_picks,
        output:
            notes=notes("prepare/check_diffraction_picks"),
        log:
            logged("check_diffraction_picks"),
        benchmark:
            timed("check_diffraction_picks")
        priority: 100
        localrule: True
        conda:
            ENV
        threads: THREADS
        resources:
            mem_mb=memory(500),
            runtime=minutes(per_gb=1),
        params:
            files=fingerprints(INPUTS.diffraction_picks),
            code=code("prepare/check_diffraction_picks"),
        script:
            "../../scripts/prepare/check_diffraction_picks.py"


rule plot_prepare:
    input:
        line=work("prepare/line.npy"),
        notes=[
            notes(f"prepare/{job}")
            for job in ("prepare_line", "read_velocities", "read_horizons", "read_wells")
        ]
        + [notes("prepare/read_first_breaks")] * bool(INPUTS.first_breaks),
    output:
        chapter=chapter(),
        figures=figures(),
    log:
        logged("plot_prepare"),
    benchmark:
        timed("plot_prepare")
    conda:
        ENV
    resources:
        mem_mb=memory(500, per_input=0.05),
        runtime=minutes(per_gb=1),
    params:
        dpi=CASE.report.dpi,
        code=code("prepare/plot_prepare"),
    script:
        "../../scripts/prepare/plot_prepare.py"
