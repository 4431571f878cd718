"""What a folder offers to the others, loaded only when it is first used.

Every job imports a few folders, and must not pay for loading all that they hold. So an ``__init__.py`` lists
its exports as imports under ``if TYPE_CHECKING``, which type checkers read and Python skips. This module
reads the same list, and carries out each import on demand.
"""

import ast
import importlib
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

_IMPORT = re.compile(rb"^[ \t]*((?:from[ \t]+\S+[ \t]+)?import\b[^(#\n]*(?:\([^)]*\))?)", re.MULTILINE)
_COMMENT_OR_BREAK = re.compile(rb"#.*|\\\r?\n")


def import_statements(source: bytes) -> Iterator[ast.Import | ast.ImportFrom]:
    """Every import that starts a line of a module's source, including those inside functions and conditions.

    Only those lines are parsed, since parsing whole modules would add a second to every run.
    """
    for statement in _IMPORT.findall(_COMMENT_OR_BREAK.sub(b"", source)):
        with suppress(SyntaxError):  # a line of prose
            yield from (
                node for node in ast.parse(statement).body if isinstance(node, ast.Import | ast.ImportFrom)
            )


@cache
def exports(init: Path) -> dict[str, tuple[str, str]]:
    """For each name that the ``__init__.py`` at ``init`` exports: its module, and its name there."""
    return {
        alias.asname or alias.name: (node.module, alias.name)
        for node in import_statements(init.read_bytes())
        if isinstance(node, ast.ImportFrom) and node.module and node.module.startswith("vtiflow.")
        for alias in node.names
        if alias.name != on_first_use.__name__
    }


def on_first_use(package: str, init: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """The ``__getattr__`` and ``__dir__`` of a package, given its ``__name__`` and its ``__file__``."""

    def attribute(name: str) -> Any:
        if name not in exports(Path(init)):
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        module, own_name = exports(Path(init))[name]
        value = getattr(importlib.import_module(module), own_name)
        setattr(sys.modules[package], name, value)
        return value

    return attribute, lambda: sorted(exports(Path(init)))
