"""Settings of the wavelet, the ghosts, attenuation and the well tie."""

from typing import Literal

from pydantic import Field

from vtiflow._runtime import Settings


class WaveletSettings(Settings):
    """The recorded wavelet and its ghosts."""

    wavelet: Literal["auto", "direct_wave", "sea_floor", "spectrum", "first_arrivals", "none"] = "auto"
    """Where the wavelet that is made zero-phase comes from. With auto it is `inputs.signature`, or else the
    clearest arrival, and a line that is zero-phase already is left alone. On land, auto takes it from the
    first arrivals of buried charges; first_arrivals does so for a hammer or a weight too."""
    signature_ghosts: Literal["none", "source", "both"] = "source"
    """The ghosts that `inputs.signature` includes. A far-field signature has the source's, and
    `wavelet.csv` has both."""
    debubble: bool | None = None
    """Remove the air gun's bubble. Unset: whenever the wavelet is made zero-phase."""
    deghosting: bool | None = None
    """Remove the source and receiver ghosts, or on land the shot hole's. Unset: whenever a ghosted wavelet is
    made zero-phase."""
    gun_depth_m: float | None = Field(default=None, gt=0, le=60)
    """Tow depth of the source. Unset: from the headers, unless the ghost notches contradict them."""
    streamer_depth_m: float | None = Field(default=None, gt=0, le=60)
    """Tow depth of the receivers. Unset: from the headers, unless the ghost notches contradict them."""
    reverse_polarity: bool = False
    """Multiply the traces by −1, on land too. An estimated wavelet already makes the sea floor a peak."""


class CalibrationSettings(Settings):
    """Attenuation, and the wavelet's shift and phase at the wells."""

    q: float | None = Field(default=None, ge=2, le=5000)
    """The quality factor below the sea floor. Unset: from the fall of frequency with time."""
    q_phase_compensation: bool | None = None
    """Undo the dispersion that attenuation causes. Unset: if Q is given or is clearly measured."""
    q_amplitude_compensation: bool | None = None
    """Restore the high frequencies of late reflections. Unset: if that adds no noise to a trial stack."""
    q_gain_limit_db: float = Field(default=6, ge=0, le=40)
    """The most that amplitude compensation raises any frequency over the dominant one."""
    well_tie: bool | None = None
    """Shift the traces and turn their phase to match a sonic's synthetic seismogram. Unset: if the tie is
    good, and clearly better for it."""
