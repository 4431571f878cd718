"""Which of the surveyor's sources and receivers each trace belongs to."""

import numpy as np

from vtiflow._runtime import Array, InputError, doubt, remark, warn
from vtiflow.io.geometry.stations import Points, Stations, find, first_repeat
from vtiflow.io.seismic.files import Seismic


def channels_of(seismic: Seismic, live: Array) -> Array:
    """Each trace's channel: its header's, or its place in its record where no header has one."""
    headers = seismic.headers
    if headers["channel"][live].any():
        return headers["channel"]
    counted = np.cumsum(np.isin(headers["trace_code"], (2, 3, *np.unique(headers["trace_code"][live]))))
    starts = np.flatnonzero(np.diff(headers["record"], prepend=np.nan))
    before = np.concatenate([[0], counted])[starts]
    return np.asarray(counted - np.repeat(before, np.diff(starts, append=len(seismic))), float)


def match_traces(seismic: Seismic, live: Array, channel: Array, stations: Stations) -> tuple[Array, Array]:
    """Each trace's index among the sources of ``stations``, and among their receivers; -1 if it has none.

    Traces go by record and ``channel``, unless they name their own shot points or receiver points.
    """
    headers, sources = seismic.headers, stations.sources
    record, point = headers["record"], headers["source_point"]
    listed = np.r_[stations.record, sources.get("number", [])]
    owner = np.r_[stations.source, np.arange(len(sources.get("number", []))), -1]
    named = find(point, sources.get("point", np.empty(0)))
    names_its_shot = point[live].all() and np.mean(named[live] >= 0) >= max(
        np.isin(record[live], listed).mean(), 0.5
    )
    if stations.by_shot_point and names_its_shot:
        record = point
    source = owner[find(record, listed)]
    related = find(record + 1j * channel * bool(stations.receivers), stations.record + 1j * stations.channel)
    receiver = np.r_[stations.receiver, -1][related]
    if headers["from_node"][live].any():
        if not point[live].any():
            record = _records_by_count(seismic, stations, live, channel, np.unique(listed))
        source = named if names_its_shot else owner[find(record, listed)]
        if point[live].any() and not names_its_shot and "point" in sources:
            raise InputError(
                f"{seismic.name} holds receiver gathers of shot points {_span(point[live])}, but those of "
                f"{stations.name} are {_span(sources['point'])}. Number them alike."
            )
        receiver = _named_receivers(headers["receiver_point"], stations)
        record, listed = (point, sources["point"]) if names_its_shot else (record, listed)
    else:
        receiver = _by_receiver_point(seismic, live, channel, stations, receiver)
        points = np.r_[sources.get("point", []), np.nan]
        differs = names_its_shot and (np.abs(points[named] - points[source]) > 0)[live]
        if np.any(differs) and (point != headers["record"]).any():
            doubt(
                f"The headers and {stations.name} give {_named('record', record[live][differs])} different "
                "shot points, and the latter's were used. Check them against the observer's log."
            )
    found = (source >= 0) & (receiver >= 0)
    _account_for_all(seismic, stations, listed, record[live], channel[live], found[live])
    killed = found & (_killed(sources, source) | _killed(stations.receivers, receiver))
    if not (found & ~killed)[live].any():
        raise InputError(
            f"{stations.name} kills a point of every trace. Check its KL codes, or its column killed."
        )
    if killed[live].any():
        remark(f"{killed[live].sum()} traces were left out, since {stations.name} kills their points.")
    return np.where(killed, -1, source), receiver


def _killed(points: Points, rows: Array) -> Array:
    return points["killed"][rows] > 0 if "killed" in points else np.zeros(len(rows), bool)


def _named_receivers(point: Array, stations: Stations) -> Array:
    known = stations.receivers.get("point", np.empty(0))
    return find(point, known if first_repeat(known) is None else np.empty(0))


def _by_receiver_point(
    seismic: Seismic, live: Array, channel: Array, stations: Stations, related: Array
) -> Array:
    """The receivers that the traces name, if that says more than their channels do; else the ``related``."""
    point = seismic.headers["receiver_point"]
    named = _named_receivers(point, stations)
    # A table's numbers are channels wherever they can be, and a recorder may just count its channels.
    gain = np.count_nonzero(named[live] >= 0) - np.count_nonzero(related[live] >= 0)
    if gain < ("number" in stations.receivers) or (point == channel)[live].all() or not np.ptp(point[live]):
        return related
    if (differs := ((named != related) & (related >= 0) & (named >= 0))[live]).any():
        doubt(
            f"{differs.sum()} traces of {_named('record', seismic.headers['record'][live][differs])} name "
            f"other receiver points than {stations.name} gives their channels. Their own were used: check "
            "both against the observer's log."
        )
    return named


def _records_by_count(
    seismic: Seismic, stations: Stations, live: Array, channel: Array, listed: Array
) -> Array:
    """Receiver gathers that only count their traces can be placed if each has one for every record."""
    count = seismic.headers["record"]
    said = f"{seismic.name} holds receiver gathers whose traces name no shot points"
    gathers = (np.unique(count[channel == each]) for each in np.unique(channel[live]))
    if not all(np.array_equal(each, 1 + np.arange(len(listed))) for each in gathers):
        raise InputError(
            f"{said}, and that do not each have one trace for every record of {stations.name}. Export them "
            "with their shot points, or as shot records."
        )
    remark(
        f"{said}. Each has a trace for every record of {stations.name}, and they were taken in that order."
    )
    return np.asarray(listed[(count.astype(int) - 1).clip(0, len(listed) - 1)])


def _account_for_all(
    seismic: Seismic, stations: Stations, known: Array, record: Array, channel: Array, found: Array
) -> None:
    """Say which live traces have no stations, and which listed records have no traces."""
    if not found.any():
        listed = f"records {_span(known)} and channels {_span(stations.channel)}"
        raise InputError(
            f"{stations.name} places no trace of {seismic.name}: it lists {listed}, and the traces have "
            f"records {_span(record)} and channels {_span(channel)}. Number the sources by record and the "
            "receivers by channel, or give each source its first_receiver."
        )
    unlisted = ~np.isin(record, known)
    if unlisted.any():
        warn(
            f"{stations.name} does not list {_named('record', record[unlisted])} of {seismic.name}, whose "
            "traces were left out. List all but tests and misfires."
        )
    if (spare := ~found & ~unlisted).any():
        (warn if spare.mean() > 0.25 else remark)(
            f"{stations.name} gives no receiver for {_named('channel', channel[spare])}, so {spare.sum()} "
            "traces were left out."
        )
    if len(absent := np.setdiff1d(known, record)):
        said = f"{stations.name} lists {_named('record', absent)}, which no seismic file holds."
        if unlisted.any():
            doubt(f"{said} The two may be numbered differently, which would misplace every shot: check them.")
        else:
            (remark if stations.by_shot_point else warn)(f"{said} Give their files too.")


def _named(noun: str, numbers: Array) -> str:
    return f"{noun}{'s' * bool(np.ptp(numbers))} {_span(numbers)}"


def _span(numbers: Array) -> str:
    """Numbers in words, as runs: "1 to 4, 9"."""
    values = np.unique(numbers)
    runs = np.split(values, np.flatnonzero(np.diff(values) != 1) + 1) if len(values) else []
    words = [f"{run[0]:.12g}" + (f" to {run[-1]:.12g}" if len(run) > 1 else "") for run in runs]
    return ", ".join(words[:6]) + (" and more" if len(words) > 6 else "") or "none"
