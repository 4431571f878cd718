"""Text files, however an editor or a spreadsheet saved them."""

import re
import unicodedata
from pathlib import Path

from vtiflow._runtime import InputError, PathLike, warn
from vtiflow.io.limits import MAX_TEXT_BYTES

_ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252", "latin_1"]
"""A table of numbers has too few letters to tell other code pages from these."""
# Invisible marks and the DOS end-of-file byte go; typographic spaces and the minus sign become plain.
_PLAIN = str.maketrans("\u00a0\u2007\u2009\u202f\u3000\u2212\x0c", "     -\n", "\ufeff\u200b\u200e\u200f\x1a")
_PLAIN |= {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}  # full-width letters and digits


def file_size(path: PathLike) -> int:
    """The size of a file that can be read and is not empty."""
    try:
        with open(path, "rb") as stream:
            size = stream.seek(0, 2)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror or error}). Check the path.") from None
    if not size:
        raise InputError(f"{path}: the file is empty. Copy or export it again.")
    return size


def legible(name: str) -> str:
    """Return a file's ``name`` fit to print or draw."""
    return _decoded(name.encode("utf-8", "surrogateescape"))[0]


def read_text(path: PathLike) -> str:
    """Return the text at ``path`` with plain newlines. It may be UTF-8, UTF-16, UTF-32 or Windows-1252."""
    if (size := file_size(path)) > MAX_TEXT_BYTES:
        raise InputError(
            f"{path}: {size / 1e6:.0f} MB is past the limit of {MAX_TEXT_BYTES / 1e6:.0f} MB for a text "
            "file. Check that it is the right file, or thin it out."
        )
    text, encoding = _decoded(Path(path).read_bytes())
    text = re.sub(r"(?<!\0)\0(?!\0)", "", text.rstrip("\0"))  # fields of fixed width may end in one
    if not encoding or re.search(r"[\x00-\x08]", text):
        raise InputError(
            f"{path}: this is a workbook or another binary file, not text. Save the sheet as CSV, in UTF-8."
        )
    if not encoding.startswith("utf"):
        warn(f"{path} is not UTF-8, and was read as {encoding}. If names look wrong, save it as UTF-8.")
    return unicodedata.normalize("NFC", re.sub(r"\r+\n|\r", "\n", text).translate(_PLAIN))


def _decoded(data: bytes) -> tuple[str, str]:
    """The text and its encoding; both are empty if the bytes are not text."""
    from charset_normalizer import from_bytes  # slow to import, and most jobs read no text

    # Tables and logs are mostly digits and punctuation, which the usual threshold takes for garbled text.
    found = from_bytes(data, threshold=100.0, cp_isolation=_ENCODINGS, preemptive_behaviour=False)
    # Among digits, it would also take UTF-8's minus sign for three letters of Windows-1252.
    best = next((each for each in found if each.encoding == "utf_8" and each.multi_byte_usage), found.best())
    return ("", "") if best is None else (str(best), best.encoding)
