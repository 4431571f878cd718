"""The rules that run the steps of time processing."""

import inspect
import itertools
import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from vtiflow._pipeline.config.inputs import State
from vtiflow._pipeline.config.own_steps import OwnStepSettings
from vtiflow._pipeline.config.time_processing import TimeProcessingSettings
from vtiflow.processing import PickingSettings
from vtiflow.processing.flow import FIRST_ON_RAW, FLOW, LAST_ON_RAW, STEPS, Processed, built_in


@dataclass
class FlowRule:
    """A run of built-in steps that one job plans, or one step of the user's."""

    name: str
    steps: dict[str, dict[str, Any] | None] = field(default_factory=dict)
    """The settings of each step by its name, or None if it is not planned."""
    reads: dict[str, str] = field(default_factory=dict)
    """The user's files that the steps can use: what a step calls each, and its name in ``work/prepare/``."""
    files: list[str] = field(default_factory=list)
    """The files of the user's step."""
    modules: list[Path] = field(default_factory=list)
    """The code of the steps that the job may apply, which its script loads by name."""


def flow_rules(settings: TimeProcessingSettings, state: State = "raw") -> list[FlowRule]:
    """Return the rules of the flow, in order, for these ``settings`` and for traces in this ``state``.

    Each of the user's steps has a rule to itself, so that editing it reruns nothing that comes before it.
    """
    rules: list[FlowRule] = []
    own = list(_named(settings.steps))
    for rule, names in (FLOW if state == "raw" else {"take_gathers": STEPS}).items():
        is_open, titles = False, (rule + f"_{number}" * (number > 1) for number in itertools.count(1))
        for name in names:
            if not is_open:
                rules.append(FlowRule(next(titles)))
            _add(rules[-1], name, settings, state)
            following = [_own_rule(title, name, step) for title, after, step in own if after == name]
            rules, is_open = rules + following, not following
    for count, each in enumerate(rules, 1):
        so_far = [name for other in rules[:count] for name in other.steps]
        applied = {*so_far, *STEPS[: STEPS.index(LAST_ON_RAW) + 1]}
        each.modules = [Path(inspect.getfile(built_in(name))) for name in STEPS if name in applied]
    return rules


def _add(rule: FlowRule, name: str, settings: TimeProcessingSettings, state: State) -> None:
    step = built_in(name)
    if state == "raw" or name == STEPS[0]:
        rule.steps[name] = step.chosen(settings)
        rule.reads |= {file: file for file in step.reads}
        rule.reads |= {"corrected_with": "velocity_picks"} if state == "nmo_corrected" else {}
    elif name == FIRST_ON_RAW:
        of_steps = {key for each in STEPS for key in built_in(each).settings.model_fields}
        own = of_steps - PickingSettings.model_fields.keys()
        rule.steps[name] = {"changed": settings.model_dump(mode="json", include=own, exclude_defaults=True)}
        rule.reads |= {file: file for file in Processed.reads}
    else:
        rule.steps[name] = None


def _named(steps: tuple[OwnStepSettings, ...]) -> Iterator[tuple[str, str, OwnStepSettings]]:
    """Each step, after a name that no other has and that of the built-in step which it follows."""
    taken = {*STEPS, "raw", "clean"}
    for step in steps:
        titles = (step.title() + f"_{number}" * (number > 1) for number in itertools.count(1))
        taken.add(title := next(each for each in titles if each not in taken))
        yield title, {"start": STEPS[0], "end": STEPS[-1]}.get(step.after, step.after), step


def _own_rule(title: str, after: str, step: OwnStepSettings) -> FlowRule:
    plan = {"after": after, "folder": step.folder, "python": step.python or "", "command": step.command}
    plan["keywords"] = json.dumps(getattr(step, "with"))
    return FlowRule(f"apply_{title}", {title: plan}, files=step.files())
