"""Lays an answer out as a table, with the geometry of its individuals."""

from typing import Any

from mereon.backends.domains import regions
from mereon.kb.checks import statement_checks
from mereon.kb.formats import coordinates
from mereon.kb.knowledge import Knowledge
from mereon.kb.mappings.cells import GEOMETRIC
from mereon.language import tasks as t
from mereon.language.answers import AnswerTable, UndecidedError
from mereon.language.concepts import Geometry
from mereon.language.conflict_lists import ConflictList
from mereon.language.trees import variables


def columns(task: t.Task) -> tuple[str, ...]:
    """Empty for a task whose answer is no table."""
    match task:
        case t.Instances():
            return ("name",)
        case t.Select(selected):
            return tuple(variable.name for variable in selected)
        case t.Consequence():
            return variables(task.pattern)
        case t.Conflicts():
            return ("conflict", "name", "assertions", "axioms")
    return ()


def _conflict_rows(conflicts: ConflictList) -> list[tuple[int, str, str, str]]:
    """A row for each individual of each conflict. The conflicts are numbered from 1."""
    return [
        (number, name, "; ".join(map(str, conflict.assertions)), "; ".join(map(str, conflict.axioms)))
        for number, conflict in enumerate(conflicts.details, 1)
        for name in conflict.names or [""]
    ]


def tabulate(knowledge: Knowledge, task: t.Task, answer: Any, *, shapes: bool, wgs84: bool) -> AnswerTable:
    """A row's geometry is the first that one of its individuals has, by the order in which features are declared."""
    rows = [(name,) for name in answer] if isinstance(task, t.Instances) else answer
    valued = [variable.name for variable in statement_checks.value_variables(task)]
    if isinstance(answer, ConflictList):
        rows, valued = _conflict_rows(answer), [column for column in columns(task) if column != "name"]
    names, found = list(columns(task)), dict[int, bytes]()
    features = [name for name, kind in knowledge.data.declared.types.items() if kind in GEOMETRIC] if shapes else []
    for at in (at for at, name in enumerate(names) if name not in valued):
        for feature in features:
            missing = {number: row[at] for number, row in enumerate(rows) if number not in found}
            stated = knowledge.data.values(feature, set(missing.values()))
            found |= {
                n: regions.read(one).wkb for n, name in missing.items() if isinstance(one := stated.get(name), Geometry)
            }
    geometries, crs = [found.get(number) for number in range(len(rows) * shapes)], knowledge.document.crs
    if wgs84 and found and crs not in (None, coordinates.WGS84):
        try:
            geometries, crs = coordinates.reprojected(geometries, str(crs), coordinates.WGS84), coordinates.WGS84
        except ValueError as error:
            raise UndecidedError(str(error)) from None
    return AnswerTable(names, rows, geometries, crs)
