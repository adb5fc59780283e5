"""Decodes a text file."""

import codecs
import contextlib
import re
from pathlib import Path

from mereon.logic.sources import InputError, Origin

_XML_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["']([\w-]+)""")
_BOMS = ((codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))


def decoded(data: bytes, file: str) -> str:
    encoding = next((name for mark, name in _BOMS if data.startswith(mark)), "utf-8-sig")
    if declared := _XML_ENCODING.match(data):
        with contextlib.suppress(LookupError):
            encoding = codecs.lookup(declared[1].decode()).name
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        good = error.object[: error.start].decode(error.encoding, "replace").split("\n")
        line = good[-1] + error.object[error.start :].decode(error.encoding, "replace").split("\n")[0]
        raise InputError.at(
            Origin(file, len(good), line), "this is not UTF-8 text; save the file as UTF-8", len(good[-1])
        ) from None


def read_text(path: Path) -> str:
    """Raises InputError."""
    try:
        return decoded(path.read_bytes(), str(path)).replace("\r\n", "\n").replace("\r", "\n")
    except OSError as error:
        raise InputError(f"error: cannot read {path}: {error.strerror}") from None
