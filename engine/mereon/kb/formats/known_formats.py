"""The list of file formats, and the choice of one for a file."""

from collections.abc import Callable
from pathlib import PurePath
from typing import TypeVar, cast

from mereon.kb.formats.delimited import CsvFormat
from mereon.kb.formats.documents.graph_formats import JsonFormat, XmlFormat, YamlFormat
from mereon.kb.formats.file_format import FileFormat, RuleFormat
from mereon.kb.formats.kb_files import KbFormat
from mereon.kb.formats.map_files import GeoJsonFormat, GeoPackageFormat, ShapefileFormat, ZippedShapefileFormat
from mereon.kb.formats.owl.owl_format import OwlFormat
from mereon.kb.formats.parquet import ParquetFormat

F = TypeVar("F", bound=FileFormat)
ASP, DATALOG = RuleFormat("ASP", ".lp"), RuleFormat("Datalog", ".dl")

FORMATS: list[FileFormat] = [
    OwlFormat(),
    KbFormat(),
    CsvFormat(),
    GeoJsonFormat(),
    ShapefileFormat(),
    ZippedShapefileFormat(),
    GeoPackageFormat(),
    ParquetFormat(),
    JsonFormat(),
    YamlFormat(),
    XmlFormat(),
    ASP,
    DATALOG,
]


def formats(kind: Callable[..., F]) -> list[F]:
    """Those that extend one class, such as `TableFormat`, in order."""
    return [cast(F, one) for one in FORMATS if isinstance(one, cast(type, kind))]  # `type[F]` admits no abstract class


def format_of(kind: Callable[..., F], path: str | PurePath, text: str | None = None) -> F | None:
    """The first of a kind that has the path's ending, or else the first that recognises the file's text."""
    ending, candidates = PurePath(path).suffix.lower(), formats(kind)
    by_text = (one for one in candidates if text is not None and one.recognises(text))
    return next((one for one in candidates if ending in one.endings), None) or next(by_text, None)
