"""Builds one SELECT from relations whose columns are labelled with keys. Equal keys join."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import NamedTuple

from mereon.backends.databases.dialect import Dialect
from mereon.language.concepts import Individual


class JoinOperand(NamedTuple):
    """A relation to be joined, with a key, such as a variable of the query, for each column that is used."""

    relation: str
    columns: tuple[tuple[Hashable, str], ...]
    lookup: str | None = None  # for one column that only filters: the relation to search, whose rows may repeat
    role: int = 0  # that it lists, if it does no more


class SqlJoin:
    """The tables and conditions of one SELECT. Indexing it with a key gives the SQL expression that is bound to it.

    An individual as a key is bound to its name.
    """

    def __init__(self, dialect: Dialect, parts: Iterable[JoinOperand] = ()) -> None:
        self.conditions: list[str] = []
        self._dialect = dialect
        self._tables: list[str] = []
        self._bound: dict[Hashable, str] = {}
        for part in sorted(parts, key=lambda part: (part.lookup is not None, part.lookup == "")):
            self.add(part)

    def __getitem__(self, key: Hashable) -> str:
        return self._dialect.text(key.name) if isinstance(key, Individual) else self._bound[key]

    def __contains__(self, key: Hashable) -> bool:
        return isinstance(key, Individual) or key in self._bound

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._bound)

    def add(self, part: JoinOperand) -> str:
        """Returns its alias. An empty `lookup` lets everything pass."""
        if part.lookup is not None and (key := part.columns[0][0]) in self:
            self.conditions += [f"{self[key]} IN (SELECT x FROM {part.lookup})"] * bool(part.lookup)
            return ""
        alias = f"t{len(self._tables) + 1}"
        self._tables.append(f"{part.relation} AS {alias}")
        for key, column in part.columns:
            if key in self:
                self.conditions.append(f"{alias}.{column} = {self[key]}")
            else:
                self._bound[key] = f"{alias}.{column}"
        return alias

    def select(self, columns: Mapping[str, str]) -> str:
        listed = ", ".join(f"{value} AS {name}" for name, value in (columns or {"one": "1"}).items())
        conditions = [condition for condition in self.conditions if condition != "TRUE"]
        where = "\nWHERE " + "\n  AND ".join(conditions) if conditions else ""
        return f"SELECT {listed}\nFROM {', '.join(self._tables) or '(SELECT 1 AS one) AS t0'}{where}"
