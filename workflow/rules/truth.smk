# The result of a modelled line, against its true earth. Nothing else reads the truth.

chapter, deliver, figures, logged, settings, timed = words_of("truth")

if CASE.synthetic:

    rule plot_truth:
        input:
            truth=work("synthetic/truth.npz"),
            survey=work("time_processing/survey.npz"),
            earth=final("earth_vti.npz"),
            horizons=final("horizons_vti.npz"),
            image=work("migration/psdm_vti.npz"),
            gathers=work("migration/gathers_vti.npz"),
        output:
            comparison=deliver("truth_comparison.json"),
            chapter=chapter(),
            figures=figures(),
        log:
            logged("plot_truth"),
        benchmark:
            timed("plot_truth")
        conda:
            ENV
        resources:
            mem_mb=memory(400, per_input=3),
            runtime=minutes(),
        params:
            dpi=CASE.report.dpi,
            code=code("migration/figures/plot_truth"),
        script:
            "../../scripts/migration/figures/plot_truth.py"
