# The input functions that drive the tomography loop.

import json
from pathlib import Path

from vtiflow.tomography import finished, flattest, grid_to_try, grid_updates, is_flatter

START_MODEL = work("tomography/{kind}/start.npz")
UPDATED_MODEL = work("tomography/{kind}/{i}/updated.npz")
MODEL_FILES = {name: path for name in ("vp0", "epsilon", "delta", "tilt") if (path := getattr(INPUTS, name))}
# Under a starting model, the isotropic layers serve only for the comparison and the horizons.
LAYERED_KINDS = ("iso",) if MODEL_FILES else ("iso", "vti")


def migrated_model(wildcards):
    """The model that iteration i migrates: the start, or the update from the iteration before."""
    i = int(wildcards.i)
    return (UPDATED_MODEL if i else START_MODEL).format(kind=wildcards.kind, i=i - 1)


def iterations(kind):
    """The outputs of a loop's iterations, and their misfits. Asking for the next one is what runs it."""
    loop = CASE.tomography
    limit = {"iso": loop.max_isotropic_iterations, "vti": loop.max_vti_iterations}[kind]
    outputs, misfits = [], []
    while not misfits or not finished(misfits, limit, loop.min_improvement_percent):
        outputs.append(checkpoints.update_model.get(kind=kind, i=len(outputs)).output)
        misfits.append(float(Path(outputs[-1].misfit).read_text()))
    return outputs, misfits


def best_iteration(kind):
    def path(wildcards):
        outputs, misfits = iterations(kind)
        return outputs[flattest(misfits)].iteration

    return path


def misfit_files(kind):
    return lambda wildcards: [output.misfit for output in iterations(kind)[0]]


def updates(kind):
    return grid_updates(kind, CASE.tomography.grid_iterations)


def last_iteration(kind, wildcards=None):
    """The model of one kind that is handed on, with its picks."""
    if kind in ("iso", "vti"):
        return best_iteration(kind)(wildcards)
    return work(
        "tomography/given/iteration.npz"
        if kind == "given"
        else f"tomography/{kind}/{updates(kind)}/iteration.npz"
    )


def flatness_file(kind):
    return checkpoints.weigh_model.get(kind=kind).output.flatness


def flatness(kind):
    return json.loads(Path(flatness_file(kind)).read_text())


def is_choosing():
    return CASE.tomography.model == "auto" and not (MODEL_FILES or CASE.tomography.fixed)


def rivals():
    """The kinds of model among which the final one is chosen. Asking for a flatness is what runs it."""
    asked = CASE.tomography.model
    if asked in ("grid", "given") or MODEL_FILES:
        return ["given" if asked == "given" else "grid"]
    if not is_choosing():
        return ["vti"]
    grid = grid_to_try(flatness("vti"))
    return ["vti", grid] if grid else ["vti"]


def final_kind(wildcards=None):
    first, *others = rivals()
    return others[0] if others and is_flatter(flatness(others[0]), flatness(first)) else first


def flatness_files(wildcards):
    return [flatness_file(kind) for kind in rivals()] if is_choosing() else []


def grid_misfit_files(wildcards):
    kinds = [kind for kind in rivals() if kind in ("grid", "refined")]
    return [work(f"tomography/{kind}/{i}/misfit.txt") for kind in kinds for i in range(updates(kind) + 1)]


def candidate(wildcards):
    return last_iteration(wildcards.kind)


def final_iteration(wildcards):
    return last_iteration(final_kind())


def final_stacks(wildcards):
    return each_chunk(work(f"tomography/{final_kind()}/partial_stacks_{{chunk}}.npz"))


def updates_of(wildcards):
    return updates(wildcards.kind)
