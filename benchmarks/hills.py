"""Model a land line in hills, run it with its check shots, and compare the result with the true earth.

    python benchmarks/hills.py [--out results/hills] [--cores N]

It prints the errors, and draws comparison.png and models.png in the run's folder.
"""

from dataclasses import replace
from pathlib import Path

import _hills
import numpy as np
from _options import command_line
from _truth import print_table, run_line
from scipy.ndimage import gaussian_filter

from vtiflow._runtime import Array, load
from vtiflow.data import Axis, Earth, Section, Survey
from vtiflow.report.drawing import write_png
from vtiflow.report.style import panels, show_field, show_seismic
from vtiflow.signal import balance, interpolate, peak_position
from vtiflow.tomography import Outcome

WINDOW_M, COVER_M, REACH_M = 400.0, 200.0, 60.0
"""The side of a window, the depth under the ground at which windows start, and the largest shift sought."""
GAIN_M, DPI = 700.0, 100


class Comparison:
    """A finished run and the true earth, on the run's grid over the full-fold part of the line."""

    def __init__(self, out: Path) -> None:
        work = out / "work"
        survey = load(work / "time_processing" / "survey.npz", Survey)
        earth = load(work / "tomography" / "earth_vti.npz", Earth)
        ends = earth.x.nearest(survey.x_at(_hills.cdp_at(np.array(_hills.FULL_FOLD))))
        part, above = slice(ends[0], ends[1] + 1), _hills.TOP - survey.datum
        self.x, self.z, rows = earth.x[part], earth.z, earth.z.values + above < _hills.BASE
        self.outcome = load(work / "tomography" / "outcome.npz", Outcome)
        self.image = load(work / "migration" / "psdm_vti.npz", Section).columns(part)
        self.confidence = load(work / "quality" / "confidence.npz", Section).columns(part)
        x = np.linspace(*_hills.FULL_FOLD, self.x.size)
        self.ground, self.base = _hills.ground(x) - above, self.z.values[rows][-1]
        cell = self.z.step * np.linspace(-0.4, 0.4, 5)
        *true, density = np.mean([_hills.geology().sample(x, self.z.values + above + dz) for dz in cell], 0)
        self.true = Earth(self.x, self.z, *true)
        self.found = Earth(self.x, self.z, earth.vp0[part], earth.epsilon[part], earth.delta[part])
        self.reflectivity = self._reflectivity(np.log(self.true.vp0 * density))

    def _reflectivity(self, log_impedance: Array) -> Section:
        """The true steps in impedance, each with the source's wavelet at its own velocity."""
        steps = np.gradient(log_impedance, axis=1) * (self.z.values > self.ground[:, None] + COVER_M / 2)
        values = np.zeros_like(steps)
        for column, time in enumerate(self.true.vertical_time(self.x.values)):
            phase = (np.pi * _hills.PEAK_HZ * (time[:, None] - time)) ** 2
            values[column] = ((1 - 2 * phase) * np.exp(-phase)) @ steps[column]
        return Section(values, self.x, self.z, "depth")

    def windows(self) -> Array:
        """For each window: its x and depth, the image's shift and likeness there, and its confidence."""
        lags, found = Axis.spanning(-REACH_M, REACH_M, self.z.step / 2), []
        for left in np.arange(self.x.start, self.x.end - WINDOW_M / 2, WINDOW_M):
            columns = slice(*self.x.nearest(np.array([left, left + WINDOW_M])))
            for top in np.arange(self.base - WINDOW_M, self.ground[columns].max() + COVER_M, -WINDOW_M):
                rows = slice(*self.z.nearest(np.array([top, top + WINDOW_M])))
                true = self.reflectivity.values[columns, rows]
                depths = self.z.values[rows] + lags.values[:, None]
                moved = interpolate(self.image.values[columns], self.z, depths[:, None])
                match = np.sum(moved * true, (1, 2)) / np.sqrt(np.sum(moved**2, (1, 2)) * np.sum(true**2))
                shift = lags.start + lags.step * peak_position(match)
                trust = self.confidence.values[columns, rows].mean()
                found.append((left + WINDOW_M / 2, top + WINDOW_M / 2, shift, match.max(), trust))
        return np.array(found).T


def _moveout_fields(earth: Earth) -> tuple[Array, Array]:
    """ln Vnmo and η."""
    stretch = 1 + 2 * earth.delta
    return np.log(earth.vp0 * np.sqrt(stretch)), (earth.epsilon - earth.delta) / stretch


def print_errors(both: Comparison) -> None:
    x, z, shift, likeness, trust = both.windows()
    percent = 100 * abs(shift) / (z - np.interp(x, both.x.values, both.ground))
    print_table(
        ("Windows", "Depth %, median and 90%", "Likeness, median", "Trusted", "Worst depth %"),
        [[
            len(x), "{:.1f}; {:.1f}".format(*np.percentile(percent, (50, 90))), f"{np.median(likeness):.2f}",
            f"{np.mean(trust >= 0.5):.0%}", f"{percent.max():.1f}",
        ]],
    )  # fmt: skip
    if (maps := both.outcome.errors) is None:
        return
    cells = WINDOW_M / 2 / np.array([both.x.step, both.z.step])
    rock = (both.z.values > both.ground[:, None] + COVER_M) & (both.z.values < both.base)
    vnmo, eta = (
        (gaussian_filter((found - true) * rock, cells) / (gaussian_filter(1.0 * rock, cells) + 1e-9))[
            both.x.nearest(x), both.z.nearest(z)
        ]
        for found, true in zip(_moveout_fields(both.found), _moveout_fields(both.true), strict=True)
    )
    rows = []
    for name, miss, stated in (
        ("depth, m", shift, maps.depth),
        ("ln Vnmo", vnmo, maps.vnmo),
        ("η", eta, maps.eta),
    ):
        size = abs(miss) / stated.values[stated.x.nearest(x), stated.vertical.nearest(z)]
        within = (f"{np.mean(size <= errors):.0%}" for errors in (1, 2))
        rows.append([name, f"{np.sqrt(np.mean(miss**2)):.3g}", *within, f"{np.sqrt(np.mean(size**2)):.2f}"])
    print_table(("Error map", "rms miss", "Within 1 error", "Within 2 errors", "rms miss / error"), rows)


def draw(both: Comparison, out: Path) -> None:
    images, axes = panels(1, 2, 4.2, sharey=True)
    titles = "The true reflectivity", "The depth image"
    for ax, title, section in zip(axes, titles, (both.reflectivity, both.image), strict=True):
        show_seismic(ax, replace(section, values=balance(section.values, GAIN_M / both.z.step)), title)
    models, fields = panels(2, 2, 5.4, sharex=True, sharey=True)
    air = np.where(both.z.values < both.ground[:, None], np.nan, 1)
    for column, (name, earth) in enumerate({"True": both.true, "Recovered": both.found}.items()):
        shown = ("Vp0 (m/s)", earth.vp0, 2400, 4600), ("η", _moveout_fields(earth)[1], 0, 0.16)
        for ax, (label, values, low, high) in zip(fields[column::2], shown, strict=True):
            section = Section(values * air, both.x, both.z, "depth")
            show_field(ax, section, f"{name} {label}", label * column, vmin=low, vmax=high)
    for ax in (*axes, *fields):
        ax.plot(both.x.values / 1000, both.ground, color="black", linewidth=1, scalex=False)
        ax.set_ylim(both.base, 0)
        ax.label_outer()
    write_png(images, out / "comparison.png", DPI)
    write_png(models, out / "models.png", DPI)


def main() -> None:
    options = command_line(__doc__, "hills", cores=True).parse_args()
    shots, checkshots = (options.out / "line" / name for name in ("shots.sgy", "checkshots.csv"))
    if not shots.exists():
        _hills.write_checkshots(checkshots)
        _hills.write_shots(shots)
    well = ("--well-cdp", round(_hills.cdp_at(_hills.WELL_X)), "--checkshots", checkshots)
    run_line(options.out, options.cores, shots, *well)
    both = Comparison(options.out)
    print_errors(both)
    draw(both, options.out)


if __name__ == "__main__":
    main()
