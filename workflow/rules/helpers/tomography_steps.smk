# Which step of the depth model's schedule follows which.


def progress_after(kind, step):
    return work(f"tomography/{kind}/{step}/progress.npz" if step >= 0 else f"tomography/{kind}/start.npz")


def before_step(wildcards):
    return progress_after(wildcards.kind, int(wildcards.i) - 1)


def before_stage(wildcards):
    stages = list(SCHEDULE.items())
    return progress_after(*stages[list(SCHEDULE).index(wildcards.kind) - 1])


def updates_of(wildcards):
    """Only the splines' steps depend on their number, so raising another limit reuses the steps made."""
    return SCHEDULE["grid"] if wildcards.kind == "grid" else 0
