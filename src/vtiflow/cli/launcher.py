"""One run of the workflow, from checked cases to its closing words."""

import json
import shutil
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from vtiflow._pipeline import (
    STAGES,
    Job,
    Jobs,
    claim,
    diverted,
    execute,
    has_unrecorded_work,
    parse,
    refuse_overwriting,
    refuse_users_logs,
    write_command,
    write_config,
)
from vtiflow._pipeline.config import Case, settings_to_check
from vtiflow._runtime import UNFINISHED, InputError, entries
from vtiflow.cli.terminal import duration, progress, verdict_line

NOT_SOUND = 3
"""The exit status under ``--strict``. A failed job has 1, and bad input 2."""
_QUERIES = (
    "report", "lint", "dag", "rulegraph", "filegraph", "d3dag", "summary", "detailed_summary", "containerize",
    "print_compilation", "archive", "delete_all_output", "delete_temp_output",
)  # fmt: skip
"""Snakemake's options that run no job and print their own answer, besides all that start with ``list``."""


def launch(
    cases: dict[str, Case],
    out: Path,
    arguments: Sequence[str],
    strict: bool = False,
    asked: tuple[Path | None, dict[str, Any]] = (None, {}),
) -> None:
    """Bring ``out`` up to date. ``arguments`` go to Snakemake.

    If ``strict``, exit with ``NOT_SOUND`` unless every case's verdict is sound. ``asked`` is the case file
    and the settings of the options, from which the cases were made.
    """
    folder, started = out.resolve(), time.monotonic()
    inputs = [path for case in cases.values() if not case.synthetic for path in case.inputs.files()]
    for name in cases:
        refuse_overwriting(inputs, folder / name)
    if has_unrecorded_work(folder):
        arguments = [*arguments, "--forceall"]
    config, log = folder / "logs" / "config.json", folder / "logs" / "snakemake.log"
    options = parse(config, folder, arguments)
    jobs = Jobs(folder)
    is_query = any(
        value for name, value in vars(options[1]).items() if name in _QUERIES or name.startswith("list_")
    )
    if options[1].dryrun and not is_query:
        return _dry_run(cases, folder, arguments)
    refuse_users_logs(config, log)
    claim(folder)
    write_config(config, cases)
    write_command(folder, *asked)
    if is_query:
        sys.exit(0 if execute(options, jobs.update) else 1)
    until = max((case.until for case in cases.values()), key=STAGES.index)
    with diverted(log) as terminal, progress(jobs, terminal, until):
        succeeded = execute(options, jobs.update)
    for text in entries(log, "kept"):
        print(f"warning: {text}")
    if not succeeded:
        for name in cases:
            if (out / name / "deliverables" / UNFINISHED).exists():
                print(
                    f"Until a run finishes, some of the results in {out / name} are out of date.", flush=True
                )
        _fail(jobs, log)
    print(f"Finished in {duration(time.monotonic() - started)}." if jobs.started else "Nothing to be done.")
    verdicts = {name: _point_to_results(out / name) for name in cases}
    for name, verdict in verdicts.items():
        if verdict:
            print(verdict_line(name, **verdict))
    if strict and not all(verdict.get("status") == "sound" for verdict in verdicts.values()):
        sys.exit(NOT_SOUND)


def make(case: Case, folder: Path, target: str, cores: int | None) -> list[str]:
    """Make one ``target`` of a ``case`` in ``folder``, with no report. Returns the rules that ran."""
    config, log, jobs = folder / "logs" / "config.json", folder / "logs" / "snakemake.log", Jobs(folder)
    arguments = [target, *["work/summary/settings.checked"] * bool(settings_to_check(case))]
    arguments += [f"--cores={cores}"] * bool(cores) + ["--forceall"] * has_unrecorded_work(folder)
    write_config(config, {"": case})
    options = parse(config, folder, arguments)
    with diverted(log):
        succeeded = execute(options, jobs.update)
    if any(f"No rule to produce {target}" in error for error in jobs.errors):
        raise InputError(f"This case does not deliver {Path(target).name}. Name a section that it does.")
    if not succeeded:
        _fail(jobs, log)
    for text in dict.fromkeys(text for job in jobs.started for text in entries(job.log, "warning")):
        print(f"warning: {text}")
    return [job.rule for job in jobs.started]


def _point_to_results(folder: Path) -> dict[str, Any]:
    """Returns the verdict, which is empty if Snakemake was told to make something short of the summary."""
    path = folder / "deliverables" / "summary.json"
    if not path.exists():
        return {}
    summary = json.loads(path.read_text("utf-8"))
    count = len(summary["warnings"])
    warnings = f"  (with {count} warning{'s' * (count > 1)})" if count else ""
    print(f"Report:       {folder / 'report.html'}{warnings}\nDeliverables: {path.parent}")
    return dict(summary.get("verdict", {}))


def _dry_run(cases: dict[str, Case], folder: Path, arguments: Sequence[str]) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        config, log = Path(scratch, "config.json"), Path(scratch, "snakemake.log")
        write_config(config, cases)
        jobs = Jobs(folder if folder.is_dir() else Path(scratch))
        options = parse(config, jobs.folder, arguments)
        with diverted(log):
            succeeded = execute(options, jobs.update)
    if not succeeded:
        raise jobs.refusal or SystemExit("error: " + "\n".join(jobs.errors))
    reasons = {job.rule: _why(job) for job in reversed(jobs.started)}
    print("Would run:" if reasons else "Nothing to be done.")
    for rule in dict.fromkeys(job.rule for job in jobs.started):
        print(f"  {rule:<30} {reasons[rule]}")


def _why(job: Job) -> str:
    """Snakemake's reason in a few words."""
    for words, why in (
        ("Params have changed", "its settings, its code or an input's content changed"),
        ("Set of input files has changed", "it has other inputs than before"),
        ("Input files updated by another job", "an earlier step runs"),
        ("Missing output files", "its results are missing"),
        ("Forced execution", "it was interrupted, or is forced"),
    ):
        if words in job.reason:
            return why
    return job.reason


def _fail(jobs: Jobs, log: Path) -> None:
    """Exit with the cause: status 2 for bad input, and otherwise 1."""
    if jobs.refusal:
        raise jobs.refusal
    for job in jobs.failed.values():
        for message in entries(job.log, "refused"):
            raise InputError(message)
    if shutil.disk_usage(jobs.folder).free < 2**20:
        sys.exit(
            f"error: {jobs.folder}: no space left on the disk. Free some, and run the same command again."
        )
    for job in jobs.failed.values():
        if logged := entries(job.log, "error"):
            sys.exit(f"error: {job.rule} failed: {logged[0].splitlines()[0]}\nIts log is {job.log}")
        sys.exit(f"error: {job.rule} was killed (out of memory?) or could not start. See {log}")
    cause = jobs.errors[0].strip() if jobs.errors else "the run was stopped. The same command resumes it."
    sys.exit(f"error: {cause}\nSnakemake's log is {log}")
