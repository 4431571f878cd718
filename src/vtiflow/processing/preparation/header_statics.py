"""Static corrections in the headers: those that the traces have had, and those that they may be given."""

import numpy as np

from vtiflow._runtime import Array, InputError, doubt, record, remark, warn
from vtiflow.io.seismic import Seismic, header_seconds, stated_datum

_FASTEST = 8000.0
"""The highest replacement velocity that is believed, in m/s."""
_ENDS = ("source", "receiver")
_OPPOSED_SHARE = 0.9
"""Statics lead to sea level if on this share of the traces their sign is opposite to the elevation's."""
_FOLLOWS_ELEVATION = 0.7
"""Statics whose correlation with elevation is below minus this are datum statics, not residual ones."""


def header_statics(
    seismic: Seismic, rows: Array, found: dict[str, Array], choice: str | None
) -> tuple[dict[str, Array], Array, bool]:
    """The heights that the traces then have, the seconds to add to each, and whether they are on a datum.

    ``found`` holds the headers' heights in metres, and ``choice`` is ``prepare.header_statics``.
    """
    applied = header_seconds(seismic, "applied_static")[rows]
    offered = sum(header_seconds(seismic, f"{end}_static")[rows] for end in _ENDS)
    none = np.zeros(len(rows))
    if choice == "ignore":
        return found, none, False
    if (datum := stated_datum(seismic.files[0].text)) is not None:
        remark(
            f"The text header says that statics have brought the traces to {datum:g} m, so none are repeated."
        )
        return _on_datums(found, none + datum, none + datum), none, True
    if choice == "apply":
        if not np.any(offered):
            raise InputError(
                f"{seismic.name} has no source or receiver statics to apply (bytes 99-102, or those of the "
                "stations). Unset prepare.header_statics, or say where they are in prepare.header_bytes."
            )
        record(header_statics_rms_ms=round(1e3 * float(np.sqrt(np.mean((offered - applied) ** 2))), 2))
        remark("The headers' source and receiver statics were added to the traces' times.")
    elif not applied.any() and choice != "applied":
        if np.any(offered):
            remark(
                "The headers hold statics that have not been applied. Statics are worked out afresh; "
                "prepare.header_statics=apply uses these instead."
            )
        return found, none, False
    total = none + offered if choice == "apply" else applied
    datums = _datums(seismic.name, found, total, choice == "applied")
    if datums is None:
        return found, total - applied, False
    span = np.unique(np.round([np.min(datums), np.max(datums)], 1))
    remark(
        f"The headers' statics put the traces at {' to '.join(f'{z:g}' for z in span)} m, so none are "
        "repeated."
    )
    return _on_datums(found, *datums), total - applied, True


def _datums(name: str, found: dict[str, Array], static: Array, sure: bool) -> tuple[Array, Array] | None:
    """The source and receiver datums to which ``static`` leads; None if it leaves the traces on the ground.

    Zero in the datum fields may mean sea level, or that nobody filled them in.
    """
    source, receiver = (found[f"{end}_datum"] for end in _ENDS)
    height = found["source_elevation"] - found["source_depth"] + found["receiver_elevation"]
    if sure or source.any() or receiver.any() or not height.any():
        return source, receiver
    size = np.abs(height).mean()
    if (
        static @ height < 0
        and np.abs(static).mean() * _FASTEST > size
        and np.mean(static * height < 0) > _OPPOSED_SHARE
    ):
        return source, receiver
    if np.ptp(height) and np.ptp(static) and np.ravel(np.corrcoef(height, static))[1] < -_FOLLOWS_ELEVATION:
        slope, intercept = np.polyfit(height, static, 1)
        level = round(-intercept / slope / 2)
        doubt(
            f"{name}: its statics follow the elevations, but bytes 53-60 give no datum. They vanish at "
            f"{level} m, which was taken for it. Write the datum there, since every depth hangs on it."
        )
        return source + level, receiver + level
    # Residual statics scatter about zero. A shift that all the traces share has moved them to some datum.
    (doubt if abs(static.mean()) > static.std() else warn)(
        f"{name}: its statics do not follow the elevations and bytes 53-60 give no datum, so they were taken "
        "for residual statics. If they lead to sea level, set prepare.header_statics=applied."
    )
    return None


def _on_datums(found: dict[str, Array], source: Array, receiver: Array) -> dict[str, Array]:
    """Heights as if the line had been shot and recorded on these datums."""
    zero = np.zeros(len(source))
    moved = {"source_elevation": source, "receiver_elevation": receiver}
    return found | moved | {"source_depth": zero, "uphole_time": zero}
