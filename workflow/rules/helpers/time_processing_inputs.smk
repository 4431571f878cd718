# Input functions of time_processing.smk: which optional rules this line gets.

from vtiflow.processing import Recipe
from vtiflow._pipeline import has_residual_statics, recipe_steps, velocity_steps


def line_kind():
    return decided(checkpoints.measure_line.get().output.recipe, Recipe).kind


def cleaning_rules():
    return recipe_steps(CASE.time_processing, line_kind(), bool(INPUTS.signature))


def velocity_passes():
    return velocity_steps(CASE.time_processing, line_kind(), bool(INPUTS.velocities))


def before(step, steps):
    """The one of `steps` that comes before `step`; the last if `step` is not among them."""
    return steps[steps.index(step) - 1] if step in steps else steps[-1]


def recipe_before(rule):
    return lambda wildcards: work(f"time_processing/{before(rule, cleaning_rules())}.npz")


def edited_recipe(wildcards):
    step = "find_bad_traces" if "find_bad_traces" in cleaning_rules() else "measure_line"
    return work(f"time_processing/{step}.npz")


def velocities_before(step):
    return lambda wildcards: work(f"time_processing/velocities_{before(step, velocity_passes())}.npz")


def gathers_to_pick(wildcards):
    files = {
        "first": "time_processing/denoised.npy",
        "stack": "time_processing/clean.npy",
        "dmo": "dip_stacks/dmo.npy",
    }
    return work(files[wildcards.step])


def velocity_guide(wildcards):
    return [work("time_processing/velocities_stack.npz")] * (wildcards.step == "dmo")


def without_multiples(wildcards):
    return work("time_processing/denoised.npy" if line_kind() == "stack" else "multiples/gathers.npy")


def notes_on_multiples(wildcards):
    steps = () if line_kind() == "stack" else ("remove_surface_multiples", "remove_slow_multiples")
    return [notes(f"multiples/{step}") for step in steps]


def record_before_statics(wildcards):
    return [work("multiples/excerpts.npz")] * len(residual_statics(wildcards))


def residual_statics(wildcards):
    wanted = has_residual_statics(CASE.time_processing, line_kind())
    return [work("time_processing/residual_statics.npz")] * wanted


def first_breaks(wildcards):
    return [work("time_processing/first_breaks.npz")] * (line_kind() == "land")


def near_surface(wildcards):
    return [work("time_processing/near_surface.npz")] * ("analyse_refractions" in cleaning_rules())


def time_processing_notes(wildcards):
    jobs = [*cleaning_rules(), "remove_noise"] + ["pick_first_breaks"] * len(first_breaks(wildcards))
    jobs += ["find_residual_statics"] * len(residual_statics(wildcards))
    jobs += ["calibrate_wavelet", "apply_gain", *(f"velocities_{step}" for step in velocity_passes())]
    jobs += ["migrate_time_0", "assemble_time_image"]
    return [notes(f"time_processing/{job}") for job in jobs]
