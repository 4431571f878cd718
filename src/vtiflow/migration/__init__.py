"""From traces and a velocity model to images: stacks, common-image gathers (CIGs) and angle gathers."""

from typing import TYPE_CHECKING

from vtiflow._runtime.exports import on_first_use

if TYPE_CHECKING:
    from vtiflow.migration.defaults import default_aperture, offset_edges, rounded_offsets, signal_band
    from vtiflow.migration.diffractions import diffraction_offsets, image_diffractions
    from vtiflow.migration.reflections import image_reflections
    from vtiflow.migration.rtm.image import migrate_shots, rtm_image
    from vtiflow.migration.segy_files import TITLES, deliver, deliver_migration
    from vtiflow.migration.settings import ImageSettings, MigrationSettings, RtmSettings, SumSettings
    from vtiflow.migration.stretch_mute import record_mute, stack, widest_offset
    from vtiflow.migration.surface import on_surface
    from vtiflow.migration.vertical import scaled_to_time
else:
    __getattr__, __dir__ = on_first_use(__name__, __file__)
