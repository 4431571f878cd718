"""``vtiflow compare``."""

import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from vtiflow._runtime import InputError
from vtiflow.cli.plot import numbers

if TYPE_CHECKING:
    from vtiflow._pipeline.config import Case
    from vtiflow.data import Section, Survey

_SHOWN_CDPS = 400
"""A panel has about a pixel for each of so many, so by default no more are drawn."""
_FIRST_CHANGED = (
    (r"time_processing\.crs", "stack_crs"),
    (r"time_processing\.(pstm|dmo)", "pstm"),
    (
        r"(inputs\.(vp0|epsilon|delta|tilt|wells|diffraction)|prepare\.(well|sonic|checkshot))|.*horizon",
        "psdm_vti",
    ),
    (r"inputs|prepare|time_processing", "stack_nmo"),
    (r"diffraction", "diffraction_pstm"),
    (r"migration\.rtm_", "psdm_rtm"),
    (r"", "psdm_vti"),
)
"""By how a setting's name starts, the first section of the chain that shows what it does."""


def compare(
    trial: Annotated[
        str, Argument(help="A setting and its values: time_processing.gain_power=1,2.", metavar="KEY=A,B,C")
    ],
    out: Annotated[Path, Option(help="The run's folder. Its results stay as they are.", metavar="RESULTS")],
    config: Annotated[
        Path | None, Option(help="The case file; by default the run's.", metavar="FILE")
    ] = None,
    show: Annotated[
        str | None, Option(help="A section such as pstm; by default the first that changes.", metavar="NAME")
    ] = None,
    cdp: Annotated[
        str | None, Option(help="The stretch to draw; by default the middle.", metavar="A:B")
    ] = None,
    vertical: Annotated[
        str | None, Option("--range", help="Times in seconds, or depths in metres.", metavar="A:B")
    ] = None,
    cores: Annotated[int | None, Option(help="By default, all.", metavar="N", min=1)] = None,
) -> None:
    """Draw a section for several values of one setting, side by side. Only what it changes is run."""
    from vtiflow._pipeline import claim, copy_for_trials
    from vtiflow.report import Display, View, draw_trials, write_png

    spans = (
        numbers(option, text, ":", example) if text else None
        for option, text, example in (("--cdp", cdp, "100:400"), ("--range", vertical, "0.5:2"))
    )
    window, levels = ((span[0], span[1]) if span else None for span in spans)
    key, cases = _cases(trial, out, config)
    name = (show or next(name for start, name in _FIRST_CHANGED if re.match(start, key))).removesuffix(".sgy")
    claim(out.resolve())
    copy = copy_for_trials(out.resolve())
    sections = dict(_sections(cases, name, copy, cores))
    middle = next(iter(sections.values()))[1].cdp
    middle = middle[max(len(middle) - _SHOWN_CDPS, 0) // 2 :][:_SHOWN_CDPS]
    view = View(window or (middle[0], middle[-1]), levels, Display(gain="smooth"))
    write_png(
        draw_trials(sections, name, f"{name}, for each {key}", view),
        path := out / "compare" / f"{key}.png",
        130,
    )
    shutil.rmtree(copy)
    print(path)


def _cases(trial: str, out: Path, config: Path | None) -> tuple[str, dict[str, "Case"]]:
    """The setting's name, and the case for each of its values. The run's own options hold for them all."""
    from vtiflow._pipeline import read_command
    from vtiflow._pipeline.config import check_cases, merged, parse_assignment, read_config

    key, _, listed = (part.strip() for part in trial.partition("="))
    values = [value.strip() for value in re.findall(r"(?:\[.*?\]|{.*?}|[^,])+", listed)]
    if len(set(values)) < 2 or not re.fullmatch(r"[\w.\- ]+", key):
        raise InputError(
            f"{trial}: give a setting and two or more values, as in time_processing.gain_power=1,2."
        )
    its_config, options = read_command(out)
    if config and not (its_config and config.resolve() == its_config.resolve()):
        options = {}
    elif not (config := its_config) and not options:
        raise InputError(f"{out} holds no run. Run the line first, or give its case file with --config.")
    settings: dict[str, Any] = merged(read_config(config) if config else {}, options)
    cases = {}
    for value in values:
        changed = merged(settings, parse_assignment(f"{key}={value}"))
        checked = check_cases(changed, config.parent if config else Path(), f"{key}={value}")
        if "" not in checked:
            raise InputError(
                f"{config} has several cases. To compare values of a setting, give a file with one."
            )
        cases[value] = checked[""]
    return key.lower(), cases


def _sections(
    cases: dict[str, "Case"], name: str, folder: Path, cores: int | None
) -> Iterator[tuple[str, tuple["Section", "Survey"]]]:
    """Make the section of this ``name`` in ``folder`` for each case in turn, and say how far it changes."""
    import numpy as np

    from vtiflow._pipeline import warm_jobs
    from vtiflow.cli.launcher import make
    from vtiflow.data import Section
    from vtiflow.io.seismic import read_image

    first, target = None, f"deliverables/{name}.sgy"
    with warm_jobs():
        for value, case in cases.items():
            jobs = make(case, folder, target, cores)
            section, survey, _ = read_image(folder / target)
            if not isinstance(section, Section):
                raise InputError(
                    f"--show {name}: those are gathers. Name a section, such as pstm or psdm_vti."
                )
            section, said = section.columns(), f"{value}: ran {', '.join(dict.fromkeys(jobs)) or 'nothing'}."
            if first is None:
                first = section.values
            elif first.shape == section.values.shape:
                change = np.linalg.norm(section.values - first) / (np.linalg.norm(first) + 1e-30)
                same = f" {name} is the same as with the first value; --show names another section."
                said += f" {name} differs from the first by {change:.1%} rms." if change else same
            print(said, flush=True)
            yield value, (section, survey)
