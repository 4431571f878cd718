"""Part of a grid's round on a ray-modelled line: ``_grid_round.py model|pick|solve|errors DIR SHOTS``."""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from _long_line import long_case

from vtiflow._runtime import load, save
from vtiflow.data import Axis, Band, Line, Scale
from vtiflow.modelling import NoiseSettings, add_noise
from vtiflow.modelling.rays import ray_line
from vtiflow.tomography import Progress, ResidualMoveout, Setup, Step, pick_step, update_step
from vtiflow.tomography.rounds import dense_problem
from vtiflow.velocity_model import GriddedModel, LayeredModel, on_grid
from vtiflow.velocity_model.inversion import Prior, error_samples, fit_reflections, weigh_picks

CHANNELS, RECORD_MS, HORIZONS = 80, 2200, 5
TOO_SLOW = 0.98
ROUND = Step("grid", 5, 6)


def model_line(folder: Path, shots: int) -> None:
    """Write the line, and a grid that is a little too slow."""
    case, path = long_case(shots, CHANNELS, RECORD_MS, HORIZONS), folder / "line.npy"
    line = add_noise(ray_line(case.geology, case.acquisition, path), NoiseSettings(), path)
    line = replace(line, survey=replace(line.survey, band=Band(4, 18, 45)))
    line.write(folder / "clean.npy", ((rows, line.traces[rows]) for rows in line.blocks()))
    x, z = line.survey.x, Axis(0, 5, 441)
    nodes, earth = Axis.spanning(x.start, x.end, 500), case.geology.earth(x, z)
    fields = np.array([2000.0, 0, 0, 0])[:, None, None] * np.ones((1, nodes.size))
    vnmo, gradient, eta, delta = fields
    uniform = LayeredModel(
        (), x, z, np.empty((0, x.size)), nodes, np.zeros(1), vnmo, gradient, eta, delta,
        water=False, scale=Scale(1 / 18, 2000),
    )  # fmt: skip
    save(folder / "model.npz", on_grid(uniform, replace(earth, vp0=TOO_SLOW * earth.vp0)))


def run_part(part: str, folder: Path) -> None:
    line, model = Line.open(folder / "clean.npy"), load(folder / "model.npz", GriddedModel)
    vnmo, errors = model.layers.mid_vnmo(model.nodes.values), np.array([[0.15], [0.35], [0.1], [0.08]])
    prior = Prior(vnmo, errors[0], model.gradient, errors[1], model.eta, errors[2], model.delta, errors[3])
    setup = Setup(model, prior, model.x, np.empty((0, model.x.size)), model.scale, 1.0, None, (), 0.0)
    progress = Progress("grid", model, prior)
    if part == "pick":
        save(folder / "moveout.npz", pick_step(line, setup, progress, ROUND))
        return
    moveout = load(folder / "moveout.npz", ResidualMoveout)
    if part == "solve":
        update_step(line, None, setup, progress, ROUND, moveout)
    else:
        problem = dense_problem(line, model, moveout.picks, setup, prior, False)
        state = weigh_picks(problem, fit_reflections(model, moveout.picks))
        for _ in error_samples(model, problem, state, model.across.values):
            pass


if __name__ == "__main__":
    if sys.argv[1] == "model":
        model_line(Path(sys.argv[2]), int(sys.argv[3]))
    else:
        run_part(sys.argv[1], Path(sys.argv[2]))
