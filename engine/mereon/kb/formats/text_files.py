"""Reads a text file whatever its encoding and line ends, and gives its accents and spaces one spelling."""

import codecs
import contextlib
import os
import re
import unicodedata
from pathlib import Path

from mereon.language.origins import InputError, Origin

MAX_BYTES = 2**30
_XML_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["']([\w-]+)""")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
FIXED_SPACES = "\u00a0\u202f\u2007"


def tidy(text: str) -> str:
    """With composed accents, and plain spaces for non-breaking ones."""
    if text.isascii():
        return text
    for space in FIXED_SPACES:
        text = text.replace(space, " ")
    return unicodedata.normalize("NFC", text)


def marked_encoding(start: bytes) -> str | None:
    """The one that the first bytes show: by a byte order mark, or by the zeros of UTF-16."""
    if encoding := next((name for mark, name in _MARKS.items() if start.startswith(mark)), None):
        return encoding
    zeros = [not byte for byte in start[:4]]
    return "utf-16-be" if zeros == [True, False] * 2 else "utf-16-le" if zeros == [False, True] * 2 else None


def on_disk(path: Path) -> Path:
    """The path as the disk spells it, which may not be tidy."""
    if os.path.lexists(path) or path.parent == path:
        return path
    folder, name = on_disk(path.parent), tidy(path.name)
    with contextlib.suppress(OSError, ValueError):
        return next((one for one in folder.iterdir() if tidy(one.name) == name), folder / name)
    return path


def read_text(path: Path, name: str | None = None, cause: Origin | None = None) -> str:
    """Tidy, and with plain line ends. `cause` is the statement that names the file. Raises InputError."""
    name = name or str(path)
    try:
        with on_disk(path).open("rb") as file:
            data = bytearray()
            while os.fstat(file.fileno()).st_size <= MAX_BYTES >= len(data) and (block := file.read(2**22)):
                data += block
            if file.read(1):
                raise ValueError(f"it is larger than {MAX_BYTES // 2**20:,} MB")
    except (OSError, ValueError) as error:
        message = f"cannot read {name}: {getattr(error, 'strerror', None) or error}"
        if cause:
            raise InputError.at(cause, message, cause.text.find('"')) from None
        raise InputError(f"error: {message}") from None
    text = _decoded(data, name).replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    return tidy(text)


def _decoded(data: bytearray, file: str) -> str:
    """Editors often save XML as UTF-8 whatever it declares, and text in a code page is hardly ever valid as that."""
    encoding = marked_encoding(bytes(data[:4]))
    if not encoding and (declared := _XML_ENCODING.match(data)):
        for candidate in ("utf-8", declared[1].decode()):
            with contextlib.suppress(LookupError, ValueError):
                return data.decode(candidate)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        good = error.object[: error.start].decode(error.encoding, "replace").split("\n")
        line = good[-1] + error.object[error.start :].decode(error.encoding, "replace").split("\n")[0]
        raise InputError.at(
            Origin(file, len(good), line), "this is not UTF-8 text; save the file as UTF-8", len(good[-1])
        ) from None
