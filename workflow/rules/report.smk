# The pictures of each part, and the page that holds them.

import re
from importlib.resources import files

from vtiflow._runtime import code_hash

chapter, deliver, figures, logged, settings, timed = words_of("report")

PROCESSING = [name for name, stage in PARTS.items() if stage != "report" and name in parts_until(CASE.until)]


rule plot_chapter:
    """One part's pictures and tables. The part's own file names its script and inputs, by calling `plot`."""
    input:
        unpack(lambda wildcards: PLOTS[wildcards.part]["inputs"]),
    output:
        chapter=str(OUT / "work" / "{part}" / "chapter.npz"),
        figures=report(
            directory(str(OUT / "figures" / "{part}")),
            patterns=["{name}.png"],
            category="{part}",
            subcategory=OUT.name or None,
        ),
    log:
        str(OUT / "logs" / "{part}" / "plot_{part}.log"),
    benchmark:
        str(OUT / "logs" / "{part}" / "plot_{part}.tsv")
    wildcard_constraints:
        part="|".join(PLOTS) or "(?!)",
    localrule: True
    conda:
        ENV
    resources:
        mem_mb=memory(1000, per_input=0.1),
        runtime=minutes(per_gb=2),
    params:
        dpi=CASE.report.dpi,
        script=lambda wildcards: PLOTS[wildcards.part]["script"],
        code=lambda wildcards: code(PLOTS[wildcards.part]["script"])(wildcards),
    script:
        "../../scripts/{params.script}.py"


rule write_report:
    input:
        chapters=reached_chapters,
        pictures=lambda wildcards: [
            re.sub(r"work/(\w+)/chapter\.npz$", r"figures/\1", path) for path in reached_chapters(wildcards)
        ],
        reach=notes("reach/check_reach"),
        wells=work("prepare/wells.npz"),
        survey=if_reached(work("time_processing/survey.npz")),
        pstm=if_reached(work("time_processing/pstm.npz")),
        images=if_reached(work("migration/psdm_iso.npz"), work("migration/psdm_vti.npz")),
        in_time=if_reached(work("migration/psdm_iso_in_time.npz"), work("migration/psdm_vti_in_time.npz")),
        gathers=if_reached(work("migration/gathers_iso.npz"), work("migration/gathers_vti.npz")),
        earths=if_reached(work("tomography/earth_iso.npz"), final("earth_vti.npz")),
        rtm=if_reached(*[work("rtm/psdm_rtm.npz")] * CASE.migration.rtm),
        confidence=if_reached(work("quality/confidence.npz")),
    output:
        page=REPORT,
        figures=figures(),
    log:
        logged("write_report"),
    benchmark:
        timed("write_report")
    conda:
        ENV
    resources:
        mem_mb=memory(900),
        runtime=minutes(per_gb=2),
    params:
        inputs=list(INPUTS.files()),
        title=CASE.report.title or ", ".join(Path(path).name for path in INPUTS.seismic[:3]),
        until=CASE.until,
        logs=log_folders(PROCESSING),
        dpi=CASE.report.dpi,
        templates=sorted(map(code_hash, (files("vtiflow.report") / "page").iterdir())),
        code=code("report/write_report"),
    script:
        "../../scripts/report/write_report.py"
