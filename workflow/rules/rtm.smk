# Reverse-time migration with the final anisotropic model, if migration.rtm asks for it.

from vtiflow.migration import RtmSettings

chapter, deliver, figures, logged, settings, timed = words_of("rtm")


if CASE.migration.rtm:

    rule migrate_shots:
        """One group of consecutive shots."""
        input:
            line=work("time_processing/clean.npy"),
            earth=final("earth_vti.npz"),
        output:
            sums=temp(work("rtm/shots_{chunk}.npz")),
            notes=notes("rtm/migrate_shots_{chunk}"),
        log:
            logged("migrate_shots_{chunk}"),
        benchmark:
            timed("migrate_shots_{chunk}")
        conda:
            ENV
        resources:
            mem_mb=memory(1000, per_input=0.05),
            runtime=minutes(per_gb=1200 / CASE.migration.rtm_jobs),
        params:
            settings=settings(RtmSettings),
            groups=CASE.migration.rtm_jobs,
            code=code("migration/migrate_shots"),
        script:
            "../../scripts/migration/migrate_shots.py"

    rule assemble_rtm:
        """Add the groups, and make up for their illumination."""
        input:
            sums=expand(work("rtm/shots_{chunk}.npz"), chunk=range(CASE.migration.rtm_jobs)),
            survey=work("time_processing/survey.npz"),
            earth=final("earth_vti.npz"),
        output:
            image=work("rtm/psdm_rtm.npz"),
            psdm_rtm=deliver("psdm_rtm.sgy"),
        log:
            logged("assemble_rtm"),
        benchmark:
            timed("assemble_rtm")
        conda:
            ENV
        resources:
            mem_mb=memory(500),
            runtime=minutes(per_gb=1),
        params:
            code=code("migration/assemble_rtm"),
        script:
            "../../scripts/migration/assemble_rtm.py"

    plot(
        "rtm",
        "migration/figures/plot_rtm",
        image=work("rtm/psdm_rtm.npz"),
        kirchhoff=work("migration/psdm_vti.npz"),
        notes=[notes("rtm/migrate_shots_0")],
    )
