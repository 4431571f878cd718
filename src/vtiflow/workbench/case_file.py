"""The case file behind a run, in which saved tables are named so that the command line reads them too."""

import io
import json
import os
import shlex
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, MappingNode, YAMLError

from vtiflow._pipeline import WORKFLOW, read_command, write_command
from vtiflow._pipeline.config import Case, check_cases, merged, read_config
from vtiflow._runtime import InputError
from vtiflow.io.tables import read_text
from vtiflow.workbench.history import EDITS, replace_keeping


@dataclass(frozen=True)
class CaseFile:
    """How a run is asked for: ``vtiflow run --config path --out out``, and the settings of ``options``.

    ``name`` is that of the case among several, or empty. A run that had no case file of the user's gets one
    with the settings ``unwritten``, when one is first needed.
    """

    out: Path
    name: str
    path: Path
    options: dict[str, Any]
    unwritten: dict[str, Any] | None = None

    @classmethod
    def of(cls, folder: Path) -> "CaseFile | None":
        """That of the run in ``folder``, or None if no command recorded one there."""
        for out, name in ((folder, ""), (folder.parent, folder.name)):
            with suppress(OSError, ValueError):
                settings = json.loads((out / "logs" / "config.json").read_text("utf-8"))
                if name not in (settings.get("cases") or [""]):
                    continue
                path, options = read_command(out)
                # The cases that come with vtiflow, such as the demo's, are not the user's to change.
                if path and path.is_file() and not path.is_relative_to(WORKFLOW.resolve() / "config"):
                    return cls(out, name, path, options)
                return cls(out, name, out / EDITS / "case.yaml", {}, settings)
        return None

    def _cases(self) -> dict[str, Case]:
        settings = read_config(self.path) if self.unwritten is None else self.unwritten
        return check_cases(merged(settings, self.options), self.path.parent, str(self.path))

    def case(self) -> Case:
        """The settings that the next run would have."""
        if self.name not in (cases := self._cases()):
            raise InputError(f"{self.path} no longer has the case that made these results. Put it back.")
        return cases[self.name]

    def arguments(self) -> list[str]:
        """What follows ``vtiflow`` in the command, without any ``--until``."""
        options = {key: value for key, value in self.options.items() if value != {} and key != "until"}
        assignments = (
            word for key, value in options.items() for word in ("--set", f"{key}={_inline(value)}")
        )
        return ["run", "--config", str(self.path), "--out", str(self.out), *assignments]

    def text_naming(self, tables: Mapping[str, Path | None]) -> str:
        """The file's text, with each of ``tables`` as that input. None gives the run its own way back."""
        if self.unwritten is None:
            text = read_text(self.path)
        else:
            plain = {
                name: case.model_dump(mode="json", exclude_defaults=True)
                for name, case in self._cases().items()
            }
            YAML().dump({"cases": plain} if self.name else plain[""], stream := io.StringIO())
            text = stream.getvalue()
        # In a modelled case, a relative path would name a file of the model's.
        relative = not self.case().synthetic
        for key, path in tables.items():
            value = (
                None if path is None else os.path.relpath(path, self.path.parent) if relative else str(path)
            )
            try:
                text = with_setting(
                    text, [*(["cases", self.name] if self.name else []), "inputs", key], value
                )
            except (YAMLError, ValueError):
                raise InputError(
                    f"{self.path}: its inputs are written in a way that cannot be added to, so nothing was "
                    "saved. Write each on a line of its own, as 'key: value', and save again."
                ) from None
        return text

    def write(self, text: str, named: Sequence[str] = ()) -> None:
        """Give the file this ``text``, in which the inputs ``named`` overrule those of the options."""
        if self.unwritten is not None or text != read_text(self.path):
            windows = self.path.exists() and b"\r\n" in self.path.read_bytes()
            replace_keeping(self.path, text.replace("\n", "\r\n" if windows else "\n").encode(), self.out)
        inputs = {key: value for key, value in self.options.get("inputs", {}).items() if key not in named}
        write_command(self.out, self.path, self.options | {"inputs": inputs})


def _inline(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)  # which is also YAML


def own_code(case: Case) -> list[str]:
    """The functions and commands of the user's that a run of the ``case`` would execute."""
    return [step.python or shlex.join(step.command) for step in case.time_processing.steps]


def with_setting(text: str, keys: Sequence[str], value: str | None) -> str:
    """YAML ``text`` with ``value`` under ``keys``, and with every comment and every other line as it was."""

    def nested(names: Sequence[str]) -> Any:
        return {names[0]: nested(names[1:])} if names else value

    reader = YAML(typ="safe", pure=True)
    node = reader.compose(text)
    for depth, key in enumerate(keys):
        entries = {str(name.value).lower(): (name, entry) for name, entry in node.value}
        if key.lower() not in entries:
            first = node.value[0][0].start_mark
            gap = ", " if node.flow_style else "\n" + " " * first.column
            changed = (
                f"{text[: first.index]}{key}: {_inline(nested(keys[depth + 1 :]))}{gap}{text[first.index :]}"
            )
            break
        name, node = entries[key.lower()]
        if not (isinstance(node, MappingNode) and node.value):
            start, end = node.start_mark.index, node.end_mark.index
            if start == end:  # an empty value is marked where the next key begins
                start = end = text.index(":", name.end_mark.index) + 1
            changed = f"{text[:start]}{' ' * (start == end)}{_inline(nested(keys[depth + 1 :]))}{text[end:]}"
            break
    else:
        raise ValueError("a section stands where a file should be named")
    # An alias, say, would carry the change to other places too.
    if reader.load(changed) != merged(reader.load(text), nested(keys)):
        raise ValueError("more than the one setting would change")
    return changed
