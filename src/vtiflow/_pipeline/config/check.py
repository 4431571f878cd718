"""From a plain mapping to checked cases, or to one message that says what to change."""

import difflib
import re
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from vtiflow._pipeline.config.case import Case
from vtiflow._pipeline.config.keys import dotted_keys, section_of
from vtiflow._pipeline.config.yaml_files import merged
from vtiflow._runtime import InputError


def check_cases(config: dict[str, Any], folder: Path, source: str) -> dict[str, Case]:
    """Each case of a config by name, with input paths, which start at ``folder``, made absolute.

    Each entry of ``cases`` is laid over the rest of the config. Without any, the one case is named "".
    """
    common = {str(key).lower(): value for key, value in config.items()}
    common.pop("out", None)  # the Snakefile reads it
    changes = common.pop("cases", None)
    if not changes:
        return {"": _check(common, folder, source)}
    if not isinstance(changes, dict) or not all(isinstance(c, dict | None) for c in changes.values()):
        raise InputError(f"{source}: 'cases' must give each name the settings that differ, or {{}} for none.")
    for name in changes:
        if not re.fullmatch(r"[A-Za-z][\w-]*", str(name), re.ASCII) or name in ("logs", "work"):
            raise InputError(
                f"{source}: '{name}' cannot name a case. Start with a letter, use only letters, digits, "
                "'_' and '-', and avoid 'logs' and 'work'."
            )
    return {
        name: _check(merged(common, change or {}), folder, f"{source}, case {name}")
        for name, change in changes.items()
    }


def _check(config: dict[str, Any], folder: Path, source: str) -> Case:
    try:
        case = Case.model_validate(_tidy(config, Case))
    except ValidationError as error:
        problems = {_key(problem["loc"]): _explain(problem) for problem in reversed(error.errors())}
        raise InputError(f"{source}: {' '.join(reversed(problems.values()))}") from None
    if not case.inputs.seismic:
        raise InputError(f"{source}: no seismic file is named. Give SEISMIC, or set inputs.seismic.")
    names = [well.name for well in case.inputs.wells]
    if len(set(names)) < len(names):
        raise InputError(f"{source}: two of inputs.wells have the same name. Give each its own.")
    _check_model(case, source)
    if case.inputs.state == "nmo_corrected" and not case.inputs.velocities:
        raise InputError(
            f"{source}: to undo the NMO correction takes the velocities that made it. Give --velocities, or "
            "set inputs.velocities."
        )
    steps = tuple(step.located(folder) for step in case.time_processing.steps)
    case = case.model_copy(
        update={"time_processing": case.time_processing.model_copy(update={"steps": steps})}
    )
    if case.synthetic:
        return case
    return case.model_copy(update={"inputs": case.inputs.located(lambda path: _find(path, folder))})


def _check_model(case: Case, source: str) -> None:
    """Refuse a kind of depth model that contradicts the inputs or the values that are held."""
    inputs, model = case.inputs, case.tomography.model
    if not inputs.vp0 and (inputs.epsilon or inputs.delta or inputs.tilt or model == "given"):
        asked = "tomography.model=given" if model == "given" else "a model of ε, δ or tilt"
        raise InputError(f"{source}: {asked} needs a velocity model. Give --vp0, or set inputs.vp0.")
    if inputs.vp0 and model == "layers":
        raise InputError(
            f"{source}: a starting model is fitted on a grid, and not in layers. Leave out --vp0, or set "
            "tomography.model to grid or given."
        )
    if case.tomography.fixed and (inputs.vp0 or model == "grid"):
        raise InputError(
            f"{source}: tomography.fixed holds the values of layers, and this case asks for a grid. Leave it "
            "out, or use tomography.model=layers with no starting model."
        )


def _tidy(value: Any, model: type[BaseModel]) -> Any:
    """Keys in lower case, and no empty sections: one whose lines are all comments reads as None."""
    if isinstance(value, list):
        return [_tidy(entry, model) for entry in value]
    if not isinstance(value, dict):
        return value
    tidy = {}
    for key, entry in value.items():
        field = model.model_fields.get(name := str(key).strip().lower())
        section = section_of(field.annotation) if field else None
        if section is None or entry is not None:
            tidy[name] = _tidy(entry, section) if section else entry
    return tidy


def _key(location: tuple[int | str, ...]) -> str:
    """The dotted key of a problem, without list positions or the names of a union's members."""
    known, key = set(dotted_keys(Case)), ""
    for name in (name for name in location if isinstance(name, str)):
        if key and not any(other.startswith(f"{key}.") for other in known):
            break
        key = f"{key}.{name}" if key else name
    return key


def _explain(problem: Any) -> str:
    key = _key(problem["loc"])
    if problem["type"] == "extra_forbidden":
        return f"'{key}' is not a setting. {_suggest(key)}"
    if problem["type"] == "missing":
        return f"'{key}' is missing or incomplete. Add it."
    reason = problem["msg"].removeprefix("Value error, ").rstrip(".")
    if problem["type"] == "model_type":
        reason = "it is a section, whose settings stand indented below it"
    given = "" if isinstance(problem["input"], dict) else f" cannot be {problem['input']!r}"
    return f"'{key}'{given}: {reason[0].lower()}{reason[1:]}."


def _suggest(key: str) -> str:
    section, _, name = key.rpartition(".")
    keys = [*dotted_keys(Case), "cases"]
    siblings = {other.rpartition(".")[2]: other for other in keys if other.rpartition(".")[0] == section}
    elsewhere = {other.rpartition(".")[2]: other for other in keys}
    if key in keys:
        return f"Write '{name}' indented under '{section}:'."
    if name in elsewhere:
        return f"Did you mean '{elsewhere[name]}'?"
    for names in (siblings, elsewhere):
        begun = [other for other in names if other.startswith(name)]
        if close := begun or difflib.get_close_matches(name, names, 1):
            return f"Did you mean '{names[close[0]]}'?"
    return f"Choose from {', '.join(siblings)}."


def _find(name: str, folder: Path) -> str:
    path = folder / Path(name).expanduser()
    if not path.exists() and (posix := folder / name.replace("\\", "/")).exists():
        path = posix
    if not path.is_file():
        cause = "is a folder, not a file" if path.is_dir() else "no such file"
        raise InputError(f"{path}: {cause}. Check the path.")
    if re.search(r"[{}]|<\w+>", found := str(path.resolve())):
        raise InputError(f"{found}: Snakemake reads {{ }} and < > in a path as patterns. Rename it.")
    return found
