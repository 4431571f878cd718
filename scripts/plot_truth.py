"""Compare the result with the true earth of a modelled line."""

from vtiflow.core._earth import Earth
from vtiflow.core._horizons import Horizons
from vtiflow.core._job import job
from vtiflow.core._section import Gathers, Section
from vtiflow.core._store import load, load_lazily, save
from vtiflow.core._survey import Survey
from vtiflow.report._chapter import Chapter
from vtiflow.report._summary import write_json
from vtiflow.report._truth import compare_with_truth
from vtiflow.report.figures._truth import add_truth
from vtiflow.synthetic._truth import Truth

with job(snakemake):
    given = snakemake.input
    truth, survey = load(given.truth, Truth), load(given.survey, Survey)
    earth, image = load_lazily(given.earth, Earth), load_lazily(given.image, Section)
    horizons, gathers = load(given.horizons, Horizons), load_lazily(given.gathers, Gathers)
    comparison = compare_with_truth(truth, survey, earth, horizons, image, gathers)
    write_json(snakemake.output.comparison, comparison)
    chapter = Chapter("Comparison with the true earth", snakemake.output.figures, snakemake.params.dpi)
    add_truth(chapter, truth, survey, earth, image.narrowed(), comparison)
    save(snakemake.output.chapter, chapter)
