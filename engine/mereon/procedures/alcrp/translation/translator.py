"""Turns the trees of the language into numbers: individuals into nodes, and concepts and roles into table entries."""

from collections.abc import Iterable, Sequence
from itertools import count
from typing import NamedTuple, assert_never

from mereon.language import concepts as c
from mereon.language.assertions import settled_difference
from mereon.language.statements import Assertion, Holds, Member, Statement
from mereon.language.trees import find
from mereon.language.vocabulary import LITERAL, Vocabulary
from mereon.procedures.alcrp.translation.brackets import Brackets
from mereon.procedures.alcrp.translation.closed_names import ClosedNames
from mereon.procedures.alcrp.translation.concept_table import ALONE, BOTTOM, TOP, TWICE, Atom, ConceptTable, Move
from mereon.procedures.alcrp.translation.defined_subroles import DefinedSubroles
from mereon.procedures.alcrp.translation.fixpoint_unfolding import FixpointUnfolding
from mereon.procedures.alcrp.translation.neighbour_counts import NeighbourCounts

ROOT = 1  # the node that carries what is said of no node in particular


class Claim(NamedTuple):
    """An assertion as the tableau reads it: the concept holds of the node and its partner, which may be `ALONE`."""

    node: int
    partner: int
    concept: int


class ConceptTranslator:
    """Enters concepts, roles and assertions into one concept table, and gives each individual a node.

    `a : A` becomes `Claim(a, ALONE, A)` and `(a, b) : inverse r` becomes `Claim(b, a, r)`, with numbers for the names.
    Of the statements it reads only what bears on the translation of all: closed names, and defined roles below others.
    """

    def __init__(self, vocabulary: Vocabulary, statements: Sequence[Statement] = ()) -> None:
        self.vocabulary = vocabulary
        self.table = ConceptTable()
        self.definitions: dict[str, int] = {}  # concept names that stand for their definition
        self.constants: dict[c.Geometry | c.Shape, int] = {}
        self.new_node = count(ROOT + 1).__next__
        self.nodes = {name: self.new_node() for name in vocabulary.individuals}
        self._brackets = Brackets(self)
        self._concepts: dict[c.Concept, int] = {}
        self._roles: dict[c.Role, int] = {}
        # The concept that tells individuals from the literals of OWL.
        self.individuality = self.table.negate(self.has_value(LITERAL)) if vocabulary.literal_roles else TOP
        self.closed = ClosedNames(self, statements)
        self.subroles = DefinedSubroles(self, statements)
        self.neighbours = NeighbourCounts(self)
        self._fixpoints = FixpointUnfolding(self)

    def node(self, subject: c.Subject) -> int:
        if subject.name not in self.nodes:
            self.nodes[subject.name] = self.new_node()
        return self.nodes[subject.name]

    def constant(self, geometry: c.Geometry | c.Shape) -> int:
        """A pseudo-node that holds a region, and is no individual."""
        if geometry not in self.constants:
            self.constants[geometry] = self.new_node()
        return self.constants[geometry]

    def has_value(self, feature: str) -> int:
        """The concept `[defined feature]`."""
        table, kind = self.table, self.vocabulary.types[feature]
        atom = table.atom("region" if kind == "region" else "value", feature)
        if atom not in table.agreements:
            table.agreements[atom] = TOP
            table.agreements[atom] = self.compared(feature, equal=True)
        return atom

    def compared(self, feature: str, *, equal: bool) -> int:
        """Of a pair of nodes: both have a value for the feature, and the values are equal, or are not."""
        formula = c.Comparison((c.Chain("this", (), feature), c.Chain("that", (), feature)), ("=",))
        return self._brackets.concept(formula, equal)

    def features_read(self, role: int, side: str) -> list[int]:
        """The features of `this`, or of `that`, without which a defined role does not hold."""
        chains = find(self.table.formulas.get(role), c.Chain)
        return [self.has_value(chain.feature) for chain in chains if chain.root == side and not chain.roles]

    @property
    def example_role(self) -> int:
        return self.table.atom("role", ("example",))

    def example(self, node: int, concepts: Iterable[int]) -> Claim:
        """Says that something has the concepts. It is a successor of the node, so a named individual can be it."""
        return Claim(
            node, ALONE, self.table.some(self.example_role, self.table.all_of([*concepts, self.individuality]))
        )

    def opaque(self, what: str, tree: object) -> int:
        """An atom for something that the programs have no rules for."""
        return self.table.atom("opaque", (what, tree))

    def claim(self, assertion: Assertion) -> Claim:
        if (differs := settled_difference(assertion, self.vocabulary.aliases)) is not None:
            return Claim(self.node(find(assertion, c.Individual)[0]), ALONE, TOP if differs else BOTTOM)
        if isinstance(assertion, Member):
            return self.placed(self.node(assertion.subject), ALONE, self.concept(assertion.concept))
        if isinstance(assertion, Holds):
            return self.placed(ROOT, ALONE, self._brackets.concept(assertion.formula))
        return self.placed(self.node(assertion.subject), self.node(assertion.target), self.role(assertion.role))

    def negated(self, claim: Claim) -> Claim:
        return Claim(claim.node, claim.partner, self.table.negate(claim.concept))

    def placed(self, node: int, partner: int, concept: int) -> Claim:
        """Carry out leading moves at once, so that different spellings of an assertion become one claim."""
        while True:
            match self.table.entries[concept]:
                case Move(("to", other), concept):
                    node, partner = other, ALONE
                case Move(("beside", other), concept):
                    partner = other
                case Move(("swap", _), concept):
                    node, partner = partner, node
                case Atom("inverse", _, True):
                    return Claim(partner, node, self.table.inverses[concept])
                case _:
                    return Claim(node, partner, concept)

    def concept(self, tree: c.Concept) -> int:
        if (number := self._concepts.get(tree)) is None:
            number = self._concepts[tree] = self._concept(tree)
        return number

    def _concept(self, tree: c.Concept) -> int:
        table = self.table
        match tree:
            case c.Thing():
                return TOP
            case c.Nothing():
                return BOTTOM
            case c.Named(name) if name in self.closed.names and ("concept", name) not in self.closed.stated:
                return BOTTOM
            case c.Named(name):
                return self.definitions[name] if name in self.definitions else table.atom("name", name)
            case c.Not():
                return table.negate(self.concept(tree.operand))
            case c.And() | c.Or():
                return (table.all_of if isinstance(tree, c.And) else table.any_of)([*map(self.concept, tree.operands)])
            case c.Some(role, c.Nominal(subject)) if table.is_plain(self.role(role)):
                return table.move(("beside", self.node(subject)), self.role(role))
            case c.Some():
                return self.some(tree.role, self.concept(tree.filler))
            case c.Loop():
                return table.move(TWICE, self.role(tree.role))
            case c.Only():
                return self._only(tree.role, self.concept(tree.filler))
            case c.Bracket():
                return self._brackets.concept(tree.formula)
            case c.Counting():
                return self._counting(tree)
            case c.Nominal():
                return table.atom("nominal", self.node(tree.subject))
            case c.Fixpoint():
                return self._fixpoints.concept(tree)
            case c.Recursion():
                raise TypeError("a variable is replaced with its fixpoint before it is translated")
            case c.Known():
                raise TypeError("`known` is worked out before a task reaches a procedure")
        assert_never(tree)

    def some(self, tree: c.Role, filler: int) -> int:
        """A role that a formula defines links individuals only. The axioms of a plain role say what it links."""
        table, role = self.table, self.role(tree)
        if self.individuality == TOP or table.is_plain(role):
            return table.some(role, filler)
        individual = table.first(self.individuality)
        return table.all_of([individual, table.some(role, table.all_of([individual, filler]))])

    def _only(self, tree: c.Role, filler: int) -> int:
        table, role = self.table, self.role(tree)
        if self.individuality == TOP or table.is_plain(role):
            return table.only(role, filler)
        return table.negate(self.some(tree, table.negate(filler)))

    def _counting(self, tree: c.Counting) -> int:
        table = self.table

        def at_least(number: int) -> int:
            if len(tree.alternatives) == 1 and number > 1:
                return self._at_least(number, *tree.alternatives[0])
            one = table.any_of([self.some(role, self.concept(filler)) for role, filler in tree.alternatives])
            if number < 2:
                return one if number else TOP
            what = "counting over alternatives"
            return table.all_of([one, self.opaque(what, c.Counting("min", number, tree.alternatives))])

        lower = TOP if tree.bound == "max" else at_least(tree.number)
        return table.all_of([lower, TOP if tree.bound == "min" else table.negate(at_least(tree.number + 1))])

    def _at_least(self, number: int, tree: c.Role, filler: c.Concept) -> int:
        """On a plain role successors are counted by arithmetic or with witnesses, unless more than the tree matters."""
        role, concept = self.role(tree), self.concept(filler)
        if (
            not self.table.is_plain(role)
            or self.subroles.defined_below(role)
            or self.closed.confines(role, concept)
            or bool(find(filler, c.Fixpoint))
        ):
            return self.neighbours.at_least(number, tree, filler)
        return self.table.at_least(number, role, concept)

    def role(self, tree: c.Role) -> int:
        if (number := self._roles.get(tree)) is None:
            number = self._roles[tree] = self._role(tree)
        return number

    def _role(self, tree: c.Role) -> int:
        match tree:
            case c.RoleName(name) if name in self.vocabulary.definitions:
                return self.role(self.vocabulary.definitions[name])
            case c.RoleName(name):
                return self._plain_role(name)
            case c.FormulaRole():
                self.table.formulas.setdefault(role := self._brackets.concept(tree.formula), tree.formula)
                return role
            case c.Inverse():
                return self.table.inverse(self.role(tree.role))
        return self.opaque("an edge label", tree)

    def _plain_role(self, name: str) -> int:
        table = self.table
        role = table.atom("feature" if name in self.vocabulary.features else "role", name)
        if self.individuality != TOP:
            end = table.negate(self.individuality) if name in self.vocabulary.literal_roles else self.individuality
            table.axioms[role] += [table.first(self.individuality), table.first(table.only(role, end))]
        return role
