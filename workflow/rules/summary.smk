# What ran, at what cost, and the deliverables that are copies.

from vtiflow._pipeline.config import settings_to_check

chapter, deliver, figures, logged, settings, timed = words_of("summary")

TO_CHECK = settings_to_check(CASE)
COPIES = copied_deliverables()


if TO_CHECK:

    rule check_settings:
        input:
            line=work("prepare/line.npy"),
        output:
            stamp=work("summary/settings.checked"),
        log:
            logged("check_settings"),
        priority: 1
        localrule: True
        conda:
            ENV
        params:
            settings=TO_CHECK,
            code=code("report/check_settings"),
        script:
            "../../scripts/report/check_settings.py"


rule write_summary:
    input:
        results([*PROCESSING, "report"]),
        chapters=reached_chapters,
        reach=notes("reach/check_reach"),
        files=INPUTS.files(),
        checked=[work("summary/settings.checked")] * bool(TO_CHECK),
        # A copy that failed has its old file put back, but leaves no stamp.
        stamps=stamps_of_copies,
    output:
        summary=deliver("summary.json"),
        places=work("summary/traces.json"),
    log:
        logged("write_summary"),
    localrule: True
    conda:
        ENV
    params:
        config=CASE.model_dump(mode="json"),
        checksums=fingerprints(*INPUTS.files()),
        traces={
            name: os.path.relpath(work(name), OUT)
            for name in ("prepare/line.npy", "time_processing/flow.npz")
        },
        logs=log_folders([*PROCESSING, "report"]),
        code=code("report/write_summary"),
    script:
        "../../scripts/report/write_summary.py"


rule copy_deliverable:
    input:
        source=lambda wildcards: COPIES[wildcards.name],
    output:
        # Snakemake would otherwise remove it before the script can see whether it has just been edited.
        delivered=update(str(OUT / "deliverables" / "{name}")),
        stamp=work("summary/{name}.sha256"),
    log:
        logged("copy_deliverable_{name}"),
    wildcard_constraints:
        name="|".join(map(re.escape, COPIES)) or "(?!)",
    localrule: True
    conda:
        ENV
    params:
        inputs=[path for path in INPUTS.files() if Path(path).parent.name == "deliverables"],
    script:
        "../../scripts/report/copy_deliverable.py"


TARGETS = results(PARTS)

if HOSTED and workflow.is_main_process and not workflow.dryrun:  # a module's `onstart` is not run
    spare_users_files([OUT], workflow.rules, logger)

# Like the rules marked `localrule`, these take less time than a wait in a cluster's queue.
LIGHT = re.compile(r"(^|_)(plot|assemble|deliver)_|write_report$")
workflow.localrules(*(each.name for each in own_rules() if LIGHT.search(each.name)))
