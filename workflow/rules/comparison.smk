# Optional: two images without tomography, with η from reflections and from diffractions.

from vtiflow.velocity_model import IntervalVelocitySettings
from vtiflow.migration import ImageSettings

chapter, deliver, figures, logged, settings, timed = words_of("comparison")

if CASE.tomography.compare_starting_models:

    for source in ("reflections", "diffractions"):

        rule:
            name:
                f"migrate_comparison_{source}"
            input:
                line=work("time_processing/clean.npy"),
                velocities=work("time_processing/velocities.npz"),
                horizons=work("time_processing/horizons.npz"),
                estimate=work("anisotropy/estimate.npz"),
                setup=work("tomography/setup.npz"),
            output:
                candidate=work(f"comparison/{source}.npz"),
                image=deliver(f"psdm_start_{source}.sgy"),
            log:
                logged(f"migrate_comparison_{source}"),
            benchmark:
                timed(f"migrate_comparison_{source}")
            conda:
                ENV
            threads: THREADS
            resources:
                mem_mb=memory(1100, per_input=0.2, per_thread=25),
                runtime=minutes(per_gb=35),
            params:
                source=source,
                grid=settings(IntervalVelocitySettings),
                imaging=settings(ImageSettings),
                code=code("migration/migrate_comparison"),
            script:
                "../../scripts/migration/migrate_comparison.py"

    plot(
        "comparison",
        "migration/figures/plot_comparison",
        reflections=work("comparison/reflections.npz"),
        diffractions=work("comparison/diffractions.npz"),
    )
