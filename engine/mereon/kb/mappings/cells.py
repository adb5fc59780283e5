"""Reads a cell as a name, or as a value of the feature that it fills. A bad cell raises ValueError."""

from mereon.backends.domains import values
from mereon.backends.domains.concrete_domain import NO_PLACE_FOR_GEOMETRY, CellContext
from mereon.kb.formats.layers import Cell
from mereon.language import concepts as c
from mereon.language import value_types
from mereon.language.syntax.lexer import normal_name

GEOMETRIC = tuple(sorted(value_types.SHAPES.types))


def as_text(cell: Cell) -> str:
    """The cell as it is written. A whole number has no decimal point, even if the file stores it as a float."""
    if isinstance(cell, bytes):
        raise ValueError(NO_PLACE_FOR_GEOMETRY)
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def as_name(cell: Cell) -> str:
    """The cell as the name of an individual, or as a part of a name."""
    return normal_name(as_text(cell))


def as_value(cell: Cell, kind: str, context: CellContext) -> c.Term | None:
    """The value that the cell gives a feature of this type, as its concrete domain reads it. None if it gives none."""
    if cell is None:
        return None
    if not (domain := values.domain_of_type(kind)):
        raise ValueError(f"no concrete domain reads values of the type `{kind}`")
    if isinstance(cell, bytes):
        return domain.read_wkb(cell, kind, context)
    return domain.read_text(as_text(cell), kind, context)
