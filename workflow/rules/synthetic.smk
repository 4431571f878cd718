# A modelled line, written as the files that a user would bring.

from vtiflow.modelling import NoiseSettings, ShotSettings

chapter, deliver, figures, logged, settings, timed = words_of("synthetic")

if CASE.synthetic:

    rule model_shots:
        output:
            line=work("synthetic/shots_{chunk}.npy"),
        log:
            logged("model_shots_{chunk}"),
        benchmark:
            timed("model_shots_{chunk}")
        conda:
            ENV
        resources:
            mem_mb=memory(800),
            runtime=minutes(),
        params:
            settings=settings(ShotSettings),
            code=code("prepare/model_shots"),
        script:
            "../../scripts/prepare/model_shots.py"

    rule write_synthetic:
        input:
            shares=expand(work("synthetic/shots_{chunk}.npy"), chunk=range(CASE.synthetic.jobs)),
        output:
            seismic=work("synthetic/shots.sgy"),
            wells=[path for well in INPUTS.wells for path in given(well.checkshots, well.tops, well.sonic)],
            horizons=work("synthetic/horizons.csv"),
            truth=work("synthetic/truth.npz"),
        log:
            logged("write_synthetic"),
        benchmark:
            timed("write_synthetic")
        conda:
            ENV
        resources:
            mem_mb=memory(600, per_input=0.3),
            runtime=minutes(per_gb=2),
        params:
            settings=settings(ShotSettings),
            noise=settings(NoiseSettings),
            wells=[well.model_dump() for well in INPUTS.wells],
            code=code("prepare/write_synthetic"),
        script:
            "../../scripts/prepare/write_synthetic.py"
