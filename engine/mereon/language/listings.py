"""The answer to a query on descriptions."""

from collections.abc import Sequence
from html import escape
from typing import Any


class Listing(list[dict[str, str]]):
    """The descriptions that a query returns, each as a dictionary with its `name` and its `concept`.

    `records` has the same as nested dictionaries, and `html` as nested tables.
    """

    records: list[dict[str, Any]]
    is_projected = False

    def html(self) -> str:
        """The records as nested tables."""
        return table(self.records)

    _repr_html_ = html


def headings(records: Sequence[dict[str, Any]]) -> list[str]:
    return list(dict.fromkeys(heading for record in records for heading in record))


def is_nested(cell: object) -> bool:
    return isinstance(cell, list) and isinstance(cell[0], dict)


def cell_text(cell: object) -> str:
    return ", ".join(cell) if isinstance(cell, list) else "" if cell is None else str(cell)


def _cell(cell: Any) -> str:
    return table(cell) if is_nested(cell) else escape(cell_text(cell))


def table(records: Sequence[dict[str, Any]]) -> str:
    columns = headings(records)
    rows = ([_cell(record.get(column)) for column in columns] for record in records)
    head = "".join(f"<th>{escape(column)}</th>" for column in columns)
    return f"<table><tr>{head}</tr>{''.join('<tr><td>' + '</td><td>'.join(row) + '</td></tr>' for row in rows)}</table>"
