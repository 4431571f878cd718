"""Settings of cleaning, statics, velocity picking and time imaging: one group a step."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from vtiflow._runtime import Settings

Frequency = Annotated[float, Field(gt=0, le=50_000)]
Velocity = Annotated[float, Field(ge=20, le=9000)]


class CleaningSettings(Settings):
    """The cleaning that every line gets."""

    despike: bool = True
    """Bridge spikes of up to three samples."""
    hum_removal: bool | None = None
    """Subtract power-line hum and other steady ringing. Unset: if the traces have any in the band."""
    swell_removal: bool = True
    """Turn down low-frequency bursts that neighbouring traces do not share."""
    band_low_hz: Frequency | None = None
    """Lowest frequency passed in full. Unset: from where reflections are coherent."""
    band_high_hz: Frequency | None = None
    """Highest frequency passed in full. Unset: from where reflections are coherent."""
    direct_wave_removal: bool = True
    """At sea, subtract the direct wave; on land, mute the first arrivals."""

    @model_validator(mode="after")
    def _band_ascends(self) -> Self:
        if self.band_low_hz and self.band_high_hz and self.band_low_hz >= self.band_high_hz:
            raise ValueError("band_low_hz must be below band_high_hz")
        return self


class DatumSettings(Settings):
    """Statics to a flat datum."""

    datum_statics: bool = True
    """Move sources and receivers to the datum, by their elevations, depths and uphole times."""
    datum_m: float | None = Field(default=None, ge=-1000, le=9000)
    """Elevation of time zero and depth zero on land. Unset: the mean surface, or in hills a level just above
    the ground. At sea it is sea level."""
    replacement_velocity_m_s: Velocity | None = None
    """Velocity between the base of the weathering and the datum. Unset: from the first arrivals."""


class BadTraceSettings(Settings):
    """Trace editing."""

    bad_trace_removal: bool = True
    """Drop traces that are far louder, weaker or noisier than their neighbours."""
    reversed_station_turning: bool = True
    """On land, find receiver stations that were wired backwards, and turn their traces."""


class RefractionSettings(Settings):
    """Refraction statics."""

    refraction_statics: bool = True
    """On land, find the weathering by tomography of first breaks and replace it. Needs datum_statics."""
    weathering_velocity_m_s: Velocity | None = None
    """Velocity of the top layer. Unset: from the direct arrival, or else from uphole times."""


class LinearNoiseSettings(Settings):
    """Ground roll and other slow linear noise."""

    fk_filter: bool | None = None
    """Remove slow linear noise from shot records, and turn down its aliased bursts. Unset: on land, where
    that improves a trial stack."""
    fk_velocity_m_s: Velocity | None = None
    """Apparent velocity below which the f-k filter rejects. Unset: 60% of that of the first arrivals."""


class AmplitudeSettings(Settings):
    """Surface-consistent amplitudes."""

    amplitude_balancing: bool | None = None
    """Even out the strength of shots and the coupling of receivers. Unset: on land."""
    automatic_gain: bool | None = None
    """Automatic gain control, which needs amplitude_balancing. Unset: if it improves a trial stack."""


class DeconvolutionSettings(Settings):
    """Wiener deconvolution."""

    surface_consistent_deconvolution: bool | None = None
    """Give all shots and receiver stations one wavelet. Unset: on land, if that improves a trial stack."""
    deconvolution: Literal["none", "predictive", "spiking"] = "none"
    """Predictive removes reverberation and keeps the wavelet; spiking compresses a minimum-phase wavelet."""
    deconvolution_gap_ms: float | None = Field(default=None, gt=0, le=2000)
    """Prediction distance of predictive deconvolution. Unset: the length of the wavelet."""
    deconvolution_length_ms: float | None = Field(default=None, gt=0, le=2000)
    """Operator length. Unset: long enough for the strongest reverberation."""


class PhaseSettings(Settings):
    """Wavelet phase."""

    minimum_to_zero_phase: bool = False
    """Take the wavelet to be minimum phase, and make it zero phase. Spiking deconvolution already does."""


class CrossDipSettings(Settings):
    """Crooked lines."""

    cross_dip: bool = True
    """Correct for dip across the line, where midpoints lie to its side and that improves a trial."""


class ResidualStaticsSettings(Settings):
    """Surface-consistent residual statics."""

    residual_statics: bool | None = None
    """Find the shot and receiver delays that line up the reflections. Unset: on land."""
    max_static_ms: float | None = Field(default=None, gt=0, le=200)
    """Largest static expected at one shot or receiver. Unset: 0.6 of the dominant period."""


class InsideMuteSettings(Settings):
    """The mute of the near offsets."""

    inside_mute: bool | None = None
    """Mute the near offsets at the times when they only add noise to a stack. Unset: on land."""


class GainSettings(Settings):
    """Spreading correction."""

    gain_power: float | None = Field(default=None, ge=0, le=4)
    """Traces are multiplied by time to this power. Unset: the power that evens them out."""


class PickingSettings(Settings):
    """Automatic velocity picking."""

    velocity_min_m_s: Velocity | None = None
    """Slowest stacking velocity tried. Unset: just under that of water, or from the reflections seen."""
    velocity_max_m_s: Velocity | None = None
    """Fastest stacking velocity tried. Unset: four times that of water, or from the reflections seen."""
    velocity_spacing_m: float | None = Field(default=None, gt=0)
    """Distance between velocity analyses. Unset: a 24th of the longest offset, and 4 CMPs at least."""

    @model_validator(mode="after")
    def _range_ascends(self) -> Self:
        if self.velocity_min_m_s and self.velocity_max_m_s and self.velocity_min_m_s >= self.velocity_max_m_s:
            raise ValueError("velocity_min_m_s must be below velocity_max_m_s")
        return self


class StackSettings(Settings):
    """The NMO stack."""

    max_stretch_percent: float = Field(default=40, ge=5, le=500)
    """NMO stretch beyond which samples are left out of the NMO stack."""


class TimeMigrationSettings(Settings):
    """Kirchhoff prestack time migration."""

    pstm_aperture_m: float | None = Field(default=None, gt=0)
    """Half-width of the time migration's operator. Unset: from the depth of the record and the offsets."""
    pstm_max_angle_deg: float = Field(default=60, ge=5, le=89)
    """Steepest dip that the time migration images."""
    pstm_dip_filter: bool = True
    """Fade the dips of the time image on which its offsets do not agree."""


class VelocityUpdateSettings(Settings):
    """The residual velocity update."""

    pstm_velocity_update: bool = True
    """Pick the velocities once more on time-migrated gathers. Velocities that you give are never changed."""


class BackboneSettings(
    VelocityUpdateSettings,
    TimeMigrationSettings,
    StackSettings,
    PickingSettings,
    InsideMuteSettings,
    GainSettings,
    ResidualStaticsSettings,
    CrossDipSettings,
    PhaseSettings,
    DeconvolutionSettings,
    AmplitudeSettings,
    LinearNoiseSettings,
    RefractionSettings,
    BadTraceSettings,
    DatumSettings,
    CleaningSettings,
):
    """All the groups above; fields are listed from the last base to the first."""
