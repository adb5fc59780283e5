"""Finds the image files that statements and cells name."""

import os
from pathlib import Path
from typing import TypeVar

from mereon.kb.formats.text_files import on_disk
from mereon.language.concepts import Image
from mereon.language.origins import InputError, Located
from mereon.language.trees import rewrite

T = TypeVar("T")
_SIGNATURES = (b"\x89PNG", b"\xff\xd8\xff")


def picture(name: str, folder: Path) -> Image:
    """With an absolute path. Raises ValueError with the cause."""
    try:
        with open(path := os.path.realpath(on_disk(folder / name)), "rb") as file:
            start = file.read(4)
    except OSError as error:
        raise ValueError(f"cannot read the image {name}: {error.strerror}") from None
    if not start.startswith(_SIGNATURES):
        raise ValueError(f"{name} is neither PNG nor JPEG")
    return Image(path)


def with_pictures(entry: Located[T], folder: Path) -> Located[T]:
    if "image" not in entry.origin.text:
        return entry
    try:
        item = rewrite(entry.item, lambda node: picture(node.path, folder) if isinstance(node, Image) else node)
    except ValueError as error:
        raise InputError.at(entry.origin, str(error), entry.origin.text.find("image(")) from None
    return Located(item, entry.origin)
