"""Remove the reflections in two ways: by plane-wave destruction, and by focusing them to image sources."""

from vtiflow._runtime import job, load, load_lazily
from vtiflow.data import Earth, Line, TimeVelocities
from vtiflow.diffractions import SeparationSettings, defocus, separate
from vtiflow.migration import diffraction_offsets

with job(snakemake):
    line, velocities = Line.open(snakemake.input.line), load(snakemake.input.velocities, TimeVelocities)
    longest = diffraction_offsets(line, load_lazily(snakemake.input.earth, Earth))[-1]
    settings = SeparationSettings(**snakemake.params.settings)
    separate(line, velocities, settings, snakemake.output.destroyed, longest)
    defocus(line, velocities, snakemake.output.defocused)
