"""Checks fixpoints, labels, schemas and the tasks about them."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import NoReturn, TypeVar

from mereon.kb.checks.sort_checks import check_pattern
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language import value_types
from mereon.language.origins import InputError, Located, Origin, suggestion
from mereon.language.trees import find, rewrite, signed, walk

T = TypeVar("T")
_ON_LABELS = {*value_types.EQUALITIES, *value_types.NUMBERS.predicates, *value_types.STRINGS.predicates}
_FOREIGN = (
    c.Named,
    c.Nominal,
    c.Bracket,
    c.Loop,
    c.Known,
    c.Measure,
    c.Inverse,
    c.Chain,
    c.Topology,
    c.Variable,
    c.Geometry,
    c.Shape,
    c.QuotedConstant,
)


def check_fixpoints(tree: object, origin: Origin) -> None:
    for fixpoint in find(tree, c.Fixpoint):
        name = fixpoint.variable
        own = rewrite(fixpoint.body, partial(_unless_rebinding, name))
        if (c.Recursion(name), False) in signed(own, True, c.Recursion):
            message = f"`{name}` stands under an odd number of negations, counting `max` and `exactly`"
            raise InputError.at(origin, message, name)


def _unless_rebinding(name: str, node: object) -> object:
    return c.Thing() if isinstance(node, c.Fixpoint) and node.variable == name else node


class GraphNames:
    """The labels, schemas and graphs of a knowledge base, by name.

    Raises InputError if a name is given twice or is missing, or if a schema speaks of more than edges and labels.
    """

    def __init__(self, statements: Sequence[Located[s.Statement]]) -> None:
        self.labels: dict[str, Located[s.Label]] = {}
        self.schemas: dict[str, Located[s.Schema]] = {}
        self.graphs: dict[str, Located[s.Graph | s.GraphFile]] = {}
        for entry in statements:
            if isinstance(item := entry.item, s.Label):
                _enter(self.labels, "label", item.name, Located(item, entry.origin))
            elif isinstance(item, s.Schema):
                _enter(self.schemas, "schema", item.name, Located(item, entry.origin))
            elif isinstance(item, s.Graph | s.GraphFile):
                _enter(self.graphs, "graph", item.name, Located(item, entry.origin))
        described: list[Located[s.Label | s.Schema]] = [*self.labels.values(), *self.schemas.values()]
        for checked in described:
            self._check(checked.item, checked.origin)

    def label(self, role: c.Role) -> c.Role:
        return self.label(self.labels[role.name].item.role) if isinstance(role, c.RoleName) else role

    def _check(self, statement: s.Label | s.Schema, origin: Origin) -> None:
        check_fixpoints(statement, origin)
        for node in walk(statement):
            match node:
                case c.RoleName(name):
                    self._check_label(name, origin)
                case c.Named(name) | c.Chain(feature=name):
                    raise InputError.at(
                        origin, f"`{name}` means nothing in a schema, which speaks of edges and of `self`", name
                    )
                case c.Comparison((_, c.Text(pattern)), ("matches",)):
                    check_pattern(pattern, origin)
                case _ if isinstance(node, _FOREIGN) or {*getattr(node, "operators", ())} - _ON_LABELS:
                    raise InputError.at(
                        origin, "a schema speaks only of edges, forwards, and of their labels as `self`"
                    )
        if isinstance(statement, s.Schema):
            nodes = {
                statement.root,
                *(end for edge in find(statement, s.SchemaEdge) for end in (edge.source, edge.target)),
            }
            for node in (one.node for one in find(statement, s.NodeConstraint) if one.node not in nodes):
                _unknown("node", node, nodes, origin)

    def _check_label(self, name: str, origin: Origin) -> None:
        seen: list[str] = []
        role: c.Role = c.RoleName(name)
        while isinstance(role, c.RoleName):
            if role.name not in self.labels:
                _unknown("label", role.name, self.labels, origin, f'; for the text write "{role.name}"')
            if role.name in seen:
                raise InputError.at(origin, f"the label `{role.name}` is defined by itself", name)
            seen.append(role.name)
            role = self.labels[role.name].item.role

    def check_task(self, task: t.Task, origin: Origin) -> None:
        for node in walk(task):
            if isinstance(node, t.Conforms) and node.graph not in self.graphs:
                _unknown("graph", node.graph, self.graphs, origin)
            names = [node.below, node.above] if isinstance(node, t.SchemaInclusion) else []
            for name in [node.schema] if isinstance(node, t.Conforms | t.SchemaConsistent) else names:
                if name not in self.schemas:
                    _unknown("schema", name, self.schemas, origin)


def _enter(known: dict[str, Located[T]], kind: str, name: str, entry: Located[T]) -> None:
    if (first := known.setdefault(name, entry)) is not entry:
        raise InputError.at(entry.origin, f"there is already a {kind} `{name}`, at {first.origin}", name)


def _unknown(kind: str, name: str, known: Iterable[str], origin: Origin, advice: str = "") -> NoReturn:
    raise InputError.at(origin, f"there is no {kind} `{name}`{suggestion(name, known) or advice}", name)
