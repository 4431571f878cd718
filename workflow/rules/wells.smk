from vtiflow.wells import RockSettings, StudySettings

chapter, deliver, figures, logged, settings, timed = words_of("wells")


rule study_wells:
    """Each well against the images, and the resolution at each horizon, which needs no well."""
    input:
        wells=work("prepare/wells.npz"),
        survey=work("time_processing/survey.npz"),
        velocities=work("time_processing/velocities.npz"),
        horizons=work("time_processing/horizons.npz"),
        pstm=work("time_processing/pstm.npz"),
        earth=final("earth_vti.npz"),
        depth_horizons=final("horizons_vti.npz"),
        psdm=work("migration/psdm_vti.npz"),
        psdm_in_time=work("migration/psdm_vti_in_time.npz"),
    output:
        wells=work("wells/studies.npz"),
        resolution=work("wells/resolution.npz"),
        resolution_table=deliver("resolution.csv"),
        tables=[deliver(f"well_{name}.csv") for name in ("layers", "trends", "time_depth") if INPUTS.wells],
        notes=notes("wells/study_wells"),
    log:
        logged("study_wells"),
    benchmark:
        timed("study_wells")
    conda:
        ENV
    resources:
        mem_mb=memory(400),
        runtime=minutes(per_gb=1),
    params:
        settings=settings(StudySettings),
        code=code("migration/study_wells"),
    script:
        "../../scripts/migration/study_wells.py"


if CASE.wells.rock_sections:

    rule derive_rock_sections:
        """Gardner density and Wyllie porosity from the final Vp0."""
        input:
            earth=final("earth_vti.npz"),
            survey=work("time_processing/survey.npz"),
        output:
            sections=work("wells/rock_sections.npz"),
            density=deliver("density.sgy"),
            porosity=deliver("porosity.sgy"),
        log:
            logged("derive_rock_sections"),
        benchmark:
            timed("derive_rock_sections")
        conda:
            ENV
        resources:
            mem_mb=memory(400),
            runtime=minutes(per_gb=1),
        params:
            settings=settings(RockSettings),
            code=code("migration/derive_rock_sections"),
        script:
            "../../scripts/migration/derive_rock_sections.py"


if INPUTS.azimuthal_amplitudes:

    rule invert_azimuthal_avo:
        """Fracture direction and strength from the amplitudes of crossing lines."""
        input:
            amplitudes=INPUTS.azimuthal_amplitudes,
        output:
            locations=work("wells/azimuthal_avo.npz"),
            table=deliver("azimuthal_avo.csv"),
            notes=notes("wells/invert_azimuthal_avo"),
        log:
            logged("invert_azimuthal_avo"),
        benchmark:
            timed("invert_azimuthal_avo")
        priority: 100
        localrule: True
        conda:
            ENV
        resources:
            mem_mb=memory(300, per_input=30),
            runtime=minutes(per_gb=500),
        params:
            checksums=fingerprints(INPUTS.azimuthal_amplitudes),
            code=code("migration/invert_azimuthal_avo"),
        script:
            "../../scripts/migration/invert_azimuthal_avo.py"


plot(
    "wells",
    "migration/figures/plot_wells",
    wells=work("wells/studies.npz"),
    resolution=work("wells/resolution.npz"),
    earth=final("earth_vti.npz"),
    psdm=work("migration/psdm_vti.npz"),
    sections=[work("wells/rock_sections.npz")] if CASE.wells.rock_sections else [],
    locations=[work("wells/azimuthal_avo.npz")] if INPUTS.azimuthal_amplitudes else [],
    notes=[
        notes("wells/study_wells"),
        *([notes("wells/invert_azimuthal_avo")] if INPUTS.azimuthal_amplitudes else []),
    ],
)
