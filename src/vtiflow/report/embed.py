"""Pictures embedded in the page as ``data:`` addresses, compressed to fit a limit on their size."""

import base64
import io
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from PIL import Image

from vtiflow._runtime import Array

_WIDEST = 2200
"""The greatest width of an embedded figure, in pixels."""
_SMALL_PNG = 120_000
"""A PNG file whose address has fewer characters than this is embedded as it is. Larger ones may become
JPEG."""
_BEST_QUALITY = 88
"""The JPEG quality that is tried first."""
_LOW_QUALITY = 60
"""Once the quality is down to this, a picture is made smaller instead of coarser."""


def _address(data: bytes, kind: str) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(data).decode()}"


def _jpeg(image: Image.Image, limit: float) -> str:
    """Give up quality first, and then pixels, until the address is at most ``limit`` characters."""
    quality = _BEST_QUALITY
    while True:
        image.save(stream := io.BytesIO(), "jpeg", quality=quality, subsampling=0)
        address = _address(stream.getvalue(), "jpeg")
        if len(address) <= limit or max(image.size) <= 16:
            return address
        if quality > _LOW_QUALITY:
            quality -= 14
        else:
            scale = 0.9 * np.sqrt(limit / len(address))
            image = image.resize((max(int(image.width * scale), 1), max(int(image.height * scale), 1)))


def embed_seismic(values: Array, clip: float, limit: float, most: tuple[int, int]) -> str:
    """``values[x, vertical]`` in grey, a positive peak black, on at most ``most`` pixels across and down."""
    grey = np.rint(127.5 - 127.5 * np.clip(np.nan_to_num(values.T) / clip, -1, 1))
    image = Image.fromarray(np.ascontiguousarray(grey, np.uint8))
    return _jpeg(image.resize((min(image.width, most[0]), min(image.height, most[1]))), limit)


def embed_colours(pixels: Array) -> str:
    """``pixels[x, vertical]``, each of red, green, blue and opacity, without loss."""
    Image.fromarray(np.ascontiguousarray(pixels.swapaxes(0, 1))).save(stream := io.BytesIO(), "png")
    return _address(stream.getvalue(), "png")


def embed_files(files: Iterable[str], limit: float) -> dict[str, str]:
    """An address for each PNG file, in ``limit`` characters in all. Large files get what small ones leave."""
    waiting = sorted({Path(file): file for file in files}.items(), key=lambda item: item[0].stat().st_size)
    addresses = {}
    for done, (path, file) in enumerate(waiting):
        share = limit / (len(waiting) - done)
        address = _address(path.read_bytes(), "png")
        if len(address) > min(share, _SMALL_PNG):
            with Image.open(path) as opened:
                image = opened.convert("RGB")
            image.thumbnail((_WIDEST, 3 * _WIDEST))
            address = min(address, _jpeg(image, share), key=len)
        addresses[file] = address
        limit -= len(address)
    return addresses
