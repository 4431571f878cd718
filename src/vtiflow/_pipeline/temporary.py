"""Remove temporary lines as soon as their readers have run, although tomography's loops are still to come.

While any checkpoint is open, Snakemake keeps every temporary file, in case a job that it has not yet seen
needs one. The jobs that tomography's checkpoints add read none. Snakemake has no public way to be told so, so
this extends one of its private methods. Where that is not as expected, the files are only kept for longer.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any


def _is_tomography(job: Any) -> bool:
    """A job's log is ``logs/<part>/<job>.log``, whatever name a case has given its rule."""
    return any(Path(str(log)).parent.name == "tomography" for log in job.log)


@contextmanager
def prompt_removal() -> Iterator[None]:
    from snakemake.dag import DAG

    if not all(hasattr(DAG, name) for name in ("finish", "handle_temp", "checkpoint_jobs")):
        yield
        return
    plain = DAG.finish

    async def finish(dag: Any, *arguments: Any, **options: Any) -> Any:
        result = await plain(dag, *arguments, **options)
        waiting = getattr(dag, "_deferred_temp_jobs", [])
        while waiting and all(map(_is_tomography, dag.checkpoint_jobs)):
            await dag.handle_temp(waiting.pop(0))
        return result

    DAG.finish = finish
    try:
        yield
    finally:
        DAG.finish = plain
