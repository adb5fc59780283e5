"""Decides whether the facts of a knowledge base can bear on a subsumption test.

Suppose that the knowledge base has a model, and that the axioms alone have a model with an instance of some concept.
If nothing can reach from the one model into the other, then the two side by side are a model of the knowledge base.
So the concept is satisfiable with the facts exactly if it is without them, and we call it *local*.

    Camera and supplier some [rating = 4]     local
    supplier some {acme}                      not local, since it names an individual
    inside some Country                       not local, if a formula defines `inside`

One statement can reach everything, and then no concept is local. `Thing <= {a} or {b}` leaves no room for a second
model, and `a : older only Young` speaks of everyone who has an age, if a formula defines `older`.

The tables below list what is known to be harmless, so a new construct is not local until it is added to them.
"""

from collections.abc import Iterable
from functools import cached_property

from mereon.kb.knowledge import Knowledge
from mereon.kb.mappings.mapper import columns_of
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.trees import find, walk

# Parts of concepts that look no further than along the edges of plain roles.
_ALONG_EDGES = frozenset(
    [
        *(c.Thing, c.Nothing, c.Named, c.Not, c.And, c.Or, c.Some, c.Only, c.Counting, c.Loop, c.Bracket),
        *(c.Fixpoint, c.Recursion, c.RoleName, c.Inverse),
        *(c.Comparison, c.Topology, c.Defined, c.Negation, c.Conjunction, c.Disjunction, c.Quantified),
        *(c.Chain, c.Number, c.Text, c.Image, c.Bound, c.Variable, c.Arithmetic, c.Minus, c.Measure),
    ]
)
_GEOMETRIES = frozenset([c.Geometry, c.Shape])
_IN_FACTS = _ALONG_EDGES | _GEOMETRIES | {c.Nominal, c.Individual}
_IN_EXISTENTIAL_FACTS = _IN_FACTS | {c.FormulaRole}

# Axioms that hold in two models side by side if they hold in each, provided that their parts are local.
_AXIOMS = (
    *(s.Inclusion, s.Equivalence, s.View, s.ValueFeature, s.Threshold),
    *(s.RoleInclusion, s.RoleChain, s.DisjointRoles),
)
# Statements that say nothing about individuals. A role's definition counts wherever the role is used.
_WITHOUT_CLAIMS = (
    *(s.Import, s.Table, s.RoleDefinition, s.Description, s.Default, s.Prefer),
    *(s.Label, s.Schema, s.Graph, s.GraphFile),
)


class Locality:
    """Tells the local concepts of one knowledge base from the others, and gives the statements that bear on each.

    It reads the templates of mappings and not their rows, which stay in their database until a test needs them.
    """

    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge = knowledge
        declared = knowledge.data.declared
        self._definitions = declared.definitions
        # With a tolerance, two known geometries may be related in a way that clashes with a third.
        self._local_parts = _ALONG_EDGES if declared.tolerances else _ALONG_EDGES | _GEOMETRIES
        self._claims = [entry.item for entry in knowledge.document.statements if _makes_claims(entry.item)]
        self.axioms = tuple(one for one in self._claims if not isinstance(one, s.Facts | s.Mapping))

    @cached_property
    def facts(self) -> tuple[s.Facts, ...]:
        """The stated facts and the mapped rows. Raises UndecidedError if the rows are too many to fetch."""
        return tuple(entry.item for entry in self._knowledge.statements if isinstance(entry.item, s.Facts))

    @cached_property
    def has_local_concepts(self) -> bool:
        """Whether every statement stays true when a model of the axioms is put beside a model of all statements."""
        return all(map(self._stays_true, self._claims))

    def is_local(self, tree: object) -> bool:
        """Whether the axioms alone decide the tests that are made of these concepts and roles."""
        return self.has_local_concepts and self._consists_of(tree, self._local_parts)

    def with_definitions(self, tree: object) -> tuple[object, ...]:
        """The tree, followed by the definitions of the roles that it uses, directly or through other definitions."""
        trees, seen = [tree], set[str]()
        for one in trees if self._definitions else ():
            for name in _role_names(one):
                if name in self._definitions and name not in seen:
                    seen.add(name)
                    trees.append(self._definitions[name])
        return tuple(trees)

    def _consists_of(self, tree: object, allowed: frozenset[type]) -> bool:
        if self._definitions and any(map(columns_of, find(tree, c.RoleName))):
            tree = tree, *self._definitions.values()  # a cell may fill in the name of any defined role
        return all(type(node) in allowed for node in walk(self.with_definitions(tree)))

    def _stays_true(self, statement: s.Statement) -> bool:
        match statement:
            case s.Facts(pattern) | s.Mapping(_, pattern):
                return all(map(self._assertion_stays_true, pattern))
            case s.Declaration(kind):
                return kind in ("concepts", "aliases")  # but not `literals`: two models share their literals
            case s.PlainRole(name, ends) | s.FunctionalRole(name, ends):
                return self._consists_of((c.RoleName(name), ends), self._local_parts)
        return isinstance(statement, _AXIOMS) and self._consists_of(_fields(statement), self._local_parts)

    def _assertion_stays_true(self, assertion: s.Assertion) -> bool:
        if isinstance(assertion, s.Member):
            return self._keeps_truth(assertion.concept, True)
        return isinstance(assertion, s.Related | s.Holds) and self._consists_of(
            _fields(assertion), _IN_EXISTENTIAL_FACTS
        )

    def _keeps_truth(self, concept: c.Concept, truth: bool) -> bool:
        """Whether an individual of which the concept has this truth value keeps it when the second model is added.

        A role that a formula defines gains successors there. That does no harm where it only has to have some.
        """
        match concept, truth:
            case c.Not(operand), _:
                return self._keeps_truth(operand, not truth)
            case c.And(operands) | c.Or(operands), _:
                return all(self._keeps_truth(operand, truth) for operand in operands)
            case (c.Some(role, filler), True) | (c.Only(role, filler), False):
                return self._consists_of(role, _IN_EXISTENTIAL_FACTS) and self._keeps_truth(filler, truth)
            case c.Some(role, filler) | c.Only(role, filler), _:
                return self._consists_of(role, _IN_FACTS) and self._keeps_truth(filler, truth)
            case c.Bracket(), True:
                return self._consists_of(concept, _IN_EXISTENTIAL_FACTS)
        return self._consists_of(concept, _IN_FACTS)


def _makes_claims(statement: s.Statement) -> bool:
    return not isinstance(statement, _WITHOUT_CLAIMS) and not (isinstance(statement, s.Mapping) and statement.describes)


def _fields(node: s.Statement | s.Assertion) -> tuple[object, ...]:
    return tuple(getattr(node, field) for field in node.__struct_fields__)


def _role_names(tree: object) -> Iterable[str]:
    return (node.name for node in walk(tree) if isinstance(node, c.RoleName | s.PlainRole))
