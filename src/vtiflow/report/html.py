"""One self-contained HTML page from chapters."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import escape

from vtiflow._runtime import PathLike, atomic
from vtiflow.quality import Verdict
from vtiflow.report.chapter import Chapter, ReportTable
from vtiflow.report.embed import embed_files
from vtiflow.report.headline import LISTS, MEANINGS, cards
from vtiflow.report.tables import figures_table

TEMPLATES = Path(__file__).with_name("page")
MOST_BYTES = 24_000_000
"""The size that the page may reach, which keeps it under 25 MB so that it can be mailed."""
_MOST_ROWS = 200
"""The most rows of a table, or sentences of a list, that the page shows."""
_NUMBER = re.compile(r"[-+−–±\d.,%e ]*")


def _numeric_columns(table: ReportTable) -> list[bool]:
    """Which columns to align on the right."""
    columns = range(len(table.columns))
    return [all(_NUMBER.fullmatch(str(row[index])) for row in table.rows) for index in columns]


def _without_folders(page: str, files: Sequence[PathLike]) -> str:
    folders = {folder for file in files if (folder := Path(file).parent).name}
    for text in sorted((f"{escape(folder)}{os.sep}" for folder in folders), key=len, reverse=True):
        # A path starts a word, so the same letters inside an embedded picture are left alone.
        page = re.sub(rf"{re.escape(text)}(?<![\w+/]{re.escape(text)})", "", page)
    return page


def write_page(
    path: PathLike,
    title: str,
    chapters: Sequence[Chapter],
    opening: Chapter | None = None,
    viewer: Mapping[str, Any] | None = None,
    timings: ReportTable | None = None,
    verdict: Verdict | None = None,
    inputs: Sequence[PathLike] = (),
) -> None:
    """Write the page, compressing its pictures as far as it takes to stay under 25 MB.

    An ``opening`` chapter follows the ``verdict``, and gathers every chapter's warnings. With the ``viewer``
    of a depth image, it has the headline figures too. A page goes to clients, so it names the files of
    ``inputs`` without their folders.
    """
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {
        "figures_table": figures_table,
        "numeric_columns": _numeric_columns,
        "most_rows": _MOST_ROWS,
    }
    recorded = {key: value for chapter in chapters for key, value in chapter.notes.figures.items()}
    content = {
        "title": title,
        "chapters": chapters,
        "opening": opening,
        "verdict": verdict,
        "meanings": MEANINGS,
        "cards": cards(recorded, bool(viewer["wells"])) if viewer else [],
        "chapter_of": {key: n for n, chapter in enumerate(chapters, 1) for key in chapter.notes.figures},
        "lists": {heading: recorded[key] for key, heading in LISTS.items() if recorded.get(key)},
        "viewer": viewer,
        "timings": timings,
    }
    template = environment.get_template("page.html")
    files = [picture.file for chapter in (opening, *chapters) if chapter for picture in chapter.pictures]
    text_bytes = len(template.render(content, sources=dict.fromkeys(files, "")).encode(errors="replace"))
    with atomic(path) as scratch:
        page = template.render(content, sources=embed_files(files, MOST_BYTES - text_bytes))
        scratch.write_text(_without_folders(page, inputs), encoding="utf-8", errors="replace")
