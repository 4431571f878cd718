"""Hold first breaks and near-surface tomography against a field course's picks, a known earth and pyGIMLi.

    python benchmarks/near_surface.py [--pygimli PYTHON] [--out results/accuracy] [LINE ...]

PYTHON is the interpreter of an environment that has pyGIMLi. The lines are in ../shared, and nothing runs
without it.
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
from _options import command_line, with_names
from _truth import REFERENCE, print_table
from scipy.interpolate import NearestNDInterpolator

from vtiflow._runtime import Array
from vtiflow.data import Line
from vtiflow.io.tables import read_first_breaks
from vtiflow.processing import BadTraceSettings, CleaningSettings, DatumSettings, plan_cleaning
from vtiflow.processing.noise import edit_traces
from vtiflow.processing.preparation import prepare_line
from vtiflow.processing.statics import NearSurface, analyse_refractions, pick_first_breaks
from vtiflow.processing.statics.first_breaks import uphole_lag

WILD, FIELD = REFERENCE.parent / "wild", REFERENCE.parent / "field" / "lines"
LATE_SHOTS = 19
"""On so many shots from the line's start, the course picked the end of the first lobe and not its onset."""
WEATHERED = 75.0
"""Metres below the ground, which hold all the weathering of foothills."""
HILL = (4500.0, 7000.0)
"""Metres along foothills. pyGIMLi takes over five minutes on the whole line, so it gets this stretch."""
Velocities = Callable[[Array, Array], Array]


def picked(path: Path) -> tuple[Line, Array, float]:
    line = prepare_line(path)
    recipe = edit_traces(line, plan_cleaning(line, CleaningSettings(), DatumSettings()), BadTraceSettings())
    line = replace(line, survey=replace(line.survey, speeds=recipe.speeds))
    return line, pick_first_breaks(line, recipe.band, recipe.polarity), 1 / recipe.band.peak


def ours(line: Line, picks: Array, period: float) -> tuple[NearSurface, list[str]]:
    started = time.process_time()
    model = analyse_refractions(line, picks, period, line.survey.speeds, None)
    assert model is not None
    return model, fit(model.tomogram.misfit, time.process_time() - started)


def theirs(python: Path, line: Line, picks: Array, model: NearSurface) -> tuple[Velocities, list[str]]:
    """pyGIMLi gets the same picks, less the same lag, and starts from a gradient over the same velocities."""
    grid, times = model.tomogram.grid, picks - (uphole_lag(line.headers, picks) or 0)
    used = np.flatnonzero((times > 0) & (np.abs(line.headers.offset) > line.survey.x.step / 2))
    headers, ground = line.headers[used], np.c_[grid.x, grid.elevation]
    source, receiver = (
        ground[np.rint(np.interp(x, grid.x, np.arange(len(grid.x)))).astype(int)]
        for x in (headers.source_x, headers.receiver_x)
    )
    source[:, 1] -= headers.source_depth
    with tempfile.TemporaryDirectory() as folder:
        given, result = Path(folder, "given.npz"), Path(folder, "result.npz")
        np.savez(
            given, ground=ground, depth=grid.depth[-1], source=source, receiver=receiver, time=times[used],
            error=np.full(len(used), 2 * model.misfit), velocities=model.velocity[[0, -1]],
        )  # fmt: skip
        subprocess.run(
            [python, Path(__file__).with_name("_pygimli.py"), given, result], check=True, stdout=sys.stderr
        )
        found = dict(np.load(result))
    return NearestNDInterpolator(found["centres"], found["velocity"]), fit(found["misfit"], found["cpu_s"])


def fit(misfit: Array, cpu: float) -> list[str]:
    misfit = 1e3 * misfit[np.isfinite(misfit)]
    return [f"{np.sqrt(np.mean(misfit**2)):.1f}; {np.median(np.abs(misfit)):.1f}", f"{cpu:.1f}"]


def eubabrunn(python: Path | None, out: Path) -> list[list[str]]:
    line, picks, period = picked(FIELD / "eubabrunn.sgy")
    course = read_first_breaks(FIELD / "eubabrunn_first_breaks.csv", line)
    late, known, rows = line.headers.shot < LATE_SHOTS, np.isfinite(course), []
    for name, some in (("All", known), (f"First {LATE_SHOTS}", known & late), ("The others", known & ~late)):
        apart = 1e3 * (course - picks)[some]
        rows.append([name, some.sum(), f"{np.mean(np.abs(apart) <= 4):.0%}", f"{np.nanmedian(apart):.1f}"])
    print_table(("Shots", "The course's picks", "Matched within 4 ms", "Later than ours, median ms"), rows)
    own = ours(line, picks, period)[1]
    model, cells = ours(line, course, period)
    table = [
        ["`eubabrunn`, our picks", "vtiflow", *own, "–"],
        ["`eubabrunn`, the course's", "vtiflow", *cells, "–"],
    ]
    if python:
        other, cells = theirs(python, line, course, model)
        grid, covered = model.tomogram.grid, model.tomogram.is_covered
        ratio = other(grid.x[:, None], grid.elevation[:, None] - grid.depth) / model.tomogram.velocity
        table.append(
            ["", "pyGIMLi", *cells, f"{np.median(np.abs(np.log(ratio[covered]))):.0%} from ours (median)"]
        )
    return table


def foothills(python: Path | None, out: Path) -> list[list[str]]:
    data, truth = out / "data" / "foothills", np.load(WILD / "foothills" / "truth.npz")
    if not (data / "shots.sgy").exists():
        subprocess.run(
            [sys.executable, WILD / "unpack.py", WILD / "foothills", data], check=True, stdout=sys.stderr
        )
    line, picks, period = picked(data / "shots.sgy")
    x = line.survey.x_at(truth["cdp"])
    depth = truth["ground"][:, None] + np.arange(0.5, WEATHERED)
    true = np.sum(1 / np.take_along_axis(truth["vp0"].astype(float), (depth // 5).astype(int), 1), axis=1)

    def error(velocity: Velocities) -> str:
        shots = line.headers.source_x[np.isfinite(picks)]
        wrong = 1e3 * (np.sum(1 / velocity(x[:, None], truth["datum"] - depth), axis=1) - true)
        wrong = wrong[(x > shots.min()) & (x < shots.max())]
        return f"top {WEATHERED:g} m: {wrong.mean():.1f} ± {wrong.std():.1f} ms from the true time"

    model, cells = ours(line, picks, period)
    table = [["`foothills`, our picks", "vtiflow", *cells, error(model.velocity_at)]]
    if python:
        ends = np.array([line.headers.source_x, line.headers.receiver_x])
        kept = np.all((ends > HILL[0]) & (ends < HILL[1]), axis=0)
        line, picks = replace(line, traces=line.traces[kept], headers=line.headers[kept]), picks[kept]
        model, cells = ours(line, picks, period)
        table.append(["`foothills`, 2.5 km of its hill", "vtiflow", *cells, error(model.velocity_at)])
        other, cells = theirs(python, line, picks, model)
        table.append(["", "pyGIMLi", *cells, error(other)])
    return table


def main() -> None:
    lines = {"eubabrunn": eubabrunn, "foothills": foothills}
    parser = command_line(__doc__)
    parser.add_argument("--pygimli", type=Path, metavar="PYTHON")
    options = with_names(parser, lines)
    if not (WILD.is_dir() and FIELD.is_dir()):
        print("The near surface was left out: there is no ../shared folder.")
        return
    rows = [row for name in options.names or lines for row in lines[name](options.pygimli, options.out)]
    print_table(("Picks", "Inverted by", "Misfit, rms and median, ms", "CPU s", "The model"), rows)


if __name__ == "__main__":
    main()
