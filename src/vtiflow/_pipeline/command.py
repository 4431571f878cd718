"""How a run was asked for, which is kept in its folder so that the workbench can ask for it again."""

import json
import os
from pathlib import Path
from typing import Any

from vtiflow._runtime import atomic

_RECORD = Path("logs", "command.json")


def write_command(out: Path, config: Path | None, options: dict[str, Any]) -> None:
    """Record that the run in ``out`` has the case file ``config``, under the settings of its ``options``.

    The path is relative, so that a project's folder can be moved or copied whole.
    """
    relative = config and os.path.relpath(config.parent.resolve() / config.name, out.resolve())
    with atomic(out / _RECORD) as scratch:
        scratch.write_text(json.dumps({"config": relative, "options": options}, indent=2))


def read_command(out: Path) -> tuple[Path | None, dict[str, Any]]:
    """The case file and the options that were recorded in ``out``. A run may have neither."""
    if not (out / _RECORD).exists():
        return None, {}
    said = json.loads((out / _RECORD).read_text())
    return said["config"] and Path(os.path.normpath(out.resolve() / said["config"])), said["options"]
