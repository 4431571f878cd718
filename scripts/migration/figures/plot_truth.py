"""Compare the result with the true earth of a modelled line."""

from vtiflow._runtime import job, load, load_lazily, save
from vtiflow.data import Earth, Gathers, Horizons, Section, Survey
from vtiflow.modelling import Truth
from vtiflow.report import compare_with_truth, job_chapter, write_json
from vtiflow.report.depth_figures import add_truth

with job(snakemake):
    given = snakemake.input
    truth, survey = load(given.truth, Truth), load(given.survey, Survey)
    earth, image = load_lazily(given.earth, Earth), load_lazily(given.image, Section)
    horizons, gathers = load(given.horizons, Horizons), load_lazily(given.gathers, Gathers)
    comparison = compare_with_truth(truth, survey, earth, horizons, image, gathers)
    write_json(snakemake.output.comparison, comparison)
    chapter = job_chapter(snakemake, "Comparison with the true earth")
    add_truth(chapter, truth, survey, earth, image.narrowed(), comparison)
    save(snakemake.output.chapter, chapter)
