"""Draw the picture that opens architecture.md. Run it as ``python docs/draw_architecture.py``."""

import tomllib
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.patches import FancyBboxPatch

DOCS = Path(__file__).parent
TIME, DEPTH, PLAIN = "#d6e8f7", "#fbe3c8", "#ececec"
WIDTH, GAP = 16.0, 0.24
CHAIN = (
    ("prepare", "binned traces,\nwells, picks", "io\nprocessing\nmodelling", PLAIN),
    ("time\nprocessing", "clean gathers,\nPSTM, horizons", "processing\nhorizons\nmigration", TIME),
    ("diffraction", "diffractors and\ntheir times", "diffractions", TIME),
    ("anisotropy", "first η and δ\nof each layer", "anisotropy", TIME),
    ("interval\nvelocity", "first depth\nmodel", "velocity_model", DEPTH),
    ("tomography", "Vp0, ε, δ\nwith errors", "tomography\nvelocity_model\nfwi, quality", DEPTH),
    ("migration", "PSDM, gathers,\nconfidence", "migration\nquality\nwells", DEPTH),
    ("report", "page, summary,\nverdict", "report", PLAIN),
)
"""Each stage, what it makes, the folders that do its work, and its colour."""


def box(ax: Axes, left: float, top: float, width: float, height: float, colour: str) -> None:
    style = "round,pad=0,rounding_size=0.08"
    ax.add_patch(FancyBboxPatch((left, top), width, height, style, facecolor=colour, edgecolor="0.45"))


def draw_chain(ax: Axes) -> None:
    ax.text(0, 0.3, "The chain: from shot records to a depth image", size=14, weight="bold")
    width = (WIDTH + GAP) / len(CHAIN) - GAP
    for number, (stage, product, folders, colour) in enumerate(CHAIN):
        left = number * (width + GAP)
        box(ax, left, 0.55, width, 1.6, colour)
        ax.text(left + width / 2, 1.0, stage, ha="center", va="center", size=12, weight="bold")
        ax.text(left + width / 2, 1.72, product, ha="center", va="center", size=10)
        ax.text(left + width / 2, 2.3, folders, ha="center", va="top", size=10, family="monospace")
        if number:
            ax.text(left - GAP / 2, 1.35, "▶", ha="center", va="center", size=10, color="0.3")


def draw_folders(ax: Axes, rows: list[list[str]]) -> None:
    ax.text(0, 3.75, "The folders: each imports only from the rows above its own", size=14, weight="bold")
    width = WIDTH / max(map(len, rows))
    for number, row in enumerate(rows):
        for place, folder in enumerate(row):
            left, top = WIDTH / 2 + (place - len(row) / 2) * width, 4.0 + 0.54 * number
            colours = {colour for *_, folders, colour in CHAIN if folders.split()[0] == folder}
            colour = colours.pop() if colours else "white"
            box(ax, left + GAP / 4, top, width - GAP / 2, 0.44, colour)
            ax.text(
                left + width / 2, top + 0.22, folder, ha="center", va="center", family="monospace", size=12
            )


def main() -> None:
    project = tomllib.loads((DOCS.parent / "pyproject.toml").read_text())
    layers = project["tool"]["importlinter"]["contracts"][0]["layers"]
    rows = [layer.split(" | ") for layer in reversed(layers)]
    height = 4.1 + 0.54 * len(rows)
    figure, ax = plt.subplots(figsize=(0.75 * WIDTH, 0.75 * height), layout="constrained")
    ax.set(xlim=(-0.1, WIDTH + 0.1), ylim=(height, -0.1))
    ax.set_axis_off()
    draw_chain(ax)
    draw_folders(ax, rows)
    figure.savefig(DOCS / "images" / "architecture.png", dpi=100)


if __name__ == "__main__":
    main()
