"""The traveltime tables and the summation alone, on a ray-modelled line of platform's size."""

import os
import resource
import time
from collections.abc import Callable
from dataclasses import replace

from _long_line import long_case
from _measure import MAXRSS_A_MEGABYTE, Usage, show

from vtiflow.core._axis import Axis
from vtiflow.core._survey import Band
from vtiflow.kirchhoff._defaults import offset_edges
from vtiflow.kirchhoff._depth import migrate_depth
from vtiflow.rays._tables import Traveltimes
from vtiflow.synthetic._rays import ray_line

REPEATS = 3


def best(label: str, work: Callable[[], object]) -> Usage:
    """The quickest of a few runs. Memory is the process's peak so far, which includes the line."""
    times = []
    for _ in range(REPEATS):
        wall, cpu = time.perf_counter(), time.process_time()
        work()
        times.append((time.perf_counter() - wall, time.process_time() - cpu))
    usage = Usage(*min(times), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / MAXRSS_A_MEGABYTE)
    show(label, usage)
    return usage


case = long_case(160, 160, 3200, 6)
line = ray_line(case.geology, case.acquisition)
line = replace(line, survey=replace(line.survey, band=Band(4, 18, 48)))
earth, sources = case.geology.earth(line.survey.x, Axis(0, 5, 600)), Axis(-2000, 100, 121)


def tables() -> None:
    traveltimes = Traveltimes.through(earth, sources.start, sources.end, 4800)
    for source in sources.values:
        traveltimes.squared(source, earth.x.values[abs(earth.x.values - source) < 4800])


def migration(every: int = 1) -> None:
    migrate_depth(line, earth, earth.x[::every], offset_edges=offset_edges(line, 40), aperture=2500)


os.environ["VTIFLOW_THREADS"] = "1"
best(f"{sources.size} traveltime tables", tables)
best("tables and summation, every 4th CMP, 1 thread", lambda: migration(4))
one = best("tables and summation, 1 thread", migration)
os.environ["VTIFLOW_THREADS"] = "2"
two = best("tables and summation, 2 threads", migration)
print(f"Two threads are {one.wall_s / two.wall_s:.2f} times as fast as one.")
