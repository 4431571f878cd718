# The user's tables and well files, by the name under which each is stored in work/prepare/.

from vtiflow.io import PickFileSettings, VelocityFileSettings, WellFileSettings

# The wavelet's tie has the wells without their tops and horizons, so that editing those leaves it be.
SIDE_WELLS = {
    "wells": [well.model_dump() for well in INPUTS.wells],
    "sonics": [well.model_dump() | {"tops": None} for well in INPUTS.wells if well.sonic],
}
SIDE_FILES = {
    "velocity_picks": given(INPUTS.velocities),
    "horizon_picks": given(INPUTS.horizons),
    **{
        kind: given(*(well[key] for well in wells for key in ("checkshots", "tops", "sonic", "deviation")))
        for kind, wells in SIDE_WELLS.items()
    },
    **{
        kind: [path]
        for kind in ("signature", "first_breaks", "trace_edits", "mutes", "statics", "diffraction_picks")
        if (path := getattr(INPUTS, kind))
    },
}
SIDE_SETTINGS = {
    "velocity_picks": settings(VelocityFileSettings),
    "horizon_picks": settings(PickFileSettings),
    **dict.fromkeys(SIDE_WELLS, settings(WellFileSettings)),
}
READ_AGAIN = ("sonics", "diffraction_picks")  # by jobs whose notes reach the report
