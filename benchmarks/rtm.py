"""Reverse-time migration of three lines with their true earths: its cost, its score, and its match to
Kirchhoff.

    python benchmarks/rtm.py [--out results/rtm] [LINE ...]

The lines are in ../shared, and nothing runs without it.
"""

import subprocess
import sys
from pathlib import Path

import numpy as np
import segyio
from _measure import measure, show
from _options import command_line, with_names
from _truth import REFERENCE
from scipy.signal import hilbert

WILD = REFERENCE.parent / "wild"
LINES = {"marmousi": (WILD, 40), "platform": (REFERENCE, 40), "foothills": (WILD, None)}
"""Each line's folder, and the highest frequency in hertz if it is not the default."""
WINDOW, REACH = (32, 80), 8
"""Traces and samples in a window, and the largest shift that is looked for, in samples."""


def agreement(folder: Path) -> str:
    """Over the middle half of the line: the shift that best aligns each window, and the unshifted phase."""

    def read(name: str) -> tuple[np.ndarray, float]:
        with segyio.open(folder / f"{name}.sgy", ignore_geometry=True) as file:
            values, step = file.trace.raw[:].astype(float), file.bin[segyio.BinField.Interval] / 1000
        return hilbert(values[len(values) // 4 : -len(values) // 4]), step

    def sums(values: np.ndarray) -> np.ndarray:
        across, down = values.shape[0] // WINDOW[0], values.shape[1] // WINDOW[1]
        whole = values[: across * WINDOW[0], : down * WINDOW[1]]
        return whole.reshape(across, WINDOW[0], down, WINDOW[1]).sum((1, 3))[:, 1:].ravel()

    (kirchhoff, step), (rtm, _) = read("psdm_vti"), read("psdm_rtm")
    size = np.sqrt(sums(abs(kirchhoff) ** 2) * sums(abs(rtm) ** 2)) + 1e-30
    match = np.array(
        [sums(np.roll(rtm, -lag, 1) * kirchhoff.conj()) / size for lag in range(-REACH, REACH + 1)]
    )
    best = np.clip(match.real.argmax(0), 1, 2 * REACH - 1)
    above, peak, below = (match.real[best + k, np.arange(len(best))] for k in (-1, 0, 1))
    shift = abs(best - REACH + (above - below) / (2 * (above - 2 * peak + below) - 1e-12)) * step
    phase = np.degrees(np.angle(np.sum(match[REACH] * abs(match[REACH]) ** 2)))
    median, most = np.percentile(shift, (50, 90))
    return f"depth {median:.1f} m (90%: {most:.1f} m), phase {phase:.0f}°, correlation {np.median(peak):.2f}"


def main() -> None:
    options = with_names(command_line(__doc__, "rtm"), LINES)
    if not WILD.is_dir():
        print("Nothing was run: there is no ../shared folder.")
        return
    for name in options.names or LINES:
        (source, highest), data, out = LINES[name], options.out / "data" / name, options.out / name
        measure(sys.executable, source / "unpack.py", source / name, data)
        given = [f"--{file.stem.removesuffix('_deg')}={file}" for file in (data / "truth").glob("*.sgy")]
        given += [f"--set=migration.rtm_max_frequency_hz={highest}"] if highest else []
        program = Path(sys.executable).with_name("vtiflow")
        show(
            name,
            measure(
                program, "migrate", data / "shots.sgy", *given, "--method=rtm", "--cores=1", "--out", out
            ),
        )
        print(f"  RTM against Kirchhoff: {agreement(out / 'deliverables')}", flush=True)
        for image in ("psdm_vti", "psdm_rtm") if source == WILD else ():
            scorer = [sys.executable, WILD / "score.py", WILD / name, out / "deliverables", "--image", image]
            scores = subprocess.run(scorer, capture_output=True, text=True).stdout.splitlines()[:5]
            print(f"  {image}", *(row[4:59] for row in scores), sep="\n  ")


if __name__ == "__main__":
    main()
