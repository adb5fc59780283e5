"""Keeps named subqueries, and puts those that a statement needs into its WITH clause."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from textwrap import indent

from mereon.backends.databases.protocol import Database, Row

_WORD = re.compile(r"\w+")


@dataclass(slots=True)
class _Entry:
    select: str | Callable[[], str | None]  # for a table that is stored: how to do without it, if one can
    needs: list[str]
    inline: bool = False
    stored: bool = False


class Script:
    """The named subqueries and temporary tables of one connection.

    A subquery is known by a plain name that stands for nothing else, so a query's text tells which ones it needs.
    """

    def __init__(self, database: Database, taken: Iterable[str]) -> None:
        """`taken` is text, such as users' SQL, whose words must keep their meaning."""
        self.database = database
        self.dialect = database.dialect
        self._entries: dict[str, _Entry] = {}
        self._names: dict[str, str] = {}
        self._taken = {word.lower() for text in taken for word in _WORD.findall(text)}

    def fresh(self, hint: str) -> str:
        plain = unicodedata.normalize("NFKD", hint).encode("ascii", "ignore").decode().lower()
        stem = "_".join(re.findall(r"[a-z0-9]+", plain))[:40]
        name = stem = f"t_{stem}" if stem[:1].isdigit() else stem
        number = 1
        while name in self._taken or "_" not in name:
            name, number = f"{stem}_{number}", number + 1
        self._taken.add(name)
        return name

    def define(self, hint: str, select: str, *, inline: bool = False, needs: Iterable[str] = ()) -> str:
        """The name of the subquery. `inline` suits one that only filters tables. `needs` adds users' tables."""
        if select not in self._names:
            self._names[select] = name = self.fresh(hint)
            self._entries[name] = _Entry(select, [*needs, *self._mentioned(select)], inline)
        return self._names[select]

    def alias(self, name: str, select: str) -> str:
        """Give a subquery the name that users' SQL has for it."""
        quoted = self.dialect.identifier(name)
        self._entries.setdefault(quoted, _Entry(select, self._mentioned(select), inline=True))
        return quoted

    def stored(self, name: str, otherwise: Callable[[], str | None]) -> None:
        """Note a temporary table that exists already."""
        self._entries[name] = _Entry(otherwise, [], stored=True)

    def keep(self, name: str, geometry: str | None = None) -> None:
        """Compute a subquery once for all later statements."""
        entry = self._entries[name]
        if not entry.stored and isinstance(entry.select, str):
            entry.stored = self.database.keep(name, self.statement(entry.select), geometry)

    def _mentioned(self, select: str) -> list[str]:
        return [word for word in dict.fromkeys(_WORD.findall(select)) if word in self._entries]

    def statement(self, select: str, *, alone: bool = False) -> str:
        """With the subqueries that it needs. If it is to run `alone`, that includes the temporary tables."""
        needed: set[str] = set()
        stack = self._mentioned(select)
        while stack:
            if (name := stack.pop()) not in needed and (alone or not self._entries[name].stored):
                needed.add(name)
                stack += self._entries[name].needs
        parts = []
        for name, entry in self._entries.items():
            if name in needed and (text := entry.select if isinstance(entry.select, str) else entry.select()):
                hint = self.dialect.INLINE if entry.inline and not entry.stored else ""
                parts.append(f"{name} AS {hint}(\n{text if _has_long_literal(text) else indent(text, '  ')}\n)")
        return "WITH " + ",\n".join(parts) + "\n" + select if parts else select

    def rows(self, select: str) -> list[Row]:
        return self.database.rows(self.statement(select))


def _has_long_literal(select: str) -> bool:
    """Whether a quoted text may run over a line break, so that indenting would change it."""
    return (
        "$" in select
        or "\\" in select
        or any(line.count(quote) % 2 for line in select.splitlines() for quote in "'\"`")
    )
