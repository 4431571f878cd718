"""The words that every rule is written in. docs/architecture.md has an example of each."""

import os
from pathlib import Path

from vtiflow.config._case import Case
from vtiflow.core._fingerprint import code_hash

if not config:

    configfile: Path(workflow.basedir) / "config" / "demo.yaml"


OUT = Path(config.pop("out", "results/demo"))
CASE = Case(**config)
ENV = "../envs/vtiflow.yaml"
THREADS = 16  # for rules that use in_threads; Snakemake lowers it to --cores
CHUNKS = 1
TARGETS = []
CHAPTERS = []


wildcard_constraints:
    chunk=r"\d+",


def part():
    """The name of the .smk file being read."""
    return Path(workflow.included_stack[-1].get_filename()).stem


def work(path):
    """A file that can be rebuilt: work("prepare/line.npy")."""
    return str(OUT / "work" / path)


def notes(name):
    """Where a job's remarks, warnings and figures go: notes=notes("prepare/prepare_line")."""
    return work(f"{name}.notes.npz")


def target(*paths):
    """Make these files (or input functions) in every run that reaches this .smk file's stage."""
    TARGETS.extend(paths)


def deliver(name):
    """An output in deliverables/. It is a target."""
    target(path := str(OUT / "deliverables" / name))
    return path


def top(name):
    """An output at the top of the run's folder, as report.html is. It is a target."""
    target(path := str(OUT / name))
    return path


def chapter():
    """The output that holds this .smk file's Chapter. It is a target, and the report reads it."""
    CHAPTERS.append(path := work(f"{part()}/chapter.npz"))
    target(path)
    return path


def figures():
    """The output folder for this .smk file's pictures."""
    return directory(str(OUT / "figures" / part()))


def logged(job):
    """A job's log. Name every wildcard of the rule: logged("migrate_chunk_{kind}_{chunk}")."""
    return str(OUT / "logs" / part() / f"{job}.log")


def timed(job):
    """A job's benchmark file, named as its log is."""
    return str(OUT / "logs" / part() / f"{job}.tsv")


def settings(group):
    """One group of settings as a plain dict, so that only the rules that read it rerun."""
    return CASE.group(group, part())


def code(script):
    """A hash of scripts/<script>.py and all that it imports."""
    return code_hash(Path(workflow.basedir) / "scripts" / f"{script}.py")


def given(*paths):
    """Those of the user's files that were given, as a list for `input`."""
    return [path for path in paths if path]


def fingerprints(*paths):
    """For `params`: changes when one of the user's files does, whatever its date."""
    return [] if CASE.synthetic else [os.path.getsize(path) for path in given(*paths)]


def memory(base_mb, per_input=0.0):
    """`base_mb` and a share of the inputs' size; doubled on each retry."""
    return lambda wildcards, input, attempt: int(
        (base_mb + per_input * input.size_mb) * 2 ** (attempt - 1)
    )


def minutes(per_gb=1.0):
    """Five minutes, and `per_gb` core-minutes for each gigabyte of input; doubled on each retry."""
    return lambda wildcards, input, threads, attempt: int(
        (5 + per_gb * input.size_mb / 1000 / threads) * 2 ** (attempt - 1)
    )


def each_chunk(pattern):
    """`pattern` with {chunk} set to 0, 1, ... CHUNKS - 1; other wildcards stay."""
    return expand(pattern, chunk=range(CHUNKS), allow_missing=True)


def if_reached(*paths):
    """An input that is an empty list when the run stops before the stage that makes it."""
    return lambda wildcards: list(paths)


def reached_chapters(wildcards):
    """An input: the chapters of the stages that the run reaches, in order."""
    return CHAPTERS


def reached_targets(wildcards):
    return flatten([path(wildcards) if callable(path) else path for path in TARGETS])


INPUTS = CASE.inputs.located(
    lambda path: work(f"synthetic/{path}") if CASE.synthetic else path
)
