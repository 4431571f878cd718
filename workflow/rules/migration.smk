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
        earth=lambda wildcards: earth_of(wildcards.model)(wildcards),
        solved=lambda wildcards: work("tomography/solved.npz") if wildcards.model == "vti" else [],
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


for model, products in IMAGE_PRODUCTS.items():

    rule:
        name:
            f"deliver_{model}_image"
        input:
            pieces=each_chunk(work(f"migration/reflections_{model}_{{chunk}}.npz")),
            earth=earth_of(model),
            line=work("time_processing/clean.npy"),
        output:
            **{name: deliver(f"{name}.sgy") for name in products},
            image=work(f"migration/psdm_{model}.npz"),
            in_time=work(f"migration/psdm_{model}_in_time.npz"),
            gathers=work(f"migration/gathers_{model}.npz"),
            attributes=work(f"migration/attributes_{model}.npz"),
        log:
            logged(f"deliver_{model}_image"),
        benchmark:
            timed(f"deliver_{model}_image")
        conda:
            ENV
        resources:
            mem_mb=memory(400, per_input=0.2),
            runtime=minutes(per_gb=3),
        params:
            model=model,
            settings=settings(ImageSettings),
            code=code("migration/deliver_image"),
        script:
            "../../scripts/migration/deliver_image.py"


rule separate_wavefields:
    """The diffractions, by plane-wave destruction and by reflection focusing, for the depth migration."""
    input:
        line=work("time_processing/clean.npy"),
        velocities=work("time_processing/velocities.npz"),
        earth=final("earth_vti.npz"),
    output:
        destroyed=temp(work("migration/wavefield.npy")),
        defocused=temp(work("migration/defocused.npy")),
    log:
        logged("separate_wavefields"),
    benchmark:
        timed("separate_wavefields")
    conda:
        ENV
    threads: THREADS
    resources:
        mem_mb=memory(500, per_input=0.05, per_thread=70),
        runtime=minutes(per_gb=6),
    params:
        settings=CASE.group(SeparationSettings, "diffraction"),
        code=code("migration/separate_wavefields"),
    script:
        "../../scripts/migration/separate_wavefields.py"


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


plot(
    "migration",
    "migration/figures/plot_migration",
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
)
