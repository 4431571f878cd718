# The words that every rule is written in. anisotropy.smk is a short example to copy.
#
# - A rule is something that a user would rerun or scatter. It is named verb_noun, runs
#   scripts/<stage>/verb_noun.py, and takes every path from these helpers, so that cases can share it.
# - Every output in deliverables/ and every chapter is a default target. Others go in other_targets().
# - Refer to another file's results by work(...), never by rules.name, and use no Python name from another
#   stage's file: a variant does not read the files of the parts that it shares.
# - A file reads the settings of its own stage or of earlier ones. An input function hides what a rule
#   reads, so a part that has one is shared only whole.
# - A whole line that the next few jobs read is a temp output. No plot may read one, or a change to a
#   picture would rerun all that follows the line. report/excerpts.py chooses an excerpt for it instead.
# - Give `localrule: True` to what takes a second or two, so that it never waits in a cluster's queue.
#   Rules named assemble_* and deliver_*, and write_report, are local without it.
# - Functions stay out of files that hold rules, as `snakemake --lint` asks.

import os
import shlex
import sys
from functools import cache
from pathlib import Path

import numpy as np

import vtiflow
from vtiflow._pipeline.config import check_cases
from vtiflow._pipeline import LAND_FILES, PARTS, PICK_FILES, Shared, refuse_overwriting, remembered_checksum
from vtiflow._runtime import code_hash, load

ROOT = Path(str(workflow.current_basedir)).parents[2]
HOSTED = ROOT.resolve() != Path(workflow.basedir).resolve()  # as a module of another workflow

if not workflow.configfiles and "inputs" not in config:

    configfile: ROOT / "config" / "demo.yaml"


SOURCE = Path(workflow.configfiles[-1] if workflow.configfiles and not HOSTED else "case")
OUT = Path(config.get("out", Path("results", SOURCE.stem)))
SHARED = config.get("_shared") or Shared()  # cases.smk tells a variant what earlier cases make for it
CASES = check_cases(
    {key: value for key, value in config.items() if key != "_shared"}, SOURCE.parent, str(SOURCE)
)
CASE = CASES.get("")
REPORT = str(OUT / "report.html")
RULE_FILES = [name for name in PARTS if name not in SHARED.parts] if CASE else ["cases"]

ENV = "../envs/vtiflow.yaml"  # as seen from the files that hold the rules
COPIED = {
    *PICK_FILES,
    *LAND_FILES,
}  # made in work/, and delivered only where they spoil nothing and suit the line
EARTH_FILES = ("vp0", "epsilon", "delta", "tilt_deg")
IMAGE_PRODUCTS = {
    model: [f"psdm_{model}", f"psdm_{model}_in_time", f"psdm_{model}_denoised", f"gathers_{model}", *others]
    for model, others in {
        "iso": ["vp_iso"],
        "vti": ["angle_gathers", "avo_intercept", "avo_gradient"]
        + [f"angle_stack_{name}" for name in ("near", "mid", "far")],
    }.items()
}
PLOTS = {}  # by part: the script that draws its chapter, and that script's inputs
THREADS = 16  # for rules that use in_threads; Snakemake lowers it to --cores


wildcard_constraints:
    chunk=r"\d+",


scattergather:
    chunks=1,


CHUNKS = len(scatter.chunks("{scatteritem}"))

# envs/vtiflow.post-deploy.sh makes a conda environment look there.
os.environ.update(VTIFLOW_IMPORT_FROM=str(Path(vtiflow.__file__).parents[1]))
if Path(sys.executable).exists():
    sys.executable = shlex.quote(sys.executable)  # Snakemake puts it in shell commands as it stands


def folder_of(name):
    """The folder of the case that runs a part."""
    return Path(SHARED.parts.get(name) or OUT)


def work(path):
    """A file that can be rebuilt: work("prepare/line.npy")."""
    return str(Path(SHARED.folder_of(f"work/{path}") or folder_of(path), "work", path))


def final(name):
    """A work file of the model that is migrated: waveform inversion's if that is on, and else tomography's."""
    return work(f"{'fwi' if CASE.fwi.enabled else 'tomography'}/{name}")


def earth_of(model):
    """An input: the final model if `model` is "vti", and else the isotropic one, which a stack has too."""

    def path(wildcards):
        if model == "vti":
            return final("earth_vti.npz")
        return work("post_stack/earth.npz" if reached("post_stack") else "tomography/earth_iso.npz")

    return path


def notes(name):
    """Where a job's remarks, warnings and figures go: notes=notes("prepare/prepare_line")."""
    return work(f"{name}.notes.npz")


def words_of(part):
    """The helpers whose answers depend on the part: chapter, deliver, figures, logged, settings and timed.

    Each rule file opens by asking for its own, under its own name.
    """

    def chapter():
        """The output that holds the part's Chapter, which the report reads."""
        return work(f"{part}/chapter.npz")

    def deliver(name):
        """An output in deliverables/. A pick file is made in work/ and copied, so that edits are spared."""
        return work(f"{part}/{name}") if name in COPIED else str(OUT / "deliverables" / name)

    def figures():
        """The output folder for the part's pictures, which `snakemake --report` shows too."""
        folder = directory(str(OUT / "figures" / part))
        return report(folder, patterns=["{name}.png"], category=part, subcategory=OUT.name or None)

    def logged(job):
        """A job's log. Name every wildcard of the rule: logged("migrate_chunk_{kind}_{chunk}")."""
        return str(OUT / "logs" / part / f"{job}.log")

    def settings(group):
        """One group of settings as a plain dict, so that only the rules that read it rerun."""
        return CASE.group(group, PARTS[part])

    def timed(job):
        """A job's benchmark file, named as its log is."""
        return str(OUT / "logs" / part / f"{job}.tsv")

    return chapter, deliver, figures, logged, settings, timed


def plot(part, script, **inputs):
    """Have the rule `plot_chapter` draw a part's chapter, by scripts/<script>.py from these inputs."""
    if not SHARED.folder_of(f"work/{part}/chapter.npz"):
        PLOTS[part] = {"script": script, "inputs": of_the_line(part) | inputs}


def of_the_line(part):
    """The inputs from which any chapter learns the line's CDP numbers, and whether its waves may be shear."""
    known = {} if PARTS[part] == "prepare" else {"survey": work("time_processing/survey.npz")}
    is_later = PARTS[part] not in ("prepare", "time_processing")
    return known | ({"stacking": work("time_processing/velocities_stack.npz")} if is_later else {})


def log_folders(names):
    return {name: str(folder_of(name) / "logs" / name) for name in names}


def code(script, *modules):
    """For `params`: a hash of scripts/<script>.py, of any `modules` that it loads, and of all they import."""
    return lambda wildcards: code_hash(ROOT / "scripts" / f"{script}.py", *modules)


def decided(path, kind):
    """What a checkpoint stored. Input functions ask thousands of times, so each version is read once."""
    return _version(str(path), kind, os.stat(path).st_mtime_ns)


@cache
def _version(path, kind, modified):
    return load(path, kind)


def given(*paths):
    """Those of the user's files that were given, as a list for `input`."""
    return [path for path in paths if path]


def fingerprints(*paths):
    """For `params`: the checksums of the user's files, which change with them whatever their dates."""
    memory = Path(SHARED.checksums or work("prepare/checksums"))
    return [remembered_checksum(path, memory) for path in given(*paths) if not is_modelled(path)]


def is_modelled(path):
    """Whether an input is one that the modeller writes."""
    return Path(path).parent == Path(work("synthetic"))


def memory(base_mb, per_input=0.0, per_thread=0.0):
    """`base_mb`, a share of the inputs' size, and `per_thread` for each thread and 1000 samples a trace.

    It is doubled on each retry.
    """

    def megabytes(wildcards, input, threads, attempt):
        total = base_mb + per_input * input.size_mb
        # While a checkpoint is still to run, its output stands in for the line that it will choose.
        if per_thread and (line := next((path for path in input if path.endswith(".npy")), None)):
            total += per_thread * threads * np.load(line, mmap_mode="r").shape[1] / 1000
        return int(total * 2 ** (attempt - 1))

    return megabytes


def minutes(per_gb=1.0):
    """Five minutes, and `per_gb` core-minutes for each gigabyte of input; doubled on each retry."""
    return lambda wildcards, input, threads, attempt: int(
        (5 + per_gb * input.size_mb / 1000 / threads) * 2 ** (attempt - 1)
    )


def each_chunk(pattern):
    """`pattern` with {chunk} set to 0, 1, ... CHUNKS - 1; other wildcards stay."""
    return expand(pattern, chunk=range(CHUNKS), allow_missing=True)


if CASE:
    INPUTS = CASE.inputs.located(
        lambda path: work(f"synthetic/{path}") if CASE.synthetic and not os.path.isabs(path) else path
    )
    refuse_overwriting([path for path in INPUTS.files() if not is_modelled(path)], OUT)
