"""Hashes of source code, which key the kernel cache and tell the workflow what to rerun."""

import ast
import hashlib
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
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


def modules_beside(path: Path) -> set[Path]:
    """A user's file, and if it is Python, the modules and packages beside it that it imports."""
    seen, waiting = set(), [path]
    while waiting:
        if (file := waiting.pop()) in seen or not file.is_file():
            continue
        seen.add(file)
        for node in import_statements(file.read_bytes()) if file.suffix == ".py" else ():
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else [node.module]
            for place in (path.parent / name.partition(".")[0] for name in names if name):
                waiting += [place.with_suffix(".py"), *place.rglob("*.py")]
    return seen


@cache
def _exports(stub: Path) -> dict[str, str | None]:
    """For each name in a folder's ``__init__.pyi``, the module of that folder from which it comes."""
    imports = (node for node in import_statements(stub.read_bytes()) if isinstance(node, ast.ImportFrom))
    return {alias.name: node.module for node in imports for alias in node.names}


def _source_of(module: str, name: str | None = None) -> Path | None:
    """The file that defines ``name`` of a vtiflow ``module``, or else the module's own file.

    A name that a folder exports leads to the module behind it, and not to all that the folder exports.
    """
    root, *folders = module.split(".")
    if root != "vtiflow":
        return None
    place = _PACKAGE.joinpath(*folders)
    if not (init := place / "__init__.py").exists():
        return file if (file := place.with_suffix(".py")).exists() else None
    if not (stub := init.with_suffix(".pyi")).exists():
        return (name and _source_of(f"{module}.{name}")) or init
    if name in _exports(stub):
        return _source_of(f"{module}.{_exports(stub)[name]}", name)
    return (name and _source_of(f"{module}.{name}")) or stub


def _imported_by(path: Path, source: bytes) -> Iterator[Path | None]:
    for node in import_statements(source):
        if isinstance(node, ast.Import):
            yield from (_source_of(alias.name) for alias in node.names)
            continue
        anchor = ["vtiflow", *path.parents[node.level - 1].relative_to(_PACKAGE).parts] if node.level else []
        module = ".".join([*anchor, *filter(None, [node.module])])
        yield from (_source_of(module, alias.name) for alias in node.names)


@cache
def _read(path: Path) -> tuple[bytes, frozenset[Path]]:
    source = path.read_bytes()
    imported = _imported_by(path, source) if path.suffix in (".py", ".pyi") else ()
    return hashlib.sha256(source).digest(), frozenset(filter(None, imported))


def code_hash(*paths: Path) -> str:
    """A hash of the files at ``paths`` and of every vtiflow module that they import, however indirectly."""
    seen, waiting = set(), list(paths)
    while waiting:
        if (file := waiting.pop()) not in seen:
            seen.add(file)
            waiting.extend(_read(file)[1])
    return hashlib.sha256(b"".join(sorted(_read(file)[0] for file in seen))).hexdigest()[:16]
