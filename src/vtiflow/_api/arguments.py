"""Checks of what a caller passes. Each failure is an ``InputError`` that names the argument."""

import os
from collections.abc import Iterable
from typing import Any, TypeVar

import numpy as np
from pydantic import ValidationError

from vtiflow._runtime import Array, InputError, Settings

T = TypeVar("T")
S = TypeVar("S", bound=Settings)


def finite(name: str, given: Any) -> Array:
    """``given`` as an array of any shape that holds at least one number, and only finite ones."""
    try:
        values = np.asarray(given, float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must hold only numbers, in rows of equal length.") from None
    if not values.size or not np.isfinite(values).all():
        raise InputError(f"{name} must hold at least one value, and no NaN or infinity.")
    return values


def samples(name: str, given: Any, shape: tuple[int, ...] | None = None) -> Array:
    """A float32 copy of ``given``, which must be 2D, real and finite, and of any ``shape`` that is named."""
    if np.iscomplexobj(given):
        raise InputError(f"{name} holds complex numbers. Give their real part.")
    with np.errstate(over="ignore"):
        values = finite(name, finite(name, given).astype(np.float32)).astype(np.float32)
    if shape and values.shape != shape:
        raise InputError(f"{name} has shape {values.shape}, and must have {shape}.")
    if values.ndim != 2 or values.shape[1] < 2:
        raise InputError(f"{name} has shape {values.shape}. Give a 2D array with a row for each trace.")
    return values


def number(name: str, given: Any, *, positive: bool = False) -> float:
    """``given`` as one finite number."""
    value = finite(name, given)
    if value.ndim or (positive and value <= 0):
        raise InputError(f"{name} must be one {'positive ' * positive}number, not {given!r}.")
    return float(value)


def vectors(**given: Any) -> list[Array]:
    """The arguments as 1D arrays of one length. A single number is repeated to that length."""
    values = [np.atleast_1d(finite(name, each)) for name, each in given.items()]
    if any(each.ndim > 1 for each in values) or len({len(each) for each in values} - {1}) > 1:
        shapes = ", ".join(f"{name} has shape {each.shape}" for name, each in zip(given, values, strict=True))
        raise InputError(f"Give single numbers, or 1D arrays of one length: {shapes}.")
    return list(np.broadcast_arrays(*values))


def instance(name: str, given: Any, kind: type[T], maker: str) -> T:
    """``given``, if it is the ``kind`` of object that the public function ``maker`` returns."""
    if not isinstance(given, kind):
        raise InputError(f"{name} must be what vtiflow.{maker} returns, not a {type(given).__name__}.")
    return given


def files(name: str, given: Any) -> list[str]:
    """One path or several, as a list of the paths of files that exist."""
    several = isinstance(given, Iterable) and not isinstance(given, str | bytes)
    paths = list(given) if several else [given]
    for path in paths:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"{name} must be the path of a file, not a {type(path).__name__}.")
        if not os.path.isfile(os.path.expanduser(path)):
            cause = "is a folder, not a file" if os.path.isdir(path) else "no such file"
            raise InputError(f"{path}: {cause}. Check the path.")
    return [os.path.expanduser(path) for path in paths]


def checked_settings(group: type[S], given: dict[str, Any]) -> S:
    """Keyword arguments as the ``group`` of settings that a case file would give."""
    for name in given.keys() - group.model_fields.keys():
        raise InputError(f"'{name}' is not a setting here. Choose from {', '.join(group.model_fields)}.")
    try:
        return group(**given)
    except ValidationError as error:
        problem = error.errors()[0]
        subject = (
            f"{problem['loc'][0]} cannot be {problem['input']!r}" if problem["loc"] else "Settings clash"
        )
        raise InputError(f"{subject}: {problem['msg'].removeprefix('Value error, ').rstrip('.')}.") from None
