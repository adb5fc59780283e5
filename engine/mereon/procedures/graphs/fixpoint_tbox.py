"""μALCQ concepts under a terminology, decided by the same game as schemas."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import NoReturn

from mereon.backends.domains import values
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.answers import UndecidedError
from mereon.language.definitions import acyclic, equation, inclusions
from mereon.language.syntax import printer
from mereon.language.trees import find, rewrite
from mereon.language.value_constraints import UnknownValue, ValueConstraint, said_of
from mereon.language.vocabulary import Vocabulary
from mereon.procedures.graphs.equation_system import TOP, AtomicFormula, EquationSystem, ModalFormula
from mereon.procedures.graphs.satisfiability import ModelNode, SatisfiabilityGame
from mereon.procedures.graphs.steps import EdgeType
from mereon.procedures.role_hierarchy import RoleHierarchy


def _beyond(what: str) -> NoReturn:
    raise UndecidedError(f"Mereon has no procedure for fixpoints together with {what}")


def _defined(feature: str) -> c.Concept:
    return c.Bracket(c.Defined(c.Chain(None, (), feature)))


class FixpointTBox:
    """The axioms as the `NodeTheory` of the satisfiability game. Each is added to a node only where it can matter.

    Raises UndecidedError for inverses, nominals, chains, and tests on values of more than one individual.
    """

    def __init__(self, statements: Sequence[s.Statement], vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._system = EquationSystem(self._role, self._atom)
        self._definitions = acyclic(pair for statement in statements if (pair := equation(statement)))
        self._inclusions: list[tuple[c.Role, c.Role]] = []
        self._transitive: list[c.Role] = []
        self._axioms: defaultdict[object, list[c.Concept]] = defaultdict(list)  # by what sets them off
        for statement in statements:
            self._add(statement)
        self._hierarchy = RoleHierarchy(self._inclusions, self._transitive)
        self._game = SatisfiabilityGame(self._system, self)

    def _add(self, statement: s.Statement) -> None:
        for below, above in inclusions(statement, self._definitions):
            self._include(below, above)
        match statement:
            case s.ValueFeature(name, _, True):
                self._include(c.Thing(), _defined(name))
            case s.FunctionalRole(name, ends, flag) | s.PlainRole(name, ends, flag):
                role = self._role(c.RoleName(name))
                self._axioms[role] += [ends[0], c.Only(role, ends[1])] if ends else []
                self._axioms[role] += [c.Counting("max", 1, ((role, c.Thing()),))] * isinstance(
                    statement, s.FunctionalRole
                )
                if flag and isinstance(statement, s.FunctionalRole):
                    self._include(ends[0] if ends else c.Thing(), c.Some(role, c.Thing()))
                elif flag:
                    self._transitive.append(role)
            case s.RoleInclusion(lower, upper):
                self._inclusions.append((self._role(lower), self._role(upper)))
            case s.RoleChain() | s.DisjointRoles() | s.Unsupported() | s.Declaration("literals"):
                _beyond("role chains, disjoint roles, or the axioms and values of OWL")

    def _include(self, below: c.Concept, above: c.Concept) -> None:
        match below:
            case c.Named(name) if name not in self._definitions:
                self._axioms[below].append(above)
            case c.Or(operands):
                for operand in operands:
                    self._include(operand, above)
            case c.And((c.Named(name) as first, *rest)) if name not in self._definitions:
                self._axioms[first].append(c.Or((c.Not(c.And((c.Thing(), *rest))), above)))
            case c.Some(role, _):
                self._axioms[self._role(role)].append(c.Or((c.Not(below), above)))
            case _:
                self._axioms[TOP].append(c.Or((c.Not(below), above)))

    def _role(self, tree: c.Role) -> c.Role:
        return tree if isinstance(tree, c.RoleName) else _beyond("inverse or defined roles")

    def _upward(self, roles: Iterable[c.Role]) -> EdgeType:
        return frozenset(upper for role in roles for upper in self._hierarchy.above(role))

    def _formula(self, concept: c.Concept, positive: bool = True) -> int:
        """A transitive role is any path along it."""

        def along(node: object) -> object:
            roles = (
                [role for role, _ in node.alternatives]
                if isinstance(node, c.Counting)
                else [node.role]
                if isinstance(node, c.Some | c.Only)
                else []
            )
            if not self._hierarchy.composite.intersection(map(self._role, roles)):
                return node
            if not isinstance(node, c.Some | c.Only):
                _beyond("counting on a transitive role")
            paths = self._hierarchy.travels_along(self._role(node.role))
            kind, name = "mu" if isinstance(node, c.Some) else "nu", "\0"
            join = c.Or if isinstance(node, c.Some) else c.And
            further = (
                c.Fixpoint(kind, name, type(node)(role, join((node.filler, c.Recursion(name))))) for role in paths
            )
            return join((node, *further))

        for counting in find(concept, c.Counting):  # a limit on several roles may need one successor for them all
            self._hierarchy.families.join(*(self._role(role) for role, _ in counting.alternatives))
        return self._system.concept(rewrite(concept, along) if self._transitive else concept, positive)

    def _atom(self, tree: c.Concept, positive: bool) -> int:
        if isinstance(tree, c.Named) and tree.name in self._definitions:
            return self._formula(self._definitions[tree.name], positive)
        if isinstance(tree, c.Bracket) and not isinstance(tree.formula, c.Defined):
            chains = find(tree, c.Chain)
            if find(tree, c.Image) or any(
                one.root or one.roles or self._vocabulary.types[one.feature] not in c.ORDERED_TYPES for one in chains
            ):
                _beyond("tests on regions, shapes, images, or the values of other individuals")
            has_values = [self._system.concept(_defined(chain.feature), positive) for chain in chains]
            return self._system.junction(
                positive, [*has_values, self._system.add(AtomicFormula(tree.formula, positive))]
            )
        if not isinstance(tree, c.Named) and tree not in map(_defined, self._vocabulary.types):
            _beyond(f"nominals, loops or chains: {printer.concept(tree)}")
        return self._system.add(AtomicFormula(tree, positive))

    def edge_types(self, roles: frozenset[c.Role]) -> Sequence[EdgeType]:
        """One successor serves several roles only where inclusions link them, or one limit counts them together."""
        families = self._hierarchy.families.groups(sorted(roles, key=str))
        subsets = (
            subset for family in families for size in range(len(family)) for subset in combinations(family, size + 1)
        )
        return list(dict.fromkeys(map(self._upward, subsets)))

    def consequences(self, formula: int) -> Iterable[int]:
        concepts = list(self._axioms[TOP]) if formula == TOP else []
        match self._system.formulas[formula]:
            case AtomicFormula(atom, True):
                concepts += self._axioms[atom]
            case ModalFormula(False, _, _, ((role, _),)):
                concepts += [axiom for upper in self._upward([role]) for axiom in self._axioms[upper]]
            case ModalFormula(False, _, _, alternatives):
                roles = self._upward(role for role, _ in alternatives)
                concepts += [c.Or((c.Only(role, c.Nothing()), axiom)) for role in roles for axiom in self._axioms[role]]
        return [*map(self._formula, concepts)]

    def _constraints(self, literals: Sequence[AtomicFormula]) -> list[ValueConstraint]:
        """The tests on values that the node has."""
        types = self._vocabulary.types
        given = {
            name: UnknownValue(at, kind)
            for at, (name, kind) in enumerate(types.items())
            if (_defined(name), True) in literals
        }
        tests = [
            (atom, positive, [one.feature for one in find(atom, c.Chain)])
            for atom, positive in literals
            if isinstance(atom, c.Formula)
        ]
        return [
            ValueConstraint(
                rewrite(test, lambda node: c.Variable(node.feature) if isinstance(node, c.Chain) else node),
                positive,
                {name: given[name] for name in names},
            )
            for test, positive, names in tests
            if given.keys() >= set(names)
        ]

    def allows(self, literals: Sequence[AtomicFormula]) -> bool:
        constraints = self._constraints(literals)
        return not constraints or values.solution(constraints, self._vocabulary) is not None

    def check(self, concepts: Iterable[c.Concept]) -> None:
        """Raises UndecidedError unless these and all axioms fit."""
        for concept in (*concepts, *(axiom for axioms in list(self._axioms.values()) for axiom in axioms)):
            self._formula(concept)

    def model(self, concept: c.Concept) -> dict[int, ModelNode] | None:
        return self._game.model(self._formula(concept))

    def lines(self, model: dict[int, ModelNode]) -> Iterator[str]:
        """As assertions, of which the first are about `example`."""
        nodes, names = [(next(iter(model)), 0)], {(next(iter(model)), 0): "example"}
        for node in nodes:
            literals, _, edges = model[node[0]]
            pins = values.solve(self._constraints(literals), self._vocabulary)
            concepts: list[c.Concept] = [
                atom for atom, positive in literals if positive and isinstance(atom, c.Named | c.Bracket)
            ]
            concepts += [
                c.Bracket(said_of(pin, c.Chain(None, (), list(self._vocabulary.types)[one.number])))
                for one, pin in pins.items()
            ]
            yield f"{names[node]} : {' and '.join(map(printer.concept, concepts)) or 'Thing'}"
            copies: Counter[int] = Counter()
            for edge_type, target in ((edge_type, target) for edge_type, target, times in edges for _ in range(times)):
                if (other := (target, copies[target])) not in names:
                    names[other] = f"_{len(names)}"
                    nodes.append(other)
                copies[target] += 1
                yield from (
                    f"({names[node]}, {names[other]}) : {printer.role(role)}" for role in sorted(edge_type, key=str)
                )
