"""Azimuthal AVO of a table of amplitudes, location by location."""

from dataclasses import asdict, dataclass
from typing import Any

from vtiflow._runtime import Array, InputError, PathLike, remark, several, warn
from vtiflow.io.tables import Column, read_table
from vtiflow.medium import AzimuthalFit, fit_azimuthal_avo

AMBIGUITY = (
    "The symmetry azimuth is ambiguous by 90°: the axis at right angles, with an anisotropic gradient of "
    "opposite sign, fits exactly as well. The solution with a positive anisotropic gradient is given first; "
    "it takes a log or the geology to choose. Fractures strike at right angles to the axis."
)
"""The caveat that is printed with every azimuthal AVO fit."""
_COLUMNS = (
    Column("incidence_deg", ("angle", "incidence angle", "theta")),
    Column("azimuth_deg", ("azim", "phi")),
    Column("amplitude", ("amp", "reflectivity")),
    Column("location", ("cdp", "cmp", "station", "site"), text=True, required=False),
)
_SIGNIFICANT = 3
"""The number of standard errors by which the anisotropic gradient must exceed zero. Two would be too few,
since the fit turns the axis to wherever the noise is largest."""


@dataclass(frozen=True)
class Location:
    """The amplitudes at one place, and their fit. A table without locations has one, with no name."""

    name: str
    incidence_deg: Array
    azimuth_deg: Array
    amplitude: Array
    fit: AzimuthalFit

    def summary(self) -> dict[str, Any]:
        """The fit, and the alternative that lies 90° from it."""
        fit = self.fit
        return {
            "location": self.name,
            "amplitudes": len(self.amplitude),
            **{key: value for key, value in asdict(fit).items() if key != "curvature"},
            "alternative_symmetry_azimuth_deg": (fit.symmetry_azimuth_deg + 90) % 180,
            "alternative_isotropic_gradient": fit.isotropic_gradient + fit.anisotropic_gradient,
            "alternative_anisotropic_gradient": -fit.anisotropic_gradient,
        }


def invert_amplitudes(path: PathLike) -> list[Location]:
    """Fit azimuthal AVO at each location of the table of amplitudes at ``path``.

    The table has the columns ``incidence_deg``, ``azimuth_deg`` and ``amplitude``, and may have ``location``.
    A location that cannot be fitted is left out with a warning. If none can be, ``InputError`` is raised.
    """
    table = read_table(path, _COLUMNS)
    rows_of: dict[str, list[int]] = {}
    for row, name in enumerate(table["location"] if "location" in table else [""] * len(table)):
        rows_of.setdefault(name, []).append(row)
    found, refusals = [], []
    for name, rows in rows_of.items():
        data = [table[column.name][rows] for column in _COLUMNS[:3]]
        try:
            found.append(Location(name, data[0], data[1], data[2], fit_azimuthal_avo(*data)))
        except InputError as error:
            refusals.append(f"{path}{f', location {name}' if name else ''}: {error}.")
    if not found:
        raise InputError(refusals[0])
    if refusals:
        warn(f"{several(len(refusals), 'location', 'was|were')} left out. The first is {refusals[0]}")
    if weak := sum(
        each.fit.anisotropic_gradient <= _SIGNIFICANT * each.fit.anisotropic_gradient_error for each in found
    ):
        where = f"At {weak} of {len(found)} locations the" if len(found) > 1 else "The"
        warn(
            f"{where} anisotropic gradient is under {_SIGNIFICANT} standard errors, so it does not by itself "
            "show fractures, and its sign does not choose between the two axes."
        )
    remark(AMBIGUITY)
    return found
