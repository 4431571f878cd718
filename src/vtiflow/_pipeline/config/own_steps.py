"""The user's own steps, as a case file gives them."""

import difflib
import os
import re
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, JsonValue, create_model, field_validator, model_validator

from vtiflow._runtime import InputError, Settings, modules_beside
from vtiflow.processing.flow import STEPS

# `with` is a word of Python's, so no class body can name the field.
_Keywords: Any = create_model(
    "Keywords",
    __base__=Settings,
    **{"with": (dict[str, JsonValue], Field({}, description="The function's further arguments, by name."))},
)  # type: ignore[call-overload]


class _Placed(Settings):
    after: Literal[("start", *STEPS, "end")]  # type: ignore[valid-type]
    """The built-in step that it follows, or `start` or `end`."""
    python: str | None = None
    """`FILE.py:FUNCTION`. It takes a record's `traces, headers, interval_s`, and returns the traces."""


class OwnStepSettings(_Keywords, _Placed):
    """A step of your own. A case that has one runs that code."""

    command: tuple[str, ...] = ()
    """A program and its arguments, which reads a record as SU traces and writes it back. No shell is used."""
    name: str | None = Field(None, pattern=r"^[A-Za-z][A-Za-z0-9_]*$", max_length=40)
    """What the report and `vtiflow export` call it. By default the function's or the program's name."""
    folder: str = ""
    """Where its paths start, and where a command runs. By default the folder of the case file."""

    @field_validator("after", mode="before")
    @classmethod
    def _is_a_step(cls, value: Any) -> str:
        names = ("start", *STEPS, "end")
        if (name := re.sub(r"[\s-]+", "_", str(value).strip().lower())) in names:
            return name
        close = "".join(f"Did you mean {each}? " for each in difflib.get_close_matches(name, names, 1))
        raise ValueError(f"no step has that name. {close}They are {', '.join(names)}")

    @field_validator("command", mode="before")
    @classmethod
    def _words(cls, value: Any) -> Any:
        if isinstance(value, str):
            raise ValueError("no shell is used, so give the words as a list, as in [sugain, agc=1]")
        return (
            [str(word) if type(word) in (int, float) else word for word in value]
            if isinstance(value, list)
            else value
        )

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        if bool(self.python) == bool(self.command):
            raise ValueError("each step needs either python or command, and not both")
        if self.python and not re.fullmatch(r".+:[^\W\d]\w*", self.python):
            raise ValueError(f"write python as FILE.py:FUNCTION, and not as {self.python}")
        if self.command and getattr(self, "with"):
            raise ValueError("a command takes no 'with'. Add its arguments to its list")
        return self

    def located(self, folder: Path) -> Self:
        """The same step with an absolute ``folder``, in which its function's file must be found."""
        step = self.model_copy(update={"folder": str((folder / Path(self.folder).expanduser()).resolve())})
        if not Path(step.folder).is_dir():
            raise InputError(f"{step.folder}: no such folder. Check time_processing.steps.folder.")
        if self.python and not (path := Path(step.folder, self.python.rpartition(":")[0])).is_file():
            raise InputError(f"{path}: no such file. Check the path in time_processing.steps.")
        return step

    def files(self) -> list[str]:
        """The files that it names, and the modules beside them that they import. Editing one reruns it."""
        words = [
            (self.python or "").rpartition(":")[0],
            *self.command,
            *map(str, getattr(self, "with").values()),
        ]
        named = (Path(self.folder, part) for word in words for part in {word, word.partition("=")[2]})
        found = [path for path in named if os.path.isfile(path)]
        return sorted({str(each) for path in found for each in modules_beside(path)})

    def title(self) -> str:
        """Its ``name``, or else one that is made from its function or its program."""
        word = self.python.rpartition(":")[2] if self.python else Path(self.command[0]).stem
        return self.name or re.sub(r"\W+", "_", word, flags=re.ASCII).strip("_") or "step"
