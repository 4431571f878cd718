"""Threads whose number never changes a result."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

ONE_BLAS_THREAD = {
    f"{name}_THREADS": "1" for name in ("OPENBLAS_NUM", "OMP_NUM", "MKL_NUM", "VECLIB_MAXIMUM")
}
"""Every job's environment: a threaded BLAS rounds differently on each number of cores."""


def use_one_blas_thread() -> None:
    """Hold the BLAS to one thread, in a job that was started without ``ONE_BLAS_THREAD``."""
    if any(os.environ.get(name) != value for name, value in ONE_BLAS_THREAD.items()):
        from threadpoolctl import threadpool_limits

        threadpool_limits(1)  # for the libraries that are loaded
        os.environ.update(ONE_BLAS_THREAD)  # for those that are yet to be


def thread_count() -> int:
    """``VTIFLOW_THREADS``, which each job sets from its rule, or else every core that the process may use."""
    # A cluster gives a job only some of a node's cores. macOS has no such affinity.
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(int(os.environ.get("VTIFLOW_THREADS") or allowed or 1), 1)


def in_threads(work: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
    """Call ``work`` on each of ``items``, and yield the results in order. Only a few are held at a time."""
    threads = thread_count()
    if threads == 1:
        yield from map(work, items)
        return
    with ThreadPoolExecutor(threads) as pool:
        running: deque[Future[R]] = deque()
        for item in items:
            running.append(pool.submit(work, item))
            if len(running) > 2 * threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
