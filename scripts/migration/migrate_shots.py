"""Reverse-time migration of one group of shots."""

from pathlib import Path

from vtiflow._runtime import job, load_lazily, save, tell_progress
from vtiflow.data import Earth, Line
from vtiflow.migration import RtmSettings, migrate_shots

with job(snakemake):
    groups, output = snakemake.params.groups, Path(snakemake.output.sums)
    finished = len(list(output.parent.glob("shots_*.npz")))
    sums = migrate_shots(
        Line.open(snakemake.input.line),
        load_lazily(snakemake.input.earth, Earth),
        RtmSettings(**snakemake.params.settings),
        int(snakemake.wildcards.chunk),
        groups,
        lambda done, total: tell_progress("shots", done, total, earlier=finished * total // groups),
    )
    save(output, tuple(sums))
