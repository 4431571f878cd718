# The layer boundaries, in migrated time.

from vtiflow.horizons import HorizonSettings

chapter, deliver, figures, logged, settings, timed = words_of("horizons")


rule track_horizons:
    input:
        pstm=work("time_processing/pstm.npz"),
        velocities=work("time_processing/velocities.npz"),
        survey=work("time_processing/survey.npz"),
        wells=work("prepare/wells.npz"),
        picks=work("prepare/horizon_picks.npz"),
    output:
        horizons=work("time_processing/horizons.npz"),
        table=deliver("horizons.csv"),
        notes=notes("horizons/track_horizons"),
    log:
        logged("track_horizons"),
    benchmark:
        timed("track_horizons")
    conda:
        ENV
    resources:
        mem_mb=memory(500, per_input=5),
        runtime=minutes(per_gb=30),
    params:
        settings=settings(HorizonSettings),
        code=code("time_processing/track_horizons"),
    script:
        "../../scripts/time_processing/track_horizons.py"


plot(
    "horizons",
    "time_processing/plot_horizons",
    pstm=work("time_processing/pstm.npz"),
    horizons=work("time_processing/horizons.npz"),
    wells=work("prepare/wells.npz"),
    picks=work("prepare/horizon_picks.npz"),
    notes=[notes("horizons/track_horizons")],
)
