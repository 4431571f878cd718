from .defaults import (
    default_aperture as default_aperture,
    offset_edges as offset_edges,
    rounded_offsets as rounded_offsets,
    signal_band as signal_band,
    with_band as with_band,
)
from .diffractions import diffraction_offsets as diffraction_offsets, image_diffractions as image_diffractions
from .reflections import image_reflections as image_reflections
from .repeating import NOISE as NOISE, without_noise as without_noise
from .rtm.image import migrate_shots as migrate_shots, rtm_image as rtm_image
from .segy_files import TITLES as TITLES, deliver as deliver, deliver_migration as deliver_migration
from .settings import (
    ImageSettings as ImageSettings,
    MigrationSettings as MigrationSettings,
    RtmSettings as RtmSettings,
    SumSettings as SumSettings,
)
from .stretch_mute import (
    record_mute as record_mute,
    stack as stack,
    stack_and_noise as stack_and_noise,
    stretch_weights as stretch_weights,
    widest_offset as widest_offset,
)
from .surface import on_surface as on_surface
from .vertical import scaled_to_time as scaled_to_time
