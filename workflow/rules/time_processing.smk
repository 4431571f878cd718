# Time processing: cleaning and statics, velocity analysis, the NMO stack and the time migration.
# Each cleaning rule adds its step to a recipe, which remove_noise applies in one pass over the traces.

from vtiflow.processing import (
    AmplitudeSettings,
    BadTraceSettings,
    CleaningSettings,
    DatumSettings,
    DeconvolutionSettings,
    GainSettings,
    LinearNoiseSettings,
    PickingSettings,
    RefractionSettings,
    ResidualStaticsSettings,
    StackSettings,
    TimeMigrationSettings,
)
from vtiflow.processing.wavelet import CalibrationSettings

chapter, deliver, figures, logged, settings, timed = words_of("time_processing")


include: "helpers/time_processing_inputs.smk"


checkpoint measure_line:
    input:
        line=work("prepare/line.npy"),
    output:
        recipe=work("time_processing/measure_line.npz"),
        notes=notes("time_processing/measure_line"),
    log:
        logged("measure_line"),
    benchmark:
        timed("measure_line")
    conda:
        ENV
    resources:
        mem_mb=memory(700, per_input=0.1),
        runtime=minutes(per_gb=0.1),
    params:
        cleaning=settings(CleaningSettings),
        datum=settings(DatumSettings),
        code=code("time_processing/cleaning/measure_line"),
    script:
        "../../scripts/time_processing/cleaning/measure_line.py"


rule find_bad_traces:
    input:
        line=work("prepare/line.npy"),
        recipe=recipe_before("find_bad_traces"),
    output:
        recipe=work("time_processing/find_bad_traces.npz"),
        notes=notes("time_processing/find_bad_traces"),
    log:
        logged("find_bad_traces"),
    benchmark:
        timed("find_bad_traces")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(400, per_input=0.1, per_thread=100),
        runtime=minutes(per_gb=1),
    params:
        settings=settings(BadTraceSettings),
        code=code("time_processing/cleaning/find_bad_traces"),
    script:
        "../../scripts/time_processing/cleaning/find_bad_traces.py"


rule estimate_wavelet:
    input:
        line=work("prepare/line.npy"),
        recipe=recipe_before("estimate_wavelet"),
        signature=[work("prepare/signature.npz")] * bool(INPUTS.signature),
        picks=first_breaks,
    output:
        recipe=work("time_processing/estimate_wavelet.npz"),
        notes=notes("time_processing/estimate_wavelet"),
    log:
        logged("estimate_wavelet"),
    benchmark:
        timed("estimate_wavelet")
    conda:
        ENV
    resources:
        mem_mb=memory(700, per_input=0.1),
        runtime=minutes(per_gb=1),
    params:
        settings=CASE.time_processing.wavelet_settings(),
        code=code("time_processing/wavelet/estimate_wavelet"),
    script:
        "../../scripts/time_processing/wavelet/estimate_wavelet.py"


rule pick_first_breaks:
    input:
        line=work("prepare/line.npy"),
        recipe=edited_recipe,
        given=[work("prepare/first_breaks.npz")] * bool(INPUTS.first_breaks),
    output:
        picks=work("time_processing/first_breaks.npz"),
        table=deliver("first_breaks.csv"),
        notes=notes("time_processing/pick_first_breaks"),
    log:
        logged("pick_first_breaks"),
    benchmark:
        timed("pick_first_breaks")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(400, per_input=0.1, per_thread=100),
        runtime=minutes(per_gb=2),
    params:
        code=code("time_processing/cleaning/pick_first_breaks"),
    script:
        "../../scripts/time_processing/cleaning/pick_first_breaks.py"


rule analyse_refractions:
    input:
        line=work("prepare/line.npy"),
        recipe=recipe_before("analyse_refractions"),
        picks=work("time_processing/first_breaks.npz"),
    output:
        recipe=work("time_processing/analyse_refractions.npz"),
        model=work("time_processing/near_surface.npz"),
        table=[deliver("near_surface.csv")]
        * ("analyse_refractions" in recipe_steps(CASE.time_processing, "land")),
        notes=notes("time_processing/analyse_refractions"),
    log:
        logged("analyse_refractions"),
    benchmark:
        timed("analyse_refractions")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(700, per_input=1.0),
        runtime=minutes(per_gb=10),
    params:
        settings=settings(RefractionSettings),
        datum=settings(DatumSettings),
        code=code("time_processing/cleaning/analyse_refractions"),
    script:
        "../../scripts/time_processing/cleaning/analyse_refractions.py"


rule find_linear_noise:
    input:
        line=work("prepare/line.npy"),
        recipe=recipe_before("find_linear_noise"),
    output:
        recipe=work("time_processing/find_linear_noise.npz"),
        notes=notes("time_processing/find_linear_noise"),
    log:
        logged("find_linear_noise"),
    benchmark:
        timed("find_linear_noise")
    conda:
        ENV
    resources:
        mem_mb=memory(700, per_input=0.1),
        runtime=minutes(per_gb=0.1),
    params:
        settings=settings(LinearNoiseSettings),
        code=code("time_processing/cleaning/find_linear_noise"),
    script:
        "../../scripts/time_processing/cleaning/find_linear_noise.py"


rule balance_amplitudes:
    input:
        line=work("prepare/line.npy"),
        recipe=recipe_before("balance_amplitudes"),
    output:
        recipe=work("time_processing/balance_amplitudes.npz"),
        notes=notes("time_processing/balance_amplitudes"),
    log:
        logged("balance_amplitudes"),
    benchmark:
        timed("balance_amplitudes")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(500, per_input=0.1, per_thread=100),
        runtime=minutes(per_gb=3),
    params:
        settings=settings(AmplitudeSettings),
        code=code("time_processing/cleaning/balance_amplitudes"),
    script:
        "../../scripts/time_processing/cleaning/balance_amplitudes.py"


rule design_deconvolution:
    input:
        line=work("prepare/line.npy"),
        recipe=recipe_before("design_deconvolution"),
    output:
        recipe=work("time_processing/design_deconvolution.npz"),
        notes=notes("time_processing/design_deconvolution"),
    log:
        logged("design_deconvolution"),
    benchmark:
        timed("design_deconvolution")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(500, per_input=0.1, per_thread=100),
        runtime=minutes(per_gb=3),
    params:
        settings=settings(DeconvolutionSettings),
        code=code("time_processing/wavelet/design_deconvolution"),
    script:
        "../../scripts/time_processing/wavelet/design_deconvolution.py"


rule design_zero_phase:
    input:
        line=work("prepare/line.npy"),
        recipe=recipe_before("design_zero_phase"),
    output:
        recipe=work("time_processing/design_zero_phase.npz"),
        notes=notes("time_processing/design_zero_phase"),
    log:
        logged("design_zero_phase"),
    benchmark:
        timed("design_zero_phase")
    conda:
        ENV
    resources:
        mem_mb=memory(700, per_input=0.1),
        runtime=minutes(per_gb=0.1),
    params:
        code=code("time_processing/wavelet/design_zero_phase"),
    script:
        "../../scripts/time_processing/wavelet/design_zero_phase.py"


rule remove_noise:
    input:
        line=work("prepare/line.npy"),
        recipe=recipe_before("remove_noise"),
    output:
        line=temp(work("time_processing/denoised.npy")),
        survey=work("time_processing/survey.npz"),
        notes=notes("time_processing/remove_noise"),
    log:
        logged("remove_noise"),
    benchmark:
        timed("remove_noise")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(500, per_input=0.1, per_thread=100),
        runtime=minutes(per_gb=3),
    params:
        code=code("time_processing/cleaning/remove_noise"),
    script:
        "../../scripts/time_processing/cleaning/remove_noise.py"


rule pick_velocities:
    input:
        line=gathers_to_pick,
        guide=velocity_guide,
        given=work("prepare/velocity_picks.npz"),
    output:
        velocities=work("time_processing/velocities_{step}.npz"),
        notes=notes("time_processing/velocities_{step}"),
    log:
        logged("pick_velocities_{step}"),
    benchmark:
        timed("pick_velocities_{step}")
    wildcard_constraints:
        step="first|stack|dmo",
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


rule find_residual_statics:
    input:
        line=without_multiples,
        velocities=work("time_processing/velocities_first.npz"),
    output:
        statics=work("time_processing/residual_statics.npz"),
        notes=notes("time_processing/find_residual_statics"),
    log:
        logged("find_residual_statics"),
    benchmark:
        timed("find_residual_statics")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(700, per_input=0.3, per_thread=150),
        runtime=minutes(per_gb=15),
    params:
        settings=settings(ResidualStaticsSettings),
        code=code("time_processing/cleaning/find_residual_statics"),
    script:
        "../../scripts/time_processing/cleaning/find_residual_statics.py"


rule calibrate_wavelet:
    """Q, and the shift and phase that a sonic's synthetic seismogram asks for."""
    input:
        line=without_multiples,
        recipe=recipe_before("remove_noise"),
        statics=residual_statics,
        velocities=work("time_processing/velocities_first.npz"),
        wells=[work("prepare/sonics.npz")] * any(well.sonic for well in INPUTS.wells),
    output:
        calibration=work("time_processing/calibration.npz"),
        correction=work("time_processing/wavelet_correction.npz"),
        table=deliver("wavelet.csv"),
        notes=notes("time_processing/calibrate_wavelet"),
    log:
        logged("calibrate_wavelet"),
    benchmark:
        timed("calibrate_wavelet")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(900, per_input=0.1, per_thread=25),
        runtime=minutes(per_gb=1),
    params:
        settings=settings(CalibrationSettings),
        code=code("time_processing/wavelet/calibrate_wavelet"),
    script:
        "../../scripts/time_processing/wavelet/calibrate_wavelet.py"


rule apply_gain:
    input:
        line=without_multiples,
        correction=work("time_processing/wavelet_correction.npz"),
        statics=residual_statics,
    output:
        line=work("time_processing/clean.npy"),
        notes=notes("time_processing/apply_gain"),
    log:
        logged("apply_gain"),
    benchmark:
        timed("apply_gain")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(400, per_input=0.05, per_thread=70),
        runtime=minutes(per_gb=1),
    params:
        settings=settings(GainSettings),
        code=code("time_processing/cleaning/apply_gain"),
    script:
        "../../scripts/time_processing/cleaning/apply_gain.py"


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
        velocities=velocities_before("pstm"),
    output:
        velocities=work("time_processing/velocities_pstm.npz"),
        notes=notes("time_processing/velocities_pstm"),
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
        picking=settings(PickingSettings),
        migration=settings(TimeMigrationSettings),
        code=code("time_processing/update_velocities"),
    script:
        "../../scripts/time_processing/update_velocities.py"


rule migrate_time:
    input:
        line=work("time_processing/clean.npy"),
        velocities=velocities_before("final"),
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
        velocities=velocities_before("final"),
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
        code=code("time_processing/assemble_time_image"),
    script:
        "../../scripts/time_processing/assemble_time_image.py"


rule plot_time_processing:
    input:
        raw=work("prepare/line.npy"),
        recipe=recipe_before("remove_noise"),
        calibration=work("time_processing/calibration.npz"),
        picks=first_breaks,
        near_surface=near_surface,
        excerpts=record_before_statics,
        statics=residual_statics,
        clean=work("time_processing/clean.npy"),
        velocities=work("time_processing/velocities.npz"),
        stack=work("time_processing/stack_nmo.npz"),
        image=work("time_processing/pstm.npz"),
        gathers=work("time_processing/pstm_gathers.npz"),
        notes=time_processing_notes,
    output:
        chapter=chapter(),
        figures=figures(),
    log:
        logged("plot_time_processing"),
    benchmark:
        timed("plot_time_processing")
    conda:
        ENV
    resources:
        mem_mb=memory(1000, per_input=0.1),
        runtime=minutes(per_gb=0.1),
    params:
        dpi=CASE.report.dpi,
        code=code("time_processing/plot_time_processing"),
    script:
        "../../scripts/time_processing/plot_time_processing.py"
