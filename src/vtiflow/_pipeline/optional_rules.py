"""Which of the stage's optional rules a line gets. A rule that is not chosen costs no job."""

from vtiflow._pipeline.config.time_processing import TimeProcessingSettings
from vtiflow.processing import Kind


def recipe_steps(settings: TimeProcessingSettings, kind: Kind, has_signature: bool = False) -> list[str]:
    """Return the rules that build the cleaning recipe, in order, for these ``settings`` and ``kind``."""
    land, has_shots = kind == "land", kind in ("land", "marine")
    fk_filter = _chosen(settings.fk_filter, land or settings.fk_velocity_m_s is not None)
    asks_for_wavelet = has_signature or settings.reverse_polarity or settings.wavelet not in ("auto", "none")
    on_land = land and (settings.wavelet != "none" or bool(settings.deghosting))
    wanted = {
        "measure_line": True,
        "find_bad_traces": settings.bad_trace_removal or (land and settings.reversed_station_turning),
        "estimate_wavelet": kind in ("marine", "gather") or on_land or asks_for_wavelet,
        "analyse_refractions": land and settings.datum_statics and settings.refraction_statics,
        "find_linear_noise": kind != "stack" and fk_filter,
        "balance_amplitudes": has_shots and _chosen(settings.amplitude_balancing, land),
        "design_deconvolution": settings.deconvolution != "none"
        or _chosen(settings.surface_consistent_deconvolution, land),
        "design_zero_phase": settings.minimum_to_zero_phase and settings.deconvolution != "spiking",
    }
    return [rule for rule, chosen in wanted.items() if chosen]


def has_residual_statics(settings: TimeProcessingSettings, kind: Kind) -> bool:
    """Return whether this ``kind`` of line gets residual statics. Unless ``settings`` say, only land does."""
    return kind in ("land", "marine") and _chosen(settings.residual_statics, kind == "land")


def velocity_steps(settings: TimeProcessingSettings, kind: Kind, given: bool) -> list[str]:
    """Return the passes of velocity analysis on the clean gathers, in order. The last one's result is final.

    They depend on the ``settings``, on the ``kind`` of line, and on whether the user has ``given``
    velocities.
    """
    repick = kind in ("land", "marine") and not given
    wanted = {"stack": True, "dmo": repick and settings.dmo, "pstm": repick and settings.pstm_velocity_update}
    return [step for step, chosen in wanted.items() if chosen]


def _chosen(setting: bool | None, default: bool) -> bool:
    return default if setting is None else setting
