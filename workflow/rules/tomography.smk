from vtiflow.tomography import PriorSettings

chapter, deliver, figures, logged, settings, timed = words_of("tomography")


include: "helpers/tomography_inputs.smk"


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
        model=work("tomography/iso/start.npz"),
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
        has_tilt="tilt" in MODEL_FILES,
        code=code("tomography/set_up_tomography"),
    script:
        "../../scripts/tomography/set_up_tomography.py"


rule pick_moveout:
    input:
        line=work("time_processing/clean.npy"),
        setup=work("tomography/setup.npz"),
        model=migrated_model,
    output:
        moveout=work("tomography/{kind}/{i}/moveout_{chunk}.npz"),
    log:
        logged("pick_moveout_{kind}_{i}_{chunk}"),
    benchmark:
        timed("pick_moveout_{kind}_{i}_{chunk}")
    wildcard_constraints:
        kind="iso|vti",
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(900, per_input=0.05, per_thread=15),
        runtime=minutes(per_gb=3),
    params:
        chunks=CHUNKS,
        code=code("tomography/pick_moveout"),
    script:
        "../../scripts/tomography/pick_moveout.py"


checkpoint update_model:
    input:
        setup=work("tomography/setup.npz"),
        model=migrated_model,
        moveout=each_chunk(work("tomography/{kind}/{i}/moveout_{chunk}.npz")),
    output:
        iteration=work("tomography/{kind}/{i}/iteration.npz"),
        misfit=work("tomography/{kind}/{i}/misfit.txt"),
        model=UPDATED_MODEL,
    log:
        logged("update_model_{kind}_{i}"),
    benchmark:
        timed("update_model_{kind}_{i}")
    wildcard_constraints:
        kind="iso|vti",
    conda:
        ENV
    resources:
        mem_mb=memory(500, per_input=100),
        runtime=minutes(per_gb=500),
    params:
        code=code("tomography/update_model"),
    script:
        "../../scripts/tomography/update_model.py"


rule start_vti_model:
    input:
        line=work("time_processing/clean.npy"),
        setup=work("tomography/setup.npz"),
        iso=best_iteration("iso"),
    output:
        model=work("tomography/vti/start.npz"),
    log:
        logged("start_vti_model"),
    benchmark:
        timed("start_vti_model")
    conda:
        ENV
    resources:
        mem_mb=memory(600, per_input=0.5),
        runtime=minutes(per_gb=3),
    params:
        code=code("tomography/start_vti_model"),
    script:
        "../../scripts/tomography/start_vti_model.py"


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


rule measure_given_model:
    """The user's model as it stands, with the moveout that it leaves."""
    input:
        line=work("time_processing/clean.npy"),
        setup=work("tomography/setup.npz"),
        layers=best_iteration("iso"),
        earth=work("tomography/starting_earth.npz"),
    output:
        iteration=work("tomography/given/iteration.npz"),
    log:
        logged("measure_given_model"),
    benchmark:
        timed("measure_given_model")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(900, per_input=0.05, per_thread=15),
        runtime=minutes(per_gb=15),
    params:
        code=code("tomography/measure_given_model"),
    script:
        "../../scripts/tomography/measure_given_model.py"


rule start_grid:
    """The layers, or the user's model, on a grid."""
    input:
        line=work("time_processing/clean.npy"),
        layers=best_iteration(LAYERED_KINDS[-1]),
        picks=work("prepare/horizon_picks.npz"),
        earth=[work("tomography/starting_earth.npz")] if MODEL_FILES else [],
    output:
        model=START_MODEL,
    log:
        logged("start_grid_{kind}"),
    benchmark:
        timed("start_grid_{kind}")
    wildcard_constraints:
        kind="grid|refined",
    conda:
        ENV
    resources:
        mem_mb=memory(500, per_input=0.2),
        runtime=minutes(),
    params:
        code=code("tomography/start_grid"),
    script:
        "../../scripts/tomography/start_grid.py"


rule pick_grid_moveout:
    """Dense picks at one round's frequency, for one stretch of the line."""
    input:
        line=work("time_processing/clean.npy"),
        setup=work("tomography/setup.npz"),
        model=migrated_model,
    output:
        moveout=work("tomography/{kind}/{i}/moveout_{chunk}.npz"),
    log:
        logged("pick_grid_moveout_{kind}_{i}_{chunk}"),
    benchmark:
        timed("pick_grid_moveout_{kind}_{i}_{chunk}")
    wildcard_constraints:
        kind="grid|refined",
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(900, per_input=0.05, per_thread=15),
        runtime=minutes(per_gb=15),
    params:
        updates=updates_of,
        chunks=CHUNKS,
        code=code("tomography/pick_grid_moveout"),
    script:
        "../../scripts/tomography/pick_grid_moveout.py"


rule update_grid:
    """One round's picks, fitted with the diffractions and the wells."""
    input:
        line=work("time_processing/clean.npy"),
        setup=work("tomography/setup.npz"),
        model=migrated_model,
        moveout=each_chunk(work("tomography/{kind}/{i}/moveout_{chunk}.npz")),
    output:
        iteration=work("tomography/{kind}/{i}/iteration.npz"),
        misfit=work("tomography/{kind}/{i}/misfit.txt"),
        model=UPDATED_MODEL,
    log:
        logged("update_grid_{kind}_{i}"),
    benchmark:
        timed("update_grid_{kind}_{i}")
    wildcard_constraints:
        kind="grid|refined",
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(500, per_input=3),
        runtime=minutes(per_gb=10),
    params:
        updates=updates_of,
        code=code("tomography/update_grid"),
    script:
        "../../scripts/tomography/update_grid.py"


rule migrate_halves:
    """The odd and the even shots through one kind of model, for one stretch of the line."""
    input:
        line=work("time_processing/clean.npy"),
        iteration=candidate,
    output:
        stacks=work("tomography/{kind}/partial_stacks_{chunk}.npz"),
    log:
        logged("migrate_halves_{kind}_{chunk}"),
    benchmark:
        timed("migrate_halves_{kind}_{chunk}")
    wildcard_constraints:
        kind="vti|grid|refined|given",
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


checkpoint weigh_model:
    """How flat one kind of model leaves all the gathers, which decides what is tried and kept."""
    input:
        line=work("time_processing/clean.npy"),
        iteration=candidate,
        stacks=each_chunk(work("tomography/{kind}/partial_stacks_{chunk}.npz")),
        horizons=work("time_processing/horizons.npz"),
        flow=work("time_processing/flow.npz"),
    output:
        flatness=work("tomography/{kind}/flatness.json"),
    log:
        logged("weigh_model_{kind}"),
    benchmark:
        timed("weigh_model_{kind}")
    wildcard_constraints:
        kind="vti|grid|refined",
    conda:
        ENV
    resources:
        mem_mb=memory(600, per_input=0.1),
        runtime=minutes(per_gb=2),
    params:
        code=code("tomography/weigh_model"),
    script:
        "../../scripts/tomography/weigh_model.py"


rule conclude_tomography:
    input:
        line=work("time_processing/clean.npy"),
        setup=work("tomography/setup.npz"),
        horizons=work("time_processing/horizons.npz"),
        diffractors=work("diffraction/diffractors.npz"),
        iso=best_iteration("iso"),
        layers=best_iteration(LAYERED_KINDS[-1]),
        final=final_iteration,
        iso_misfits=misfit_files("iso"),
        vti_misfits=misfit_files("vti") if "vti" in LAYERED_KINDS else [],
        grid_misfits=grid_misfit_files,
        flatness=flatness_files,
    output:
        **{name: deliver(f"{name}{'_tomography' * CASE.fwi.enabled}.sgy") for name in EARTH_FILES},
        outcome=work("tomography/solved.npz"),
        earth_iso=work("tomography/earth_iso.npz"),
        earth_vti=work("tomography/earth_vti.npz"),
        horizons_iso=work("tomography/horizons_iso.npz"),
        horizons_vti=work("tomography/horizons_vti.npz"),
        ties=deliver("well_ties.csv"),
        diffractors=deliver("diffractors.csv"),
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


rule check_model:
    """The final model against all the data, which sets the layers' errors and statuses."""
    input:
        solved=work("tomography/solved.npz"),
        stacks=final_stacks,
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


rule plot_tomography:
    input:
        **of_the_line("tomography"),
        outcome=work("tomography/outcome.npz"),
        notes=[
            notes(f"tomography/{job}")
            for job in ["read_starting_model"] * bool(MODEL_FILES) + ["conclude_tomography", "check_model"]
        ],
    output:
        chapter=chapter(),
        figures=figures(),
    log:
        logged("plot_tomography"),
    benchmark:
        timed("plot_tomography")
    conda:
        ENV
    resources:
        mem_mb=memory(600, per_input=20),
        runtime=minutes(),
    params:
        dpi=CASE.report.dpi,
        code=code("tomography/plot_tomography"),
    script:
        "../../scripts/tomography/plot_tomography.py"
