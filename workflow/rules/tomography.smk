from vtiflow.tomography import PriorSettings

chapter, deliver, figures, logged, settings, timed = words_of("tomography")


LOOP = CASE.tomography
MODEL_FILES = {name: path for name in ("vp0", "epsilon", "delta", "tilt") if (path := getattr(INPUTS, name))}
# The stages of the schedule, and the most updates in each. A step after a stage has converged does nothing.
SCHEDULE = {"iso": LOOP.max_isotropic_iterations}
if not MODEL_FILES:
    SCHEDULE["vti"] = LOOP.max_vti_iterations
if LOOP.model == "given":
    SCHEDULE["given"] = 0
elif MODEL_FILES or LOOP.model == "grid" or (LOOP.model == "auto" and not LOOP.fixed):
    SCHEDULE["grid"] = LOOP.grid_iterations


include: "helpers/tomography_steps.smk"


rule set_up_tomography:
    input:
        model=work("interval_velocity/model.npz"),
        survey=work("time_processing/survey.npz"),
        pstm=work("time_processing/pstm.npz"),
        horizons=work("time_processing/horizons.npz"),
        anisotropy=work("anisotropy/layers.npz"),
        diffractors=work("diffraction/diffractors.npz"),
        wells=work("prepare/wells.npz"),
    output:
        setup=work("tomography/setup.npz"),
        progress=work("tomography/iso/start.npz"),
    log:
        logged("set_up_tomography"),
    benchmark:
        timed("set_up_tomography")
    conda:
        ENV
    resources:
        mem_mb=memory(400, per_input=1),
        runtime=minutes(),
    params:
        settings=settings(PriorSettings),
        given=[name for name in ("horizons", "vp0", "tilt") if getattr(INPUTS, name)],
        code=code("tomography/set_up_tomography"),
    script:
        "../../scripts/tomography/set_up_tomography.py"


rule predict_multiples:
    """The surface multiples on a few CMPs, if the line may hold any."""
    input:
        line=work("time_processing/clean.npy"),
        velocities=work("time_processing/velocities.npz"),
        flow=work("time_processing/flow.npz"),
    output:
        multiples=work("tomography/multiples.npz"),
    log:
        logged("predict_multiples"),
    benchmark:
        timed("predict_multiples")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(900, per_input=0.5),
        runtime=minutes(per_gb=5),
    params:
        code=code("tomography/predict_multiples"),
    script:
        "../../scripts/tomography/predict_multiples.py"


rule read_starting_model:
    """The user's Vp0, ε and δ, placed on the line."""
    input:
        **MODEL_FILES,
        survey=work("time_processing/survey.npz"),
    output:
        earth=work("tomography/starting_earth.npz"),
        notes=notes("tomography/read_starting_model"),
    log:
        logged("read_starting_model"),
    benchmark:
        timed("read_starting_model")
    conda:
        ENV
    resources:
        mem_mb=memory(500, per_input=6),
        runtime=minutes(per_gb=2),
    params:
        files=fingerprints(*MODEL_FILES.values()),
        code=code("tomography/read_starting_model"),
    script:
        "../../scripts/tomography/read_starting_model.py"


rule start_stage:
    """Keep or drop what the last stage freed, and free the next block."""
    input:
        line=work("time_processing/clean.npy"),
        setup=work("tomography/setup.npz"),
        progress=before_stage,
        earth=[work("tomography/starting_earth.npz")] if MODEL_FILES else [],
    output:
        progress=work("tomography/{kind}/start.npz"),
    log:
        logged("start_stage_{kind}"),
    benchmark:
        timed("start_stage_{kind}")
    wildcard_constraints:
        kind="vti|grid|given",
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(600, per_input=1.5, per_thread=30),
        runtime=minutes(per_gb=3),
    params:
        is_forced=lambda wildcards: LOOP.model == {"vti": "layers"}.get(wildcards.kind, wildcards.kind),
        code=code("tomography/start_stage"),
    script:
        "../../scripts/tomography/start_stage.py"


rule pick_moveout:
    """One step's migration and picks, for one stretch of the line."""
    input:
        line=work("time_processing/clean.npy"),
        setup=work("tomography/setup.npz"),
        progress=before_step,
    output:
        moveout=work("tomography/{kind}/{i}/moveout_{chunk}.npz"),
    log:
        logged("pick_moveout_{kind}_{i}_{chunk}"),
    benchmark:
        timed("pick_moveout_{kind}_{i}_{chunk}")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(1100, per_input=0.05, per_thread=25),
        runtime=minutes(per_gb=15),
    params:
        updates=updates_of,
        chunks=CHUNKS,
        code=code("tomography/pick_moveout"),
    script:
        "../../scripts/tomography/pick_moveout.py"


rule update_model:
    """One step's picks, fitted with the diffractions and the wells."""
    input:
        line=work("time_processing/clean.npy"),
        setup=work("tomography/setup.npz"),
        multiples=work("tomography/multiples.npz"),
        progress=before_step,
        moveout=each_chunk(work("tomography/{kind}/{i}/moveout_{chunk}.npz")),
    output:
        progress=work("tomography/{kind}/{i}/progress.npz"),
    log:
        logged("update_model_{kind}_{i}"),
    benchmark:
        timed("update_model_{kind}_{i}")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(500, per_input=3, per_thread=30),
        runtime=minutes(per_gb=10),
    params:
        updates=updates_of,
        least_gain=LOOP.min_improvement_percent,
        code=code("tomography/update_model"),
    script:
        "../../scripts/tomography/update_model.py"


rule conclude_tomography:
    input:
        line=work("time_processing/clean.npy"),
        setup=work("tomography/setup.npz"),
        horizons=work("time_processing/horizons.npz"),
        diffractors=work("diffraction/diffractors.npz"),
        progress=progress_after(*list(SCHEDULE.items())[-1]),
    output:
        **{name: deliver(f"{name}{'_tomography' * CASE.fwi.enabled}.sgy") for name in EARTH_FILES},
        outcome=work("tomography/solved.npz"),
        earth_iso=work("tomography/earth_iso.npz"),
        earth_vti=work("tomography/earth_vti.npz"),
        horizons_iso=work("tomography/horizons_iso.npz"),
        horizons_vti=work("tomography/horizons_vti.npz"),
        ties=deliver("well_ties.csv"),
        diffractors=deliver("diffractors.csv"),
        scans=deliver("epsilon_scan.csv"),
        notes=notes("tomography/conclude_tomography"),
    log:
        logged("conclude_tomography"),
    benchmark:
        timed("conclude_tomography")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(600, per_input=3),
        runtime=minutes(per_gb=3),
    params:
        code=code("tomography/conclude_tomography"),
    script:
        "../../scripts/tomography/conclude_tomography.py"


rule migrate_halves:
    """The odd and the even shots through the final model, for one stretch of the line."""
    input:
        line=work("time_processing/clean.npy"),
        solved=work("tomography/solved.npz"),
    output:
        stacks=work("tomography/partial_stacks_{chunk}.npz"),
    log:
        logged("migrate_halves_{chunk}"),
    benchmark:
        timed("migrate_halves_{chunk}")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(900, per_input=0.05, per_thread=25),
        runtime=minutes(per_gb=15),
    params:
        chunks=CHUNKS,
        code=code("tomography/migrate_halves"),
    script:
        "../../scripts/tomography/migrate_halves.py"


rule check_model:
    """The final model against all the data, which sets the layers' errors and statuses."""
    input:
        solved=work("tomography/solved.npz"),
        stacks=each_chunk(work("tomography/partial_stacks_{chunk}.npz")),
        raw=work("prepare/line.npy"),
        clean=work("time_processing/clean.npy"),
    output:
        outcome=work("tomography/outcome.npz"),
        evidence=work("tomography/evidence.npz"),
        depth_error=work("tomography/depth_error_vti.npz"),
        layers=work("tomography/layers.csv"),
        ties=work("tomography/ties.csv"),
        notes=notes("tomography/check_model"),
    log:
        logged("check_model"),
    benchmark:
        timed("check_model")
    conda:
        ENV
    resources:
        mem_mb=memory(600, per_input=0.1),
        runtime=minutes(per_gb=2),
    params:
        code=code("tomography/check_model"),
    script:
        "../../scripts/tomography/check_model.py"


plot(
    "tomography",
    "tomography/plot_tomography",
    outcome=work("tomography/outcome.npz"),
    notes=[
        notes(f"tomography/{job}")
        for job in ["read_starting_model"] * bool(MODEL_FILES) + ["conclude_tomography", "check_model"]
    ],
)
