# Waveform inversion, if fwi.enabled asks for it. It then hands on the final model in tomography's place.

from vtiflow.fwi import RoundSettings

chapter, deliver, figures, logged, settings, timed = words_of("fwi")


if CASE.fwi.enabled:

    rule start_inversion:
        """The tomography model, and the line with little more than its spikes and its bubble removed."""
        input:
            line=work("prepare/line.npy"),
            flow=work("time_processing/flow.npz"),
            earth=work("tomography/earth_vti.npz"),
            outcome=work("tomography/solved.npz"),
            horizons=work("tomography/horizons_vti.npz"),
        output:
            line=work("fwi/line.npy"),
            inversion=work("fwi/round_0.npz"),
            notes=notes("fwi/start_inversion"),
        log:
            logged("start_inversion"),
        benchmark:
            timed("start_inversion")
        conda:
            ENV
        threads: THREADS
        resources:
            mem_mb=memory(600, per_input=0.2),
            runtime=minutes(per_gb=1),
        params:
            settings=settings(RoundSettings),
            code=code("fwi/start_inversion"),
        script:
            "../../scripts/fwi/start_inversion.py"

    rule invert_stretches:
        """One job's share of a round."""
        input:
            line=work("fwi/line.npy"),
            inversion=lambda wildcards: work(f"fwi/round_{int(wildcards.round) - 1}.npz"),
        output:
            updates=temp(work("fwi/updates_{round,[1-9][0-9]*}_{chunk}.npz")),
        log:
            logged("invert_stretches_{round}_{chunk}"),
        benchmark:
            timed("invert_stretches_{round}_{chunk}")
        conda:
            ENV
        threads: THREADS
        resources:
            mem_mb=memory(800, per_input=0.05, per_thread=400),
            runtime=minutes(per_gb=5 * CASE.fwi.steps / CHUNKS),
        params:
            steps=CASE.fwi.steps,
            chunks=CHUNKS,
            code=code("fwi/invert_stretches"),
        script:
            "../../scripts/fwi/invert_stretches.py"

    rule join_updates:
        """The model after a round."""
        input:
            inversion=lambda wildcards: work(f"fwi/round_{int(wildcards.round) - 1}.npz"),
            updates=each_chunk(work("fwi/updates_{round}_{chunk}.npz")),
        output:
            inversion=work("fwi/round_{round,[1-9][0-9]*}.npz"),
        log:
            logged("join_updates_{round}"),
        benchmark:
            timed("join_updates_{round}")
        conda:
            ENV
        resources:
            mem_mb=memory(400, per_input=3),
            runtime=minutes(per_gb=1),
        params:
            code=code("fwi/join_updates"),
        script:
            "../../scripts/fwi/join_updates.py"

    rule judge_inversion:
        """Tie the result to the wells, and keep it only if it matches other shots better and is flatter."""
        input:
            line=work("fwi/line.npy"),
            raw=work("prepare/line.npy"),
            clean=work("time_processing/clean.npy"),
            setup=work("tomography/setup.npz"),
            outcome=work("tomography/solved.npz"),
            start=work("tomography/earth_vti.npz"),
            horizons=work("tomography/horizons_vti.npz"),
            evidence=work("tomography/evidence.npz"),
            inversion=work(f"fwi/round_{CASE.fwi.rounds}.npz"),
        output:
            **{name: deliver(f"{name}.sgy") for name in EARTH_FILES},
            earth=work("fwi/earth_vti.npz"),
            horizons=work("fwi/horizons_vti.npz"),
            evidence=work("fwi/evidence.npz"),
            judgement=work("fwi/judgement.npz"),
            notes=notes("fwi/judge_inversion"),
        log:
            logged("judge_inversion"),
        benchmark:
            timed("judge_inversion")
        conda:
            ENV
        threads: THREADS
        resources:
            mem_mb=memory(1000, per_input=0.5, per_thread=300),
            runtime=minutes(per_gb=100),
        params:
            code=code("fwi/judge_inversion"),
        script:
            "../../scripts/fwi/judge_inversion.py"

    plot(
        "fwi",
        "fwi/plot_inversion",
        start=work("tomography/earth_vti.npz"),
        inversion=work(f"fwi/round_{CASE.fwi.rounds}.npz"),
        judgement=work("fwi/judgement.npz"),
        notes=[notes("fwi/start_inversion"), notes("fwi/judge_inversion")],
    )
