"""The rules that run the steps of time processing."""

import inspect
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from vtiflow._pipeline.config.time_processing import TimeProcessingSettings
from vtiflow.processing.flow import FLOW, LAST_ON_RAW, STEPS, built_in


@dataclass(frozen=True)
class FlowRule:
    """A run of steps that one job plans."""

    name: str
    steps: dict[str, dict[str, Any]]
    """The settings of each step, by its name."""
    reads: list[str]
    """The user's files that the steps can use, by their names in ``work/prepare/``."""
    modules: list[Path]
    """The code of the steps that the job may apply, which its script loads by name."""


def flow_rules(settings: TimeProcessingSettings) -> list[FlowRule]:
    """Return the rules of the flow, in order, for these ``settings``."""
    rules = []
    for rule, names in FLOW.items():
        applied = STEPS[: 1 + max(STEPS.index(names[-1]), STEPS.index(LAST_ON_RAW))]
        rules.append(
            FlowRule(
                rule,
                {name: built_in(name).chosen(settings) for name in names},
                [file for name in names for file in built_in(name).reads],
                [Path(inspect.getfile(built_in(name))) for name in applied],
            )
        )
    return rules
