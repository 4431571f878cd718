"""A job's log: plain text that the terminal and the summary read back."""

import json
import logging
import re
from pathlib import Path

from vtiflow._runtime.notes import LOG

_ENTRY = re.compile(r"^(\w+): (.*(?:\n  .*)*)\n", re.MULTILINE)


class EntryFormatter(logging.Formatter):
    """``kind: text``, with further lines indented. The kind is the level, unless the record names one."""

    def format(self, record: logging.LogRecord) -> str:
        kind = getattr(record, "kind", record.levelname.lower())
        return f"{kind}: {super().format(record)}".replace("\n", "\n  ")


def entries(log: str | Path, kind: str) -> list[str]:
    """Return the entries of one ``kind``, such as "warning", that a job has written to ``log`` so far."""
    try:
        text = Path(log).read_text("utf-8", errors="replace")
    except OSError:
        return []
    return [entry.replace("\n  ", "\n") for its_kind, entry in _ENTRY.findall(text) if its_kind == kind]


def tell_progress(things: str, done: int, total: int, earlier: int = 0) -> None:
    """Log that this job has ``done`` so many ``things``, of the ``total`` that its rule's jobs share.

    ``earlier`` is how many other jobs had finished when it began.
    """
    said = {"things": things, "done": done, "total": total, "earlier": earlier}
    LOG.info(json.dumps(said), extra={"kind": "progress"})
