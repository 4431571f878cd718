"""The frame around every rule's script."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from vtiflow.core._notes import LOG, collect
from vtiflow.core._store import save


@contextmanager
def job(rule: Any) -> Iterator[None]:
    """Set the thread count, log to the rule's log, and store what is said in its ``notes`` output."""
    os.environ["VTIFLOW_THREADS"] = str(rule.threads)
    LOG.addHandler(logging.FileHandler(rule.log[0], "w", encoding="utf-8"))
    LOG.setLevel(logging.INFO)
    if folder := rule.output.get("figures"):
        os.makedirs(folder, exist_ok=True)
    with collect() as notes:
        try:
            yield
        except Exception:
            LOG.exception("failed")
            raise
    if path := rule.output.get("notes"):
        save(path, notes)
