"""Reads a cell as a name, or as the type of the feature that it fills."""

import re
from fractions import Fraction
from pathlib import Path

from mereon.backends.domains import regions
from mereon.kb.formats.layers import Cell
from mereon.kb.formats.pictures import picture
from mereon.language import concepts as c
from mereon.language.syntax.lexer import normal_name

_NUMBER = re.compile(r"[-+]?([0-9]{1,1000}\.?[0-9]{0,1000}|\.[0-9]{1,1000})([eE][-+]?[0-9]{1,3})?")
GEOMETRIC = ("region", "shape")


def as_text(cell: Cell) -> str:
    """Each function here raises ValueError with the cause."""
    if isinstance(cell, bytes):
        raise ValueError("a geometry can fill only a region or a shape")
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def as_name(cell: Cell) -> str:
    return normal_name(as_text(cell))


def as_value(cell: Cell, kind: str, folder: Path) -> c.Term:
    """The path of an image is relative to the folder."""
    text = as_text(cell)
    if kind in ("string", "image"):
        return c.Text(text) if kind == "string" else picture(text, folder)
    if not _NUMBER.fullmatch(text.strip()):
        raise ValueError(f"`{text[:40]}` is not a number")
    value = Fraction(text.strip())
    if kind == "integer" and value.denominator != 1:
        raise ValueError(f"`{text[:40]}` is not an integer")
    return c.Number(value)


def as_geometry(cell: Cell, kind: str) -> tuple[c.Geometry | None, bool]:
    """A valid region or shape, or None for an empty geometry, and whether it had to be repaired."""
    import shapely

    geometry = c.Geometry(cell if isinstance(cell, bytes) else as_text(cell))
    shape = regions.read(geometry)
    if shape.is_empty:
        return None, False
    if kind == "region" and shape.geom_type not in regions.AREAS:
        raise ValueError(f"a region needs a polygon, not a {shape.geom_type}; points and lines are of the type `shape`")
    if shape.is_valid:
        return geometry, False
    if not regions.is_finite(shape):
        raise ValueError("the geometry has a coordinate that is not a finite number")
    repaired = shapely.make_valid(shape, method="structure", keep_collapsed=kind == "shape")
    return None if repaired.is_empty else c.Geometry(repaired.wkb), True
