"""Velocity picks that are not a table: HANDVEL, VFUNC or VELF cards, ``CDP=`` lines, SU parameters."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from vtiflow._runtime import InputError, PathLike, several
from vtiflow.io.tables.numbers import is_number

_CARD = re.compile(
    r"(?im)^[^\w\n]*(?:HANDVEL|VFUNC)[^\w\n]+"
    r"(?:C[DM]P[^\w\n]*|(?=[A-Z_./-]*\d)(?P<line>[\d-]*[A-Z][\w./-]*)[^\w\n]+)?(?P<numbers>\d.*)"
)


class Pick(NamedTuple):
    """A pick's values, as they are written."""

    number: int
    """Of its line in the file."""
    cdp: str
    time: str
    velocity: str
    line: str = ""
    """The seismic line, where the pick's card names one."""


def card_picks(path: PathLike, text: str) -> list[Pick] | None:
    """The picks of a file in one of these forms; None if it is in none."""
    bare = re.sub(r"(?m)^[ \t]*[#!].*", "", text)
    if re.search(r"(?im)^[ \t]*VELF[\s\d]", bare):
        return list(_velf_cards(path, bare))
    if _CARD.search(bare):
        return list(_cards(path, bare))
    if re.search(r"(?i)\bvnmo\s*=\s*[\d.]", bare):
        return list(_su_parameters(path, bare))
    if re.search(r"(?i)\bTIME\s*=.*\bVEL\w*\s*=\s*[\d.]", bare):
        return list(_keywords(path, bare))
    return None


def _words(line: str) -> list[str]:
    """A line's values. A comma is a decimal mark only where other marks part the values."""
    bare = line.strip(" \t*,")
    marks = r"[\s;]+|,(?=.*,)|,\s" if re.search(r"(?<!,)[\s;]", bare) else r"[\s,]+"
    return [word for word in re.split(marks, bare) if word]


def _cards(path: PathLike, text: str) -> Iterator[Pick]:
    """``HANDVEL cdp`` or ``VFUNC [line] cdp``, then time and velocity pairs on any number of lines."""
    functions: list[tuple[int, list[str], list[tuple[int, list[str]]]]] = []
    names: dict[int, str] = {}
    for number, line in enumerate(text.split("\n"), 1):
        if card := _CARD.match(line):
            functions.append((number, re.findall(r"-?\d+(?:\.\d*)?", card["numbers"]), []))
            names[number] = card["line"] or ""
        elif functions and any(map(is_number, (words := _words(line))[:2])) and not line.startswith("*"):
            functions[-1][2].append((number, words))
        elif functions and re.match(r"(?i)\W*(HANDVEL|VFUNC)\W*$|\s*\w?\d\S*\s+\w?\d", line):
            raise _stray(path, number, line)
    # Two numbers on every card, of which the first recurs, are a line and a CDP on it.
    places = [place for _, place, _ in functions]
    lined = all(len(place) == 2 for place in places) and len({place[0] for place in places}) < len(places)
    for card_number, place, rows in functions:
        for number, words in rows or ([] if lined else [(card_number, place[1:])]):
            if len(words) % 2:
                raise InputError(
                    f"{path}, line {number}: times and velocities do not pair up. Correct the line."
                )
            for time, velocity in zip(words[::2], words[1::2], strict=True):
                yield Pick(number, place[lined], time, velocity, place[0] if lined else names[card_number])


def _velf_cards(path: PathLike, text: str) -> Iterator[Pick]:
    """``SPNT cdp`` opens a function, and each ``VELF [cdp]`` adds time and velocity pairs to it.

    From column 21 the values have five columns each, so that those of five digits touch.
    """
    cdp, name, opened = None, "", False
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        kind, words = line[:4].upper(), _words(line[4:72] if len(line) == 80 else line[4:])
        if kind == "LINE":
            name = line[4:].strip()
        elif kind == "SPNT":
            cdp, opened = next(iter(words), None), True
        elif kind == "VELF":
            if re.search(r"(?<![\d.])\d{6}", line[20:70]):
                words = " ".join([line[4:20], *(line[at : at + 5] for at in range(20, 70, 5))]).split()
            own, words = (words[0], words[1:]) if len(words) % 2 else (cdp, words)
            if not own or (opened and own != cdp):
                raise InputError(
                    f"{path}, line {number}: VELF cards hold the CDP of the SPNT card before them, or none, "
                    "and then pairs of time and velocity. Correct this one."
                )
            cdp = own
            for time, velocity in zip(words[::2], words[1::2], strict=True):
                if (time + velocity).strip("0."):  # zeros fill a card out
                    yield Pick(number, own, time, velocity, name)
        elif cdp and len(words) > 1 and all(map(is_number, words)) and re.match(r"V|\d", kind):
            raise _stray(path, number, line)


def _stray(path: PathLike, number: int, line: str) -> InputError:
    return InputError(
        f"{path}, line {number}: {line.strip()[:40]!r} is neither a whole card nor a row of picks. Correct "
        "it, or put # before it."
    )


def _keywords(path: PathLike, text: str) -> Iterator[Pick]:
    """``CDP=`` opens a function, and each ``TIME= VEL=`` adds a pick to it."""
    cdp, name = None, ""
    for number, line in enumerate(text.split("\n"), 1):
        found = {
            key[:3].upper(): value.rstrip(",;") for key, value in re.findall(r"(\w+)\s*=\s*([^\s=]+)", line)
        }
        cdp = found.get("CDP") or found.get("CMP") or cdp
        name = found.get("LIN", name)
        if "TIM" in found or "VEL" in found:
            if not (cdp and "TIM" in found and "VEL" in found):
                raise InputError(
                    f"{path}, line {number}: a pick needs TIME= and VEL=, after a CDP=. Correct it."
                )
            yield Pick(number, cdp, found["TIM"], found["VEL"], name)


def _su_parameters(path: PathLike, text: str) -> Iterator[Pick]:
    """``cdp=`` lists the functions, and each has a ``tnmo=`` and a ``vnmo=`` list."""
    lists: dict[str, list[tuple[int, list[str]]]] = {"cdp": [], "tnmo": [], "vnmo": []}
    line, at = 1, 0
    for found in re.finditer(
        r"(?i)\b(cdp|tnmo|vnmo)\s*=\s*((?:[^\s,\\]+\s*\\?\s*,[\s\\]*(?=[\d.]))*[^\s,\\]+)", text
    ):
        line, at = line + text.count("\n", at, found.start()), found.start()
        lists[found[1].lower()].append((line, re.findall(r"[^\s,\\]+", found[2])))
    cdps = [cdp for _, values in lists["cdp"] for cdp in values] or ["0"]
    if not len(cdps) == len(lists["tnmo"]) == len(lists["vnmo"]):
        raise InputError(
            f"{path} has {several(len(cdps), 'CDP')}, {several(len(lists['tnmo']), 'tnmo= list')} and "
            f"{several(len(lists['vnmo']), 'vnmo= list')}. Give one of each for every CDP."
        )
    for cdp, (_, times), (line, velocities) in zip(cdps, lists["tnmo"], lists["vnmo"], strict=True):
        if len(times) != len(velocities):
            raise InputError(f"{path}, line {line}: tnmo= and vnmo= differ in length. Pair them up.")
        yield from (Pick(line, cdp, *pair) for pair in zip(times, velocities, strict=True))
