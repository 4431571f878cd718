"""Join the time image's stretches, and deliver it with the velocities that made it."""

from vtiflow._runtime import job, load, load_lazily, save
from vtiflow.data import Line, TimeVelocities, VelocityPicks, assemble, for_pictures
from vtiflow.io.seismic import write_section
from vtiflow.io.tables import write_velocities
from vtiflow.migration import without_noise
from vtiflow.processing.velocity_analysis import editable_picks, report_velocities

with job(snakemake):
    line, velocities = Line.open(snakemake.input.line), load(snakemake.input.velocities, TimeVelocities)
    report_velocities(line, velocities)
    products = without_noise(
        assemble(load_lazily(path, dict) for path in snakemake.input.pieces), "pstm", line
    )
    save(snakemake.output.velocities, velocities)
    save(snakemake.output.image, products["pstm"])
    save(snakemake.output.gathers, (for_pictures(products["gathers"]) if "gathers" in products else None,))
    survey = line.survey.after("time migration", snakemake.params.settings)
    write_section(snakemake.output.segy, products["pstm"], survey, "Prestack time migration")
    given = len(load(snakemake.input.given, VelocityPicks).x) > 0
    write_velocities(
        snakemake.output.table, velocities.picks if given else editable_picks(velocities), line.survey
    )
