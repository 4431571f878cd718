"""What a step tells the user: remarks, warnings and measured figures, bound for the report."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np

LOG = logging.getLogger("vtiflow")


@dataclass
class Notes:
    remarks: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    figures: dict[str, Any] = field(default_factory=dict)


_open: list[Notes] = []


@contextmanager
def collect() -> Iterator[Notes]:
    """Gather all that is said inside the block."""
    _open.append(Notes())
    try:
        yield _open[-1]
    finally:
        _open.pop()


def remark(text: str) -> None:
    """Say, in a plain sentence, what was done or decided."""
    LOG.info(text)
    for notes in _open:
        notes.remarks.append(text)


def warn(text: str) -> None:
    """Say what was wrong, assumed or beyond the data. It reaches the terminal and the verdict."""
    LOG.warning(text)
    for notes in _open:
        notes.warnings.append(text)


def record(**figures: Any) -> None:
    """Keep derived defaults and quality figures, each with its unit in its name."""
    plain = {k: v.tolist() if isinstance(v, np.ndarray | np.generic) else v for k, v in figures.items()}
    LOG.info("%s", plain)
    for notes in _open:
        notes.figures.update(plain)
