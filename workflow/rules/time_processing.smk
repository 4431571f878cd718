# Time processing: cleaning and statics, velocity analysis, the NMO stack and the time migration.
# The cleaning is a list of steps, in src/vtiflow/processing/flow/order.py. A few of them make one rule.

from vtiflow.processing import PickingSettings, StackSettings, TimeMigrationSettings

chapter, deliver, figures, logged, settings, timed = words_of("time_processing")


include: "helpers/time_processing_inputs.smk"


for number, each in enumerate(FLOW_RULES):

    rule:
        name:
            each.name
        input:
            **given_to(each),
            line=work("prepare/line.npy"),
            flow=[flow_after(other) for other in FLOW_RULES[:number][-1:]],
        output:
            **(CLEAN if each is FLOW_RULES[-1] else {}),
            flow=flow_after(each),
            lines=directory(work(f"time_processing/{each.name}")),
        log:
            logged(each.name),
        benchmark:
            timed(each.name)
        conda:
            ENV
        threads: THREADS
        resources:
            mem_mb=memory(1500, per_input=1.0 if "statics" in each.steps else 0.3, per_thread=150),
            runtime=minutes(per_gb=20),
        params:
            steps=each.steps,
            files=fingerprints(*each.files),
            code=code("time_processing/run_steps", *each.modules),
        script:
            "../../scripts/time_processing/run_steps.py"


rule deliver_decisions:
    """What the steps decided, as tables to edit and hand back."""
    input:
        line=work("prepare/line.npy"),
        flow=work("time_processing/flow.npz"),
    output:
        first_breaks=deliver("first_breaks.csv"),
        near_surface=[deliver("near_surface.csv")]
        * (CASE.time_processing.datum_statics and CASE.time_processing.refraction_statics),
        others=[
            deliver(f"{name}.csv") for name in ("trace_edits", "mutes", "statics", "wavelet", "navigation")
        ],
    log:
        logged("deliver_decisions"),
    benchmark:
        timed("deliver_decisions")
    conda:
        ENV
    resources:
        mem_mb=memory(500, per_input=0.1),
        runtime=minutes(),
    params:
        code=code("time_processing/deliver_decisions"),
    script:
        "../../scripts/time_processing/deliver_decisions.py"


rule pick_velocities:
    input:
        line=work("time_processing/clean.npy"),
        given=work("prepare/velocity_picks.npz"),
    output:
        velocities=work("time_processing/velocities_stack.npz"),
        notes=notes("time_processing/pick_velocities"),
    log:
        logged("pick_velocities"),
    benchmark:
        timed("pick_velocities")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(400, per_input=0.05, per_thread=10),
        runtime=minutes(per_gb=2),
    params:
        settings=settings(PickingSettings),
        code=code("time_processing/pick_velocities"),
    script:
        "../../scripts/time_processing/pick_velocities.py"


rule stack_nmo:
    input:
        line=work("time_processing/clean.npy"),
        velocities=work("time_processing/velocities_stack.npz"),
    output:
        stack=work("time_processing/stack_nmo.npz"),
        segy=deliver("stack_nmo.sgy"),
    log:
        logged("stack_nmo"),
    benchmark:
        timed("stack_nmo")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(400, per_input=0.05, per_thread=90),
        runtime=minutes(per_gb=1),
    params:
        settings=settings(StackSettings),
        code=code("time_processing/stack_nmo"),
    script:
        "../../scripts/time_processing/stack_nmo.py"


rule update_velocities:
    input:
        line=work("time_processing/clean.npy"),
        velocities=work("time_processing/velocities_stack.npz"),
        after_dmo=if_reached(
            *[work("dip_stacks/velocities_dmo.npz")] * (CASE.time_processing.dmo and not INPUTS.velocities)
        ),
        given=work("prepare/velocity_picks.npz"),
    output:
        velocities=work("time_processing/velocities_pstm.npz"),
        notes=notes("time_processing/update_velocities"),
    log:
        logged("update_velocities"),
    benchmark:
        timed("update_velocities")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(800, per_input=0.05, per_thread=15),
        runtime=minutes(per_gb=4),
    params:
        wanted=CASE.time_processing.pstm_velocity_update,
        picking=settings(PickingSettings),
        migration=settings(TimeMigrationSettings),
        code=code("time_processing/update_velocities"),
    script:
        "../../scripts/time_processing/update_velocities.py"


rule migrate_time:
    input:
        line=work("time_processing/clean.npy"),
        velocities=work("time_processing/velocities_pstm.npz"),
    output:
        pieces=temp(work("time_processing/pstm_{chunk}.npz")),
        notes=notes("time_processing/migrate_time_{chunk}"),
    log:
        logged("migrate_time_{chunk}"),
    benchmark:
        timed("migrate_time_{chunk}")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(900, per_input=0.05, per_thread=25),
        runtime=minutes(per_gb=8),
    params:
        settings=settings(TimeMigrationSettings),
        chunks=CHUNKS,
        code=code("time_processing/migrate_time"),
    script:
        "../../scripts/time_processing/migrate_time.py"


rule assemble_time_image:
    input:
        pieces=each_chunk(work("time_processing/pstm_{chunk}.npz")),
        line=work("time_processing/clean.npy"),
        velocities=work("time_processing/velocities_pstm.npz"),
        given=work("prepare/velocity_picks.npz"),
    output:
        velocities=work("time_processing/velocities.npz"),
        image=work("time_processing/pstm.npz"),
        gathers=work("time_processing/pstm_gathers.npz"),
        segy=deliver("pstm.sgy"),
        table=deliver("velocities.csv"),
        notes=notes("time_processing/assemble_time_image"),
    log:
        logged("assemble_time_image"),
    benchmark:
        timed("assemble_time_image")
    localrule: True
    conda:
        ENV
    resources:
        mem_mb=memory(400, per_input=0.1),
        runtime=minutes(),
    params:
        settings=settings(TimeMigrationSettings),
        code=code("time_processing/assemble_time_image"),
    script:
        "../../scripts/time_processing/assemble_time_image.py"


plot(
    "time_processing",
    "time_processing/plot_time_processing",
    raw=work("prepare/line.npy"),
    flow=work("time_processing/flow.npz"),
    clean=work("time_processing/clean.npy"),
    velocities=work("time_processing/velocities.npz"),
    stack=work("time_processing/stack_nmo.npz"),
    image=work("time_processing/pstm.npz"),
    gathers=work("time_processing/pstm_gathers.npz"),
    notes=[
        notes(f"time_processing/{job}")
        for job in ("pick_velocities", "update_velocities", "migrate_time_0", "assemble_time_image")
    ],
)
