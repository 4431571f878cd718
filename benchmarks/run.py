"""Time and memory: ``python benchmarks/run.py [--out DIR] [CASE ...]``. Run it on a quiet machine.

vectors    whether the hot loops were compiled to vector instructions
engine     traveltime tables and the summation, on one thread and on two
waves      the wave propagator, beside Devito if DEVITO_PYTHON names a Python that has it
migrate    `vtiflow migrate` on the platform line, beside Seismic Unix if that is on PATH
run        the whole platform run, with its semblance, CRS search, tomography steps and migrations
published  a whole run on 3142 CMPs, 13 horizons, 60 fold and 6 s (only if named; up to an hour)
tenfold    whole runs on a line of platform's size and on one ten times as long (only if named; as long)
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from _measure import REPEATS, Usage, jobs, measure, median_run, shares_of_declared, show
from _options import command_line, with_names
from _truth import REFERENCE

from vtiflow._runtime import ONE_BLAS_THREAD

HERE = Path(__file__).resolve().parent
VTIFLOW = (sys.executable, "-c", "from vtiflow.cli.commands import main; main()")
CORES = ("--cores", "2")
STEPS = {
    "semblance and picking": "pick_velocities",
    "CRS search and stack": "stack_crs",
    "tomography: migrate and pick": "pick_moveout",
    "tomography: solve": "update_model",
    "depth migration": "migrate_reflections",
}


def _platform(out: Path) -> Path:
    folder = out / "platform"
    if not (folder / "truth" / "delta.sgy").exists():
        measure(sys.executable, REFERENCE / "unpack.py", REFERENCE / "platform", folder)
    return folder


def _whole_run(name: str, out: Path, *arguments: str | Path) -> tuple[Usage, dict[str, Usage]]:
    """A run from nothing, and what each of its jobs used."""
    shutil.rmtree(out / name, ignore_errors=True)
    usage = measure(*VTIFLOW, "run", *arguments, "--out", out / name, *CORES)
    by_job = jobs(out / name / "logs")
    show(f"{name}: whole run, {len(by_job)} jobs", usage)
    for label, rule in STEPS.items():
        if found := [job for log, job in by_job.items() if log.startswith(rule)]:
            show(f"  {label} (slowest of {len(found)})", max(found, key=lambda job: job.cpu_s))
    largest = max(by_job, key=lambda log: by_job[log].peak_mb)
    show(f"  largest job: {largest}", by_job[largest])
    shares = shares_of_declared(out / name / "logs")
    for k, resource in enumerate(("mem_mb", "runtime")):
        share, log = max((both[k], log) for log, both in shares.items())
        print(f"  nearest its declared {resource}: {log}, at {share:.0%}")
    return usage, by_job


def _warm_caches(out: Path) -> None:
    measure(*VTIFLOW, "run", "--config", HERE.parent / "config" / "tiny.yaml", "--out", out / "tiny", *CORES)


def vectors(out: Path) -> None:
    cold = out / "cold_cache"  # numba cannot show the code of a kernel that it loaded from its cache
    shutil.rmtree(cold, ignore_errors=True)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cold)}
    subprocess.run([sys.executable, HERE / "_vectors.py"], env=environment, check=True)


def engine(out: Path) -> None:
    subprocess.run([sys.executable, HERE / "_engine.py"], env=os.environ | ONE_BLAS_THREAD, check=True)


def waves(out: Path) -> None:
    subprocess.run([sys.executable, HERE / "_waves.py"], env=os.environ | ONE_BLAS_THREAD, check=True)


def migrate(out: Path) -> None:
    line = _platform(out)
    model = [f"--{name}={line / 'truth' / name}.sgy" for name in ("vp0", "epsilon", "delta")]
    limits = ("--aperture=2500", "--max-angle=60", "--offset-bins=40", "--no-clean")
    command = (*VTIFLOW, "migrate", line / "shots.sgy", *model, *limits, "--out", out / "migrate")
    measure(*command)  # fills the kernel cache
    show("vtiflow migrate, 2 cores", median_run(*command, *CORES))
    if not (shutil.which("rayt2dan") and shutil.which("sukdmig2d")):
        show("vtiflow migrate, 1 core", median_run(*command, "--cores=1"))
        print("Seismic Unix is not on PATH, so it was not timed.")
        return
    peer = [sys.executable, REFERENCE / "su_baseline.py", line, out / "peer"]
    for _ in range(REPEATS):  # in turn, since a machine's pace drifts
        show("vtiflow migrate, 1 core", ours := measure(*command, "--cores=1"))
        rays, summation = map(float, subprocess.check_output(peer, text=True).split()[-2:])
        ratio = (rays + summation) / ours.cpu_s
        print(f"Seismic Unix: rayt2dan {rays} + sukdmig2d {summation} CPU s, or {ratio:.1f} times as long.")


def run(out: Path) -> None:
    line = _platform(out)
    _warm_caches(out)
    side_files = [f"--{name}={line / name}.csv" for name in ("horizons", "checkshots", "tops")]
    _whole_run("run", out, line / "shots.sgy", "--well-cdp=601", *side_files)


def _scale_run(name: str, out: Path, *shape: int) -> tuple[Usage, dict[str, Usage]]:
    folder = out / f"{name}_line"
    if not (folder / "horizons.csv").exists():
        measure(sys.executable, HERE / "_long_line.py", folder, *map(str, shape))
    _warm_caches(out)
    return _whole_run(name, out, folder / "shots.sgy", "--horizons", folder / "horizons.csv")


def published(out: Path) -> None:
    _scale_run("published", out, 727, 240, 6000, 13)


def tenfold(out: Path) -> None:
    short, short_jobs = _scale_run("onefold", out, 160, 160, 3200, 6)
    long, long_jobs = _scale_run("tenfold", out, 1600, 160, 3200, 6)
    print(f"Ten times the shots take {long.wall_s / short.wall_s:.1f} times as long. Memory grew most in:")
    growth = {
        log: long_jobs[log].peak_mb / job.peak_mb for log, job in short_jobs.items() if log in long_jobs
    }
    for log in sorted(growth, key=growth.__getitem__, reverse=True)[:8]:
        show(f"  {log}: {growth[log]:.2f} times", long_jobs[log])


def main() -> None:
    cases = {case.__name__: case for case in (vectors, engine, waves, migrate, run, published, tenfold)}
    options = with_names(command_line(__doc__, "bench"), cases)
    for name in options.names or ("vectors", "engine", "waves", "migrate", "run"):
        print(f"\n{name}", flush=True)
        if name in ("migrate", "run") and not REFERENCE.is_dir():
            print(f"Skipped: it needs the reference lines in {REFERENCE}.")
        else:
            cases[name](options.out)


if __name__ == "__main__":
    main()
