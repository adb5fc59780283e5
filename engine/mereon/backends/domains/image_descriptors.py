"""Measures the colour and the texture of an image file, and the distance between two such measurements.

Each file is measured once. This module needs the `images` extra, so it is imported only when two files are compared.
"""

import hashlib
import os
from functools import cache
from typing import Any

import numpy
from PIL import Image, ImageOps
from scipy.ndimage import binary_erosion, gaussian_filter
from skimage.color import rgb2lab
from skimage.feature import local_binary_pattern

from mereon.language.origins import InputError

_LONGEST = 1024  # pixels of a side, beyond which an image is scaled down
_SAMPLES = 20_000  # pixels that stand for its colours
_QUANTILES = (numpy.arange(32) + 0.5) / 32
_SCALES = (0.5, 1, 2)  # pixels, at which contrast is measured
_CONTRAST = 0.058  # its weight beside the patterns
_AXES = numpy.array([(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 1), (1, 1, -1), (1, -1, 1), (1, -1, -1)], dtype=float)


class ImageDescriptor:
    """What is measured of one image: its colours, its texture, and a hash of its pixels for `=`.

    Transparent pixels count only in the hash. Raises InputError if the file is no image.
    """

    def __init__(self, path: str) -> None:
        try:
            with Image.open(path, formats=("PNG", "JPEG")) as file:
                picture = ImageOps.exif_transpose(file)
                if picture.mode.startswith("I"):
                    picture = Image.fromarray((numpy.asarray(picture) >> 8).astype(numpy.uint8))
                picture = picture.convert("RGBA")
        except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
            raise InputError(f"error: cannot read the image {path}: {error}") from None
        self.digest = hashlib.sha256(repr(picture.size).encode() + picture.tobytes()).digest()
        picture.thumbnail((_LONGEST, _LONGEST))
        visible = numpy.asarray(picture)[..., 3] >= 128
        visible |= not visible.any()
        self.color = _color(numpy.asarray(picture)[..., :3][visible])
        self.texture = _texture(numpy.asarray(picture.convert("L")), visible)


def _color(pixels: Any) -> Any:
    """Quantiles of the pixels in CIELAB, along seven axes."""
    ordered = pixels[numpy.lexsort(pixels.T)]  # so that the sample does not depend on how the image is turned
    lab = rgb2lab(ordered[:: -(-len(ordered) // _SAMPLES)][None])[0]
    return numpy.quantile(lab @ (_AXES / numpy.linalg.norm(_AXES, axis=1)[:, None]).T, _QUANTILES, axis=0)


def _texture(grey: Any, visible: Any) -> Any:
    """Local binary patterns and local contrast, after Ojala, Pietikäinen and Mäenpää."""
    inner = binary_erosion(visible, numpy.ones((3, 3)))
    inner = inner if inner.any() else visible
    patterns = local_binary_pattern(grey, 8, 1, "uniform")[inner].astype(int)
    shares = numpy.bincount(patterns, minlength=10) / len(patterns)
    filled = numpy.where(visible, grey, grey[visible].mean())
    bands = (numpy.abs(gaussian_filter(filled, scale) - gaussian_filter(filled, 2 * scale))[inner] for scale in _SCALES)
    contrast = numpy.log1p([numpy.quantile(band, (0.25, 0.5, 0.75)) for band in bands])
    return numpy.concatenate([numpy.sqrt(shares / 2), _CONTRAST * contrast.ravel()])


@cache
def _describe(path: str, _stamp: tuple[int, int] | None) -> ImageDescriptor:
    return ImageDescriptor(path)


def describe(path: str) -> ImageDescriptor:
    status = os.stat(path) if os.path.isfile(path) else None
    return _describe(path, status and (status.st_mtime_ns, status.st_size))


def distance(predicate: str, one: str, other: str) -> float:
    """The sliced Wasserstein distance of the colours in units of ΔE, or the Euclidean distance of the textures."""
    first, second = describe(one), describe(other)
    if predicate == "same_color":
        return float(numpy.sqrt(3 * numpy.mean((first.color - second.color) ** 2)))
    return float(numpy.linalg.norm(first.texture - second.texture))
