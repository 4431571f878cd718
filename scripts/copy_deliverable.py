"""Deliver a pick file, or a result that another case made."""

import shutil
from pathlib import Path

from vtiflow.config._folder import checksum
from vtiflow.core._job import job
from vtiflow.core._notes import warn
from vtiflow.core._store import atomic

with job(snakemake):
    source, copy = Path(snakemake.input.source), Path(snakemake.output.delivered)
    if copy.name != source.name:
        warn(f"deliverables/{source.name} is yours, so it stays. This run's picks are in {copy.name}.")
    with atomic(snakemake.output.stamp) as scratch:
        scratch.write_text(checksum(source))
    with atomic(copy) as scratch:
        shutil.copyfile(source, scratch)
