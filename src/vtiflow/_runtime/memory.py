"""How a process that works through blocks of traces gets its memory."""

import ctypes
import platform

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3
"""The numbers by which the GNU C library knows these two settings."""
_LARGEST_REUSED, _MOST_KEPT = 32 << 20, 128 << 20
"""In bytes: the largest array whose memory is reused, and the most memory that is kept for reuse."""


def reuse_freed_memory() -> None:
    """Keep the memory of freed arrays for the next ones, where the C library allows it.

    Otherwise it goes back to the system after each block of traces, and is cleared again for the next.
    """
    if platform.libc_ver()[0] == "glibc":
        library = ctypes.CDLL(None)
        library.mallopt(_MMAP_THRESHOLD, _LARGEST_REUSED)
        library.mallopt(_TRIM_THRESHOLD, _MOST_KEPT)
