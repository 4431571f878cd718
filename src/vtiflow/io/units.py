"""Units as files spell them."""

import re
import unicodedata

FOOT = 0.3048
LENGTH = {"metres": 1.0, "feet": FOOT}
"""The length in metres of each of the ``Units``."""

_SPELLINGS = {
    "length": {
        1.0: "m metre metres meter meters",
        FOOT: "ft f feet foot",
        1200 / 3937: "ftus usft",
        1000.0: "km",
    },
    "time": {
        1.0: "s sec secs second seconds",
        1e-3: "ms msec msecs millisec millisecond milliseconds",
    },
    "velocity": {
        1.0: "ms msec mps ms1 mpers",
        FOOT: "fts fs ftsec fps ftps fts1 ftpers feetsec",
        1000.0: "kms kmsec kms1",
    },
    "slowness": {
        1e-6: "usm usecm uspm usmeter usmetre microsecm",
        1e-6 / FOOT: "usf usft usecf usecft uspf uspft usfeet usfoot microsecft",
    },
    "angle": {1.0: "deg dega degs degree degrees", 57.29577951308232: "rad radians"},
}
UNITS = {
    quantity: {word: factor for factor, words in factors.items() for word in words.split()}
    for quantity, factors in _SPELLINGS.items()
}
"""By quantity, each squashed spelling's size in SI units (angles in degrees)."""


def squash(text: str) -> str:
    """Only the letters and digits, in lower case: "TWT (ms)" and "twt_ms" become the same."""
    plain = unicodedata.normalize("NFKC", text).casefold().replace("μ", "u")
    return re.sub(r"[\W_]", "", plain)


def unit_in(text: str) -> float | None:
    """The size in metres of the foot or the metre that a surveyor's header names, if it names one."""
    if re.search(r"(?i)FEET|FOOT|\bFT\b|FTUS|USFT", text):
        return UNITS["length"]["usft"] if re.search(r"(?i)AMERICAN|SURVEY|\bU\.?S|FTUS", text) else FOOT
    return 1.0 if re.search(r"(?i)(?<![A-Z])MET(ER|RE|RIC)|^M$|\(M\)", text) else None
