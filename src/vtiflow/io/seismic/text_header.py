"""What SEG-Y's binary fields cannot say, as vtiflow writes it in the text header and reads it back."""

import re

ON_DATUM = "STATICS ARE APPLIED: SOURCES AND RECEIVERS ARE ON THE DATUM"
MAP_IN_FEET = "MAP COORDINATES ARE IN FEET OF 0.3048 M"
NO_SYSTEM = "THAT OF THE INPUT, WHICH DID NOT NAME IT"
_OURS = "WRITTEN BY VTIFLOW"
_SYSTEM = re.compile(r"\bEPSG\W*\d{4,}|\bUTM\W*(ZONE\W*)?\d|\b(PROJECTION|COORDINATE SYSTEM|CRS)\s*[:=]\s*\w")


def is_ours(text: str) -> bool:
    """Whether vtiflow wrote the file that has this text header."""
    return _OURS in text


def written_datum(text: str) -> float | None:
    """The datum's elevation in metres, if vtiflow wrote this text header."""
    found = re.search(r"DATUM: (-?[\d.]+(?:e[-+]\d+)?) M", text)
    return float(found[1]) if is_ours(text) and found else None


def stated_datum(text: str) -> float | None:
    """The elevation in metres to which vtiflow brought prestack traces, if their header ``text`` says so."""
    # Enhanced gathers have always been on the datum, though their header has not always said so.
    return written_datum(text) if ON_DATUM in text or "CRS-ENHANCED GATHERS" in text else None


def stated_system(text: str) -> str:
    """The lines of a text header that name its coordinate system; empty if none does."""
    if is_ours(text):
        found = re.search(r"COORDINATE SYSTEM: (.*?)C[ \d]\d MAP COORDINATES", text)
        lines = re.split(r"C[ \d]\d   ", found[1]) if found else []
        return " ".join(map(str.strip, lines)).replace(NO_SYSTEM, "")
    cards = (" ".join(re.sub(r"^C\s?\d*", "", text[at : at + 80]).split()) for at in range(0, len(text), 80))
    return "; ".join(card for card in cards if _SYSTEM.search(card.upper()))


def written_flow(text: str) -> tuple[str, ...]:
    """The steps that made the file, if vtiflow wrote this text header."""
    cards = " ".join(text[at + 4 : at + 80].strip() for at in range(0, len(text), 80))
    found = re.search(r"FLOW:(.*)SEG Y REV1", cards) if is_ours(text) else None
    return tuple(step.strip() for step in re.split(r" \d+\. ", found[1])[1:]) if found else ()
