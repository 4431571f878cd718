"""Which jobs several cases have in common.

A rule's signature is a hash of its name, its parameters and the signatures of the rules that make its inputs.
Two cases whose rules have one signature would write the same files, so the later takes them from the earlier.
What a rule with input functions reads is not known until it runs, as in tomography's rounds. A part with
such a rule is shared whole or not at all, and its stage's settings are in its signature.
"""

import hashlib
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from vtiflow._pipeline.config.case import Case
from vtiflow._pipeline.stages import PARTS


@dataclass
class Shared:
    """What a case takes from earlier ones."""

    rules: list[str] = field(default_factory=list)
    """The rules that it leaves out."""
    files: dict[str, str] = field(default_factory=dict)
    """For each of their outputs, as a pattern within a case's folder, the folder that holds it."""
    parts: dict[str, str] = field(default_factory=dict)
    """For each part that it leaves out whole, that folder."""
    results: list[tuple[str, str]] = field(default_factory=list)
    """The part and the path of each chapter and deliverable among those outputs."""
    checksums: str = ""
    """The folder in which all the cases keep their inputs' checksums."""

    def folder_of(self, path: str) -> str | None:
        """The folder of the case that makes the file at this ``path`` within it, if that is another."""
        return next((folder for made, folder in self.files.items() if _matches(made, path)), None)


@dataclass(frozen=True)
class _Rule:
    name: str
    part: str
    inputs: list[str]
    outputs: list[str]
    params: str
    is_known: bool
    """Whether its inputs and parameters are all that its jobs read."""


class Sharing:
    """The jobs of the cases so far."""

    def __init__(self, checksums: Path) -> None:
        self.checksums = str(checksums)
        self._makers: dict[str, str] = {}

    def add(self, alone: Any, prefix: str, folder: Path) -> Shared:
        """Add the case that runs in ``folder``, and return what it shares with those before it.

        ``alone`` is the case's workflow as a module that shares nothing. Its rules have this ``prefix``.
        """
        rules = [each for each in _rules_of(alone, prefix) if PARTS[each.part] != "report"]
        signature, shared = _signatures(rules, alone.CASE), Shared(checksums=self.checksums)
        makers = {each.name: self._makers.setdefault(signature(each.name), str(folder)) for each in rules}
        for rule in rules:
            if (maker := makers[rule.name]) == str(folder):
                continue
            shared.rules.append(rule.name)
            shared.files |= dict.fromkeys(rule.outputs, maker)
            for path in rule.outputs:
                if alone.is_chapter(path) or alone.is_deliverable(alone.OUT / path):
                    shared.results.append((rule.part, str(Path(maker, path))))
            if all(makers[other.name] != str(folder) for other in rules if other.part == rule.part):
                shared.parts[rule.part] = maker
        return shared


def _rules_of(alone: Any, prefix: str) -> Iterator[_Rule]:
    """A module's rules, and its chapters as if each had a rule. Paths start at its folder."""

    def described(
        name: str, part: str, inputs: Sequence[Any], outputs: Any, params: Mapping[str, Any]
    ) -> _Rule:
        paths = [path for each in inputs for path in getattr(each, "paths", [each])]
        values = {key: value for key, value in params.items() if key != "code"}
        is_known = not any(map(callable, [*paths, *values.values()]))
        is_known &= all({*re.findall(r"{(\w+)", path)} <= {"chunk"} for path in outputs)
        plain = repr({key: value for key, value in values.items() if not callable(value)})
        return _Rule(name, part, within(paths), within(outputs), within([plain])[0], is_known)

    def within(texts: Iterable[Any]) -> list[str]:
        return [str(text).replace(f"{alone.OUT}/", "") for text in texts if not callable(text)]

    for rule in alone.own_rules():
        name, part = rule.name.removeprefix(prefix), Path(rule.log[0]).parent.name
        if name != "read_side_file":
            yield described(name, part, rule.input, rule.output, dict(rule.params.items()))
            continue
        for kind in alone.SIDE_FILES:  # each is a job of its own, which is shared or not
            job = SimpleNamespace(kind=kind)
            inputs = [path for each in rule.input for path in (each(job) if callable(each) else [each])]
            outputs = [re.sub(r"{kind.*?}", kind, path) for path in rule.output]
            params = {key: each(job) for key, each in rule.params.items()}
            yield described(f"read_{kind}", part, inputs, outputs, params)
    for part, plot in alone.PLOTS.items():
        inputs = [
            path for each in plot["inputs"].values() for path in (each if type(each) is list else [each])
        ]
        yield described(
            f"plot_{part}", part, inputs, [f"work/{part}/chapter.npz"], {"dpi": alone.CASE.report.dpi}
        )


def _signatures(rules: Sequence[_Rule], case: Case) -> Callable[[str], str]:
    """The signature of each of the ``rules``, by its name."""
    by_name = {rule.name: rule for rule in rules}

    def of(group: Sequence[_Rule], *more: Any) -> str:
        inputs = [path for rule in group for path in rule.inputs]
        makers = [
            rule for rule in rules if any(_matches(made, path) for made in rule.outputs for path in inputs)
        ]
        said = [group, more, [of_rule(rule.name) for rule in makers if rule not in group]]
        return hashlib.sha256(repr(said).encode()).hexdigest()

    @cache
    def of_part(part: str) -> str:
        return of([rule for rule in rules if rule.part == part], _read_by(case, PARTS[part]))

    @cache
    def of_rule(name: str) -> str:
        rule = by_name[name]
        is_known = all(each.is_known for each in rules if each.part == rule.part)
        return of([rule]) if is_known else name + of_part(rule.part)

    return of_rule


def _read_by(case: Case, stage: str) -> tuple[Any, ...]:
    """All that a stage may read beyond what earlier stages do."""
    if stage == "tomography":
        return case.tomography, case.fwi
    return (getattr(case, stage),)


def _matches(output: str, path: str) -> bool:
    """Whether a rule's ``output`` can be this ``path``. Either may hold wildcards."""
    return bool(_pattern(output).fullmatch(path))


@cache
def _pattern(output: str) -> re.Pattern[str]:
    pieces = re.split(r"{(\w+)[^}]*}", output)
    wild = {"chunk": r"(\d+|{chunk[^}]*})"}
    return re.compile(
        "".join(wild.get(each, "[^/.]+") if k % 2 else re.escape(each) for k, each in enumerate(pieces))
    )
