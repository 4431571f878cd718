from vtiflow.velocity_model import IntervalVelocitySettings

chapter, deliver, figures, logged, settings, timed = words_of("interval_velocity")


rule build_first_model:
    input:
        line=work("time_processing/clean.npy"),
        velocities=work("time_processing/velocities.npz"),
        horizons=work("time_processing/horizons.npz"),
        anisotropy=work("anisotropy/layers.npz"),
        wells=work("prepare/wells.npz"),
    output:
        model=work("interval_velocity/model.npz"),
        workings=work("interval_velocity/workings.npz"),
        notes=notes("interval_velocity/build_first_model"),
    log:
        logged("build_first_model"),
    benchmark:
        timed("build_first_model")
    conda:
        ENV
    resources:
        mem_mb=memory(600, per_input=0.05),
        runtime=minutes(),
    params:
        settings=settings(IntervalVelocitySettings),
        code=code("interval_velocity/build_first_model"),
    script:
        "../../scripts/interval_velocity/build_first_model.py"


plot(
    "interval_velocity",
    "interval_velocity/plot_interval_velocity",
    model=work("interval_velocity/model.npz"),
    workings=work("interval_velocity/workings.npz"),
    notes=[notes("interval_velocity/build_first_model")],
)
