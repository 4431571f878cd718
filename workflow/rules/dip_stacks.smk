# The stacks that honour dip: DMO and CRS.

from vtiflow.processing import PickingSettings
from vtiflow.processing.multiples import CrsSettings

chapter, deliver, figures, logged, settings, timed = words_of("dip_stacks")


if CASE.time_processing.dmo:

    rule stack_dmo:
        input:
            line=work("time_processing/clean.npy"),
            velocities=work("time_processing/velocities_stack.npz"),
            given=work("prepare/velocity_picks.npz"),
        output:
            section=work("dip_stacks/stack_dmo.npz"),
            velocities=work("dip_stacks/velocities_dmo.npz"),
            segy=deliver("stack_dmo.sgy"),
            notes=notes("dip_stacks/stack_dmo"),
        log:
            logged("stack_dmo"),
        benchmark:
            timed("stack_dmo")
        conda:
            ENV
        threads: THREADS
        resources:
            mem_mb=memory(700, per_input=0.05, per_thread=120),
            runtime=minutes(per_gb=5),
        params:
            settings=settings(PickingSettings),
            code=code("time_processing/stack_dmo"),
        script:
            "../../scripts/time_processing/stack_dmo.py"


if CASE.time_processing.crs:

    rule stack_crs:
        input:
            line=work("time_processing/clean.npy"),
            velocities=work("time_processing/velocities_stack.npz"),
            nmo=work("time_processing/stack_nmo.npz"),
        output:
            crs=temp(work("dip_stacks/crs_{chunk}.npz")),
            notes=notes("dip_stacks/stack_crs_{chunk}"),
        log:
            logged("stack_crs_{chunk}"),
        benchmark:
            timed("stack_crs_{chunk}")
        conda:
            ENV
        threads: THREADS
        resources:
            mem_mb=memory(2000, per_input=0.05, per_thread=5),
            runtime=minutes(per_gb=6),
        params:
            settings=settings(CrsSettings),
            chunks=CHUNKS,
            code=code("time_processing/stack_crs"),
        script:
            "../../scripts/time_processing/stack_crs.py"

    rule assemble_crs:
        input:
            chunks=each_chunk(work("dip_stacks/crs_{chunk}.npz")),
            survey=work("time_processing/survey.npz"),
        output:
            crs=work("dip_stacks/crs.npz"),
            segy=deliver("stack_crs.sgy"),
            angle=deliver("crs_angle.sgy"),
            rnip=deliver("crs_rnip.sgy"),
            kn=deliver("crs_kn.sgy"),
            coherence=deliver("crs_coherence.sgy"),
        log:
            logged("assemble_crs"),
        benchmark:
            timed("assemble_crs")
        localrule: True
        conda:
            ENV
        resources:
            mem_mb=memory(400),
            runtime=minutes(),
        params:
            settings=settings(CrsSettings),
            code=code("time_processing/assemble_crs"),
        script:
            "../../scripts/time_processing/assemble_crs.py"


if CASE.time_processing.crs and CASE.time_processing.crs_gathers:

    rule enhance_gathers:
        input:
            line=work("time_processing/clean.npy"),
            velocities=work("time_processing/velocities_stack.npz"),
            crs=work("dip_stacks/crs.npz"),
        output:
            line=work("dip_stacks/enhanced.npy"),
            segy=deliver("gathers_crs.sgy"),
        log:
            logged("enhance_gathers"),
        benchmark:
            timed("enhance_gathers")
        conda:
            ENV
        threads: THREADS
        resources:
            mem_mb=memory(2000, per_input=0.1, per_thread=10),
            runtime=minutes(per_gb=10),
        params:
            settings=settings(CrsSettings),
            code=code("time_processing/enhance_gathers"),
        script:
            "../../scripts/time_processing/enhance_gathers.py"


plot(
    "dip_stacks",
    "time_processing/plot_dip_stacks",
    line=work("time_processing/clean.npy"),
    nmo=work("time_processing/stack_nmo.npz"),
    dmo=[work("dip_stacks/stack_dmo.npz")] * CASE.time_processing.dmo,
    crs=[work("dip_stacks/crs.npz")] * CASE.time_processing.crs,
    enhanced=[work("dip_stacks/enhanced.npy")]
    * (CASE.time_processing.crs and CASE.time_processing.crs_gathers),
    notes=[notes("dip_stacks/stack_dmo")] * CASE.time_processing.dmo
    + [notes("dip_stacks/stack_crs_0")] * CASE.time_processing.crs,
)
