# A stack has no moveout to build a model from. With the user's velocities, it is migrated through those.

from vtiflow.velocity_model import IntervalVelocitySettings

chapter, deliver, figures, logged, settings, timed = words_of("post_stack")

if INPUTS.velocities:

    rule convert_velocities:
        input:
            line=work("time_processing/clean.npy"),
            velocities=work("time_processing/velocities.npz"),
        output:
            earth=work("post_stack/earth.npz"),
            notes=notes("post_stack/convert_velocities"),
        log:
            logged("convert_velocities"),
        benchmark:
            timed("convert_velocities")
        conda:
            ENV
        resources:
            mem_mb=memory(600, per_input=5),
            runtime=minutes(),
        params:
            settings=settings(IntervalVelocitySettings),
            code=code("migration/convert_velocities"),
        script:
            "../../scripts/migration/convert_velocities.py"

    plot(
        "post_stack",
        "migration/figures/plot_post_stack",
        earth=work("post_stack/earth.npz"),
        image=work("migration/psdm_iso.npz"),
        notes=[notes("post_stack/convert_velocities"), notes("migration/migrate_reflections_iso_0")],
    )
