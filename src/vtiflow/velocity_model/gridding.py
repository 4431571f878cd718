"""From layers, or from a user's earth, to a gridded model; and the layers' horizons put back into it."""

from dataclasses import fields, replace

import numpy as np
from scipy.ndimage import gaussian_filter

from vtiflow._runtime import Array, between
from vtiflow.data import Axis, Earth
from vtiflow.velocity_model.gridded import FIELDS, GivenModel, GriddedModel, moveout_fields
from vtiflow.velocity_model.inversion.interfaces import adjust_interfaces, demigrate_interfaces
from vtiflow.velocity_model.layered import LayeredModel
from vtiflow.velocity_model.splines import Spline, spline_basis

SPACING = (0.9, 0.45)
"""The distances between nodes along the line and in depth, in wavelengths. Rays resolve nothing finer."""
SMOOTHING = (0.5, 0.35)
"""In wavelengths. Rays through anything rougher than this scatter."""
_BY_LAYER = ("reference", "gradient", *FIELDS)


def on_grid(model: LayeredModel, earth: Earth | None = None) -> GriddedModel:
    """Give a layered model splines, which are zero and are expected to be so.

    With an ``earth`` on the model's own grid, the result is a smooth copy of that, and ``model`` gives only
    the sea floor.
    """
    across, down = (
        Axis.spanning(axis.start, axis.end, step * model.scale.wavelength)
        for axis, step in zip((model.x, model.z), SPACING, strict=True)
    )
    grid = np.zeros((across.size, down.size, len(FIELDS)))
    if earth is not None:
        model, grid = _fitted(model, earth, across, down)
    layers = {field.name: getattr(model, field.name) for field in fields(LayeredModel)}
    return GriddedModel(**layers, across=across, down=down, grid=grid, expected=np.zeros(grid.shape))


def with_plain_half_space(model: GriddedModel, gradient: float) -> GriddedModel:
    """Nearly the same earth, with this ``gradient`` in 1/s below the last horizon, and the rest in splines.

    One gradient has had to stand for all the formations there. The splines can turn it into their jumps.
    """
    x, z, last = model.across.values, model.down.values[:, None], len(model.names)
    top, vnmo, gradients = model.bounds(x)[last], model.vnmo.copy(), model.gradient.copy()
    vnmo[last] += (gradients[last] - gradient) * (top.mean() - model.reference[last])
    gradients[last] = gradient
    plain, grid = replace(model, vnmo=vnmo, gradient=gradients), model.grid.copy()
    grid[..., 0] += (np.log(model.vnmo_in(last, x, z) / plain.vnmo_in(last, x, z)) * (z > top)).T
    return replace(plain, grid=grid)


def _fitted(model: LayeredModel, earth: Earth, across: Axis, down: Axis) -> tuple[LayeredModel, Array]:
    """The linear trend of an ``earth``, and the splines' coefficients for what that leaves over."""
    columns = model.x[:: max(int(across.step / model.x.step / 2), 1)]
    rows = model.x.nearest(columns.values)
    wanted = moveout_fields(earth.vp0[rows], earth.epsilon[rows], earth.delta[rows])
    if (ground := earth.ground) is not None:  # splines hold neither air nor weathering
        wanted = np.array([ground.rock_only(field, columns.values, model.z) for field in wanted])
    trend = _trend(model, columns, wanted)
    plain = trend.rock(columns)
    found = moveout_fields(plain.vp0, plain.epsilon, plain.delta)
    in_rock = model.z.values > trend.bounds(columns.values)[int(model.water), :, None] + model.z.step
    onto_x, onto_z = spline_basis(across, columns.values).T, spline_basis(down, model.z.values)

    def spread(values: Array) -> Array:
        sums = [onto_x @ (each * in_rock) @ onto_z for each in (values, 1.0)]
        total, count = (gaussian_filter(each, np.divide(SMOOTHING, SPACING), mode="nearest") for each in sums)
        return np.asarray(total / (count + 1e-9))

    grid = np.stack([spread(each) for each in (np.log(wanted[0] / found[0]), *(wanted[1:] - found[1:]))], -1)
    return replace(
        trend, tilt=None if earth.tilt is None else Spline(across, down, spread(earth.tilt[rows]))
    ), grid


def _trend(model: LayeredModel, x: Axis, values: Array) -> LayeredModel:
    """The sea, if there is one, and one layer of rock, fitted to ``values[field, x, z]``."""
    seas = int(model.water)
    own = {name: getattr(model, name)[: seas + 1].copy() for name in _BY_LAYER}
    merged = replace(model, names=model.names[:seas], depth=model.depth[:seas], **own)
    bounds, z = merged.bounds(x.values), np.broadcast_to(model.z.values, values[0].shape)
    for layer in range(seas + 1):
        if not (inside := (z > bounds[layer, :, None]) & (z < bounds[layer + 1, :, None])).any():
            continue
        (vnmo, eta, delta), below = values[:, inside], z[inside] - z[inside].mean()
        own["reference"][layer] = z[inside].mean()
        own["gradient"][layer] = 0 if layer < seas else below @ vnmo / (below @ below + 1e-30)
        for name, field in zip(FIELDS, (vnmo, eta, delta), strict=True):
            own[name][layer] = np.median(field) if layer < seas else field.mean()
    return merged


def as_given(model: LayeredModel, earth: Earth) -> GivenModel:
    """A user's ``earth`` on the grid of ``model``, whose sea floor it keeps as a sharp boundary for rays.

    The earth is interpolated linearly, in slowness, and its edges are continued.
    """

    def regridded(values: Array) -> Array:
        along = between(values, (model.x.values - earth.x.start) / earth.x.step)
        return between(along, model.z.values / earth.z.step, axis=1).astype(np.float32)

    others = {name: regridded(each.values) for name, each in earth.sections().items() if name != "vp0"}
    placed = Earth(model.x, model.z, 1 / regridded(1 / earth.vp0), **others, ground=earth.ground)
    smooth = on_grid(model, placed)
    return GivenModel(**{field.name: getattr(smooth, field.name) for field in fields(smooth)}, given=placed)


def with_interfaces(model: GriddedModel, layered: LayeredModel) -> GriddedModel:
    """The same earth as ``model``, with every interface of ``layered`` placed in it by map migration.

    Nothing changes across those that ``model`` did not have. They only divide it into named layers.
    """
    if model.names == layered.names:
        return model
    is_sharp = np.isin(layered.names, model.names)
    owner, rays = np.r_[0, np.cumsum(is_sharp)], demigrate_interfaces(layered)
    bounds = model.bounds(model.x.values)
    bounds[-1] = np.inf
    # An interface stays between the sharp ones above and below it, and a sharp one stays where it is.
    least, most = bounds[owner[1:]], bounds[owner[1:] + ~is_sharp]
    depth = np.clip(model.depth_at(model.x.values, rays.vertical_time), least, most)
    own = {name: getattr(model, name)[owner] for name in _BY_LAYER}
    divided = adjust_interfaces(replace(model, names=layered.names, depth=depth, **own), rays)
    return replace(divided, depth=np.clip(divided.depth, least, most))
