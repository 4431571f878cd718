"""From layers, or from a user's earth, to a gridded model; and the layers' horizons put back into it."""

from collections.abc import Sequence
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
LEAST_SMOOTHING = (0.5, 0.35)
"""In wavelengths. Rays through anything rougher than this scatter."""
_BY_LAYER = ("reference", "gradient", *FIELDS)


def on_grid(
    model: LayeredModel,
    sharp: Sequence[int],
    smoothing: tuple[float, float] = LEAST_SMOOTHING,
    earth: Earth | None = None,
    deepest: float = np.inf,
) -> GriddedModel:
    """Turn a layered model into a gridded one, whose grid is expected to be zero.

    Parameters
    ----------
    sharp : the interfaces to keep, ascending. The layers between two of them merge into one linear trend.
    smoothing : the standard deviations, along the line and in depth, of the Gaussian that smooths what the
        trend leaves over, in wavelengths.
    earth : an earth on the model's own grid, to take the values from. ``model`` then gives only the
        interfaces and the sea.
    deepest : the values below this depth, in metres, are not known well enough to shape a trend.
    """
    across, down = (
        Axis.spanning(axis.start, axis.end, step * model.scale.wavelength)
        for axis, step in zip((model.x, model.z), SPACING, strict=True)
    )
    columns = model.x[:: max(int(across.step / model.x.step / 2), 1)]
    source, rows = (earth, model.x.nearest(columns.values)) if earth else (model.rock(columns), slice(None))
    wanted = moveout_fields(source.vp0[rows], source.epsilon[rows], source.delta[rows])
    if earth is not None and (ground := earth.ground) is not None:  # a grid holds neither air nor weathering
        wanted = np.array([ground.rock_only(field, columns.values, model.z) for field in wanted])
    trend = _merged(model, sharp, columns, wanted, earth is not None, deepest)
    plain = trend.rock(columns)
    found = moveout_fields(plain.vp0, plain.epsilon, plain.delta)
    left = np.array([np.log(wanted[0] / found[0]), *(wanted[1:] - found[1:])]) * (model.z.values <= deepest)
    in_rock = model.z.values > trend.bounds(columns.values)[int(model.water), :, None] + model.z.step
    onto_x, onto_z = spline_basis(across, columns.values).T, spline_basis(down, model.z.values)

    def spread(values: Array) -> Array:
        sums = onto_x @ (values * in_rock) @ onto_z
        return np.asarray(gaussian_filter(sums, np.divide(smoothing, SPACING), mode="nearest"))

    grid = np.stack([spread(field) / (spread(in_rock) + 1e-9) for field in left], axis=-1)
    layers = {field.name: getattr(trend, field.name) for field in fields(LayeredModel)}
    if earth is not None and earth.tilt is not None:
        layers["tilt"] = Spline(across, down, spread(earth.tilt[rows]) / (spread(in_rock) + 1e-9))
    return GriddedModel(**layers, across=across, down=down, grid=grid, expected=np.zeros(grid.shape))


def _merged(
    model: LayeredModel, sharp: Sequence[int], x: Axis, values: Array, refit: bool, deepest: float
) -> LayeredModel:
    """The model with only its ``sharp`` interfaces. Merged layers are fitted to ``values[field, x, z]``."""
    tops = np.array([0, *(k + 1 for k in sharp)])
    own = {name: getattr(model, name)[tops] for name in _BY_LAYER}
    merged = replace(model, names=tuple(model.names[k] for k in sharp), depth=model.depth[list(sharp)], **own)
    bounds, z = merged.bounds(x.values), np.broadcast_to(model.z.values, values[0].shape)
    for layer, count in enumerate(np.diff(np.r_[tops, len(model.reference)])):
        top, base = bounds[layer : layer + 2, :, None]
        inside = (z > top) & (z < np.minimum(base, np.maximum(deepest, (top + base) / 2)))
        if not ((count > 1 or refit) and inside.any()):
            continue
        (vnmo, eta, delta), below = values[:, inside], z[inside] - z[inside].mean()
        is_sea = model.water and layer == 0
        own["reference"][layer] = z[inside].mean()
        own["gradient"][layer] = 0 if is_sea else below @ vnmo / (below @ below + 1e-30)
        for name, field in zip(FIELDS, (vnmo, eta, delta), strict=True):
            own[name][layer] = np.median(field) if is_sea else field.mean()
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
    smooth = on_grid(model, range(int(model.water)), earth=placed)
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
