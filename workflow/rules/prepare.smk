# Stage 1: the user's files, read and checked.
#
# Each kind of side file is read by a job of its own, so that editing one reruns only what uses it. They go
# first and hold every core, so that a fault in one stops the run before any long job starts.

from vtiflow.processing.preparation import LineSettings

chapter, deliver, figures, logged, settings, timed = words_of("prepare")


include: "helpers/side_files.smk"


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
        is_corrected=INPUTS.state == "nmo_corrected",
        resample=CASE.prepare.resample and INPUTS.state == "raw",
        files=fingerprints(*INPUTS.seismic, *INPUTS.stations),
        code=code("prepare/prepare_line"),
    script:
        "../../scripts/prepare/prepare_line.py"


rule read_side_file:
    input:
        line=work("prepare/line.npy"),
        files=lambda wildcards: SIDE_FILES[wildcards.kind],
        horizons=lambda wildcards: [work("prepare/horizon_picks.npz")] * (wildcards.kind == "wells"),
    output:
        read=work("prepare/{kind}.npz"),
        notes=notes("prepare/read_{kind}"),
    log:
        logged("read_{kind}"),
    benchmark:
        timed("read_{kind}")
    wildcard_constraints:
        kind="|".join(SIDE_FILES),
    priority: 100
    localrule: True
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(500, per_input=0.1),
        runtime=minutes(per_gb=1),
    params:
        settings=lambda wildcards: SIDE_SETTINGS.get(wildcards.kind, {}),
        wells=lambda wildcards: SIDE_WELLS.get(wildcards.kind, []),
        files=lambda wildcards: fingerprints(*SIDE_FILES[wildcards.kind]),
        code=code("prepare/read_side_file"),
    script:
        "../../scripts/prepare/read_side_file.py"


plot(
    "prepare",
    "prepare/plot_prepare",
    line=work("prepare/line.npy"),
    notes=[notes("prepare/prepare_line")]
    + [notes(f"prepare/read_{kind}") for kind in SIDE_FILES if kind not in READ_AGAIN],
)
