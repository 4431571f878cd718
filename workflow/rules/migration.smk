# Kirchhoff depth migration of reflections and diffractions.

from vtiflow.diffractions import SeparationSettings
from vtiflow.migration import ImageSettings, SumSettings

chapter, deliver, figures, logged, settings, timed = words_of("migration")


wildcard_constraints:
    model="iso|vti",


rule migrate_reflections:
    """One stretch of the line, through one model."""
    input:
        line=work("time_processing/clean.npy"),
        earth=migrated_earth,
    output:
        pieces=temp(work("migration/reflections_{model}_{chunk}.npz")),
        notes=notes("migration/migrate_reflections_{model}_{chunk}"),
    log:
        logged("migrate_reflections_{model}_{chunk}"),
    benchmark:
        timed("migrate_reflections_{model}_{chunk}")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(900, per_input=0.05, per_thread=25),
        runtime=minutes(per_gb=30),
    params:
        settings=settings(ImageSettings),
        chunks=CHUNKS,
        code=code("migration/migrate_reflections"),
    script:
        "../../scripts/migration/migrate_reflections.py"


rule assemble_reflections:
    """Join the stretches, and scale the image to time. Gathers and attributes stay exact until delivered."""
    input:
        pieces=each_chunk(work("migration/reflections_{model}_{chunk}.npz")),
        earth=migrated_earth,
        line=work("time_processing/clean.npy"),
    output:
        psdm=work("migration/psdm_{model}.npz"),
        in_time=work("migration/psdm_{model}_in_time.npz"),
        gathers=work("migration/gathers_{model}.npz"),
        attributes=work("migration/attributes_{model}.npz"),
        exact=temp(work("migration/exact_{model}.npz")),
    log:
        logged("assemble_reflections_{model}"),
    benchmark:
        timed("assemble_reflections_{model}")
    conda:
        ENV
    resources:
        mem_mb=memory(400, per_input=0.05),
        runtime=minutes(per_gb=1),
    params:
        code=code("migration/assemble_reflections"),
    script:
        "../../scripts/migration/assemble_reflections.py"


rule deliver_images:
    """The depth images, their gathers and their attributes as SEG-Y."""
    input:
        psdm_iso=work("migration/psdm_iso.npz"),
        psdm_vti=work("migration/psdm_vti.npz"),
        psdm_vti_in_time=work("migration/psdm_vti_in_time.npz"),
        exact_iso=work("migration/exact_iso.npz"),
        exact_vti=work("migration/exact_vti.npz"),
        survey=work("time_processing/survey.npz"),
    output:
        psdm_iso=deliver("psdm_iso.sgy"),
        psdm_vti=deliver("psdm_vti.sgy"),
        psdm_vti_in_time=deliver("psdm_vti_in_time.sgy"),
        psdm_iso_denoised=deliver("psdm_iso_denoised.sgy"),
        psdm_vti_denoised=deliver("psdm_vti_denoised.sgy"),
        gathers_iso=deliver("gathers_iso.sgy"),
        gathers_vti=deliver("gathers_vti.sgy"),
        angle_gathers=deliver("angle_gathers.sgy"),
        avo_intercept=deliver("avo_intercept.sgy"),
        avo_gradient=deliver("avo_gradient.sgy"),
    log:
        logged("deliver_images"),
    benchmark:
        timed("deliver_images")
    conda:
        ENV
    resources:
        mem_mb=memory(400, per_input=0.2),
        runtime=minutes(per_gb=2),
    params:
        code=code("migration/deliver_images"),
    script:
        "../../scripts/migration/deliver_images.py"


rule separate_again:
    """The diffraction stage's wavefield is not kept, and to ask for it would rerun all that follows it."""
    input:
        line=work("time_processing/clean.npy"),
        velocities=work("time_processing/velocities.npz"),
        earth=final("earth_vti.npz"),
    output:
        wavefield=temp(work("migration/wavefield.npy")),
    log:
        logged("separate_again"),
    benchmark:
        timed("separate_again")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(500, per_input=0.05, per_thread=70),
        runtime=minutes(per_gb=3),
    params:
        settings=CASE.group(SeparationSettings, "diffraction"),
        code=code("migration/separate_again"),
    script:
        "../../scripts/migration/separate_again.py"


rule defocus_shots:
    """Reflection focusing on shot gathers."""
    input:
        line=work("time_processing/clean.npy"),
        velocities=work("time_processing/velocities.npz"),
        after=final("earth_vti.npz"),  # by when the earlier stages' lines have been removed
    output:
        defocused=temp(work("migration/defocused.npy")),
    log:
        logged("defocus_shots"),
    benchmark:
        timed("defocus_shots")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(500, per_input=0.05, per_thread=60),
        runtime=minutes(per_gb=3),
    params:
        code=code("diffraction/defocus_shots"),
    script:
        "../../scripts/diffraction/defocus_shots.py"


rule migrate_diffractions:
    """One stretch of the two diffraction images."""
    input:
        destroyed=work("migration/wavefield.npy"),
        defocused=work("migration/defocused.npy"),
        earth=final("earth_vti.npz"),
        reflections=work("migration/psdm_vti.npz"),
    output:
        pieces=temp(work("migration/diffractions_{chunk}.npz")),
    log:
        logged("migrate_diffractions_{chunk}"),
    benchmark:
        timed("migrate_diffractions_{chunk}")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(900, per_input=0.05, per_thread=25),
        runtime=minutes(per_gb=15),
    params:
        settings=settings(SumSettings),
        chunks=CHUNKS,
        code=code("migration/migrate_diffractions"),
    script:
        "../../scripts/migration/migrate_diffractions.py"


rule assemble_diffractions:
    """Join the stretches, and deliver both images."""
    input:
        pieces=each_chunk(work("migration/diffractions_{chunk}.npz")),
        survey=work("time_processing/survey.npz"),
    output:
        filtered=work("migration/diffraction_image.npz"),
        defocused=work("migration/diffraction_image_focusing.npz"),
        diffraction_image=deliver("diffraction_image.sgy"),
        diffraction_image_focusing=deliver("diffraction_image_focusing.sgy"),
    log:
        logged("assemble_diffractions"),
    benchmark:
        timed("assemble_diffractions")
    conda:
        ENV
    resources:
        mem_mb=memory(400),
        runtime=minutes(per_gb=1),
    params:
        code=code("migration/assemble_diffractions"),
    script:
        "../../scripts/migration/assemble_diffractions.py"


rule plot_migration:
    """The stage's chapter of the report."""
    input:
        earth=final("earth_vti.npz"),
        horizons=final("horizons_vti.npz"),
        wells=work("prepare/wells.npz"),
        survey=work("time_processing/survey.npz"),
        pstm=work("time_processing/pstm.npz"),
        psdm_iso_in_time=work("migration/psdm_iso_in_time.npz"),
        psdm_iso=work("migration/psdm_iso.npz"),
        psdm_vti=work("migration/psdm_vti.npz"),
        psdm_vti_in_time=work("migration/psdm_vti_in_time.npz"),
        gathers_iso=work("migration/gathers_iso.npz"),
        gathers_vti=work("migration/gathers_vti.npz"),
        attributes=work("migration/attributes_vti.npz"),
        filtered=work("migration/diffraction_image.npz"),
        defocused=work("migration/diffraction_image_focusing.npz"),
        diffractors=work("diffraction/diffractors.npz"),
        notes=[notes("migration/migrate_reflections_vti_0")],
    output:
        chapter=chapter(),
        figures=figures(),
    log:
        logged("plot_migration"),
    benchmark:
        timed("plot_migration")
    conda:
        ENV
    resources:
        mem_mb=memory(900),
        runtime=minutes(per_gb=2),
    params:
        dpi=CASE.report.dpi,
        code=code("migration/figures/plot_migration"),
    script:
        "../../scripts/migration/figures/plot_migration.py"
