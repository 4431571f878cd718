"""How fast the workbench answers, and in how much memory: ``python benchmarks/workbench.py RESULTS``.

It makes the page's own calls, at places all along the line and for panels of 550 by 700 pixels. The times are
the server's, from the request to the picture; they leave out the browser's drawing.

With ``--repeat N``, the run's traces and deliverables are first laid end to end N times. That stands in for
the run of a longer line, in all but the traces after single steps.
"""

import resource
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from _measure import MAXRSS_A_MEGABYTE
from _options import command_line

from vtiflow._runtime import MadeRows, save
from vtiflow.data import Axis, Line, Section, Survey
from vtiflow.io.seismic import write_gathers, write_section
from vtiflow.report import RunFolder
from vtiflow.workbench.server import application
from vtiflow.workbench.session import Session

PLACES = 7
PANEL = {"width": 550, "height": 700}
SHOWN = ("pstm", "psdm_vti", "gathers_vti", "vp0", "epsilon", "delta", "confidence", "depth_error")


def _repeated_line(line: Line, survey: Survey, times: int, path: Path) -> None:
    copy, rows = np.divmod(np.arange(times * len(line)), len(line))
    own, length = line.headers[rows], line.survey.x.size * line.survey.x.step
    headers = replace(
        own,
        cmp=own.cmp + copy * line.survey.x.size,
        shot=own.shot + copy * (own.shot.max() + 1),
        record=own.record + copy * own.record.max(),
        source_x=own.source_x + copy * length,
        receiver_x=own.receiver_x + copy * length,
    )
    pieces = ((slice(n * len(line), (n + 1) * len(line)), line.traces[:]) for n in range(times))
    Line(line.traces, line.time, headers, survey).write(path, pieces)


def repeat(run: RunFolder, times: int, out: Path) -> None:
    """Write a folder of results that is ``times`` as long as the marine ``run``."""
    short = run.survey
    x = Axis(short.x.start, short.x.step, times * short.x.size)
    places = {"cdp": short.cdp[0] + np.arange(x.size), "easting": x.values, "northing": 0 * x.values}
    survey = replace(short, x=x, **places, shot_point=None, water_depth=None)
    for name in ("prepare/line.npy", "time_processing/clean.npy"):
        _repeated_line(run.work(name, Line), survey, times, out / "work" / name)
    save(out / "work/time_processing/survey.npz", survey)
    for name in set(SHOWN) & set(run.names):
        image = run.image(name)
        along = Axis(image.x.start, image.x.step, int((x.end - image.x.start) / image.x.step))
        columns = np.arange(along.size) % image.x.size
        values = MadeRows(
            (along.size, *image.values.shape[1:]), lambda rows, own=image.values, at=columns: own[at[rows]]
        )
        write = write_section if isinstance(image, Section) else write_gathers
        write(out / f"deliverables/{name}.sgy", replace(image, values=values, x=along), survey, name)
    horizons = run.table("horizons")
    copies = [horizons.assign(cdp=horizons["cdp"] + n * short.x.size) for n in range(times)]
    pd.concat(copies).to_csv(out / "deliverables/horizons.csv", index=False)


def measure(folder: Path) -> None:
    session = Session(folder)
    client = application(session, "token").test_client()

    def call(name: str, /, **arguments: object) -> dict:
        answer = client.post(f"/api/{name}", json=arguments, headers={"X-Token": "token"})
        if answer.status_code != 200:
            sys.exit(answer.json["error"])
        return answer.json

    def timed(label: str, name: str, each: list[dict], /, **common: object) -> None:
        spent = []
        for arguments in each:
            wall, cpu = time.perf_counter(), time.process_time()
            call(name, **arguments, **common)
            spent.append((time.process_time() - cpu, time.perf_counter() - wall))
        (median, _), (worst, wall) = np.median(spent, axis=0), np.max(spent, axis=0)
        print(f"{label:44}{median:8.2f}{worst:8.2f}{wall:12.2f}", flush=True)

    session.warm_up()
    overview, geometry = call("overview"), call("geometry")
    live = np.array(geometry["bins"]["cdp"])[np.array(geometry["bins"]["fold"]) > 1]
    cdps, records = (
        np.quantile(numbers, np.linspace(0.02, 0.98, PLACES), method="nearest").astype(int).tolist()
        for numbers in (live, geometry["shots"]["record"])
    )
    print(f"{len(session._bench.records.raw):,} traces, CDPs {overview['cdps']}")
    print(f"{'CPU s:':>44}{'median':>8}{'worst':>8}{'worst wall':>12}")
    drawn, steps = {"window": PANEL, "display": {"gain": "agc"}}, [name for name, _ in overview["steps"]]
    for step in (step for step in ("raw", "band_pass", "clean") if step in steps):
        for kind, numbers in (("record", records), ("cdp", cdps)):
            asked = [{"number": number} for number in numbers]
            timed(f"{kind} at {step}, with its second panel", "gather", asked, kind=kind, step=step, **drawn)
    along = [{"cdp": cdp} for cdp in cdps]
    if overview["has_moveout"]:
        timed("semblance", "semblance", along, window=PANEL)
        dragged = {"picks": [[1, 2000, 0]], "gather": PANEL, "stack": PANEL, "display": drawn["display"]}
        timed("gather and stack under a pick", "moveout", along, **dragged)
    call("table", name="horizons")
    wide = {"window": PANEL | {"width": 1100}, "display": {"gain": "smooth"}}
    for name in (name for name in ("pstm", "psdm_vti") if name in overview["images"]):
        fields = [{"field": field} for field in ("", "velocity", "confidence", "depth_error")]
        timed(f"all of {name}, with each overlay", "section", fields, name=name, **wide)
    if "gathers_vti" in overview["images"]:
        timed("image gather", "image_gather", along, name="gathers_vti", domain="depth", **drawn)
        timed("cursor", "readout", along, level=1, domain="time")
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / MAXRSS_A_MEGABYTE:.0f} MB")


if __name__ == "__main__":
    parser = command_line(__doc__, "bench")
    parser.add_argument("results", type=Path, metavar="RESULTS")
    parser.add_argument("--repeat", type=int, metavar="N")
    options = parser.parse_args()
    if options.repeat:
        repeat(RunFolder(options.results), options.repeat, longer := options.out / "repeated")
        subprocess.run([sys.executable, __file__, longer], check=True)  # whose memory is its own
    else:
        measure(options.results)
