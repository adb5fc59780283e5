"""Facts and goals in the paper's query language, as the input of the calculus."""

from collections.abc import Iterable
from itertools import count
from typing import NamedTuple, cast

from mereon.backends.domains import values
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.answers import UndecidedError
from mereon.language.assertions import Constant, conjuncts, told
from mereon.language.definitions import between, rooted
from mereon.language.syntax import printer
from mereon.language.trees import find, individuals, rewrite, walk
from mereon.procedures.containment.visual_schema import THING, VisualSchema

_FIRST = 1_000_000  # of the numbers for concepts that are not atomic
_UNNAMED = 100_000_000  # and for nodes without a name


class OutsideLanguageError(UndecidedError):
    """The input is not in the languages of the paper. The text says what is not."""


class ValueTest(NamedTuple):
    """A test from a bracket, with its chains replaced by variables: `n` stands for the n-th of the features."""

    formula: c.Formula
    features: tuple[str, ...]


class ContainmentProblem:
    """Numbers nodes, concepts and tests, and collects the ASP facts that describe them.

    A concept is numbered anew for each fact, since it has its own variables there. Methods raise OutsideLanguageError
    for a concept that the calculus has no rule for.
    """

    def __init__(self, schema: VisualSchema) -> None:
        self.schema = schema
        self.lines: list[str] = []
        self.named: dict[str, int] = {}
        self.concepts: dict[int, c.Concept] = {}
        self.tests: dict[int, ValueTest] = {}
        self.tests_of: dict[int, list[int]] = {}
        self.parts: dict[int, list[int]] = {}
        self.thetas: dict[int, c.Formula] = {}  # of the goals
        self.assumed: list[tuple[int, tuple[int, ...]]] = []  # tests, with their owners
        self.edges: list[tuple[int, int, int]] = []  # the stated ones
        self.values: dict[tuple[int, str], Constant] = {}
        self.is_global = False  # whether it can reach individuals by name or by Θ
        self._next = count(_FIRST).__next__
        self._unnamed = count(_UNNAMED).__next__
        self._goals: dict[c.Concept, int] = {}

    def node(self, name: str | None = None) -> int:
        if name is not None and name in self.named:
            return self.named[name]
        node = self._unnamed() if name is None else self.named.setdefault(name, len(self.named) + 1)
        self.lines.append(f"node({node})." + f"unique({node})." * (name is not None))
        return node

    def state(self, pattern: Iterable[s.Assertion]) -> None:
        for assertion in (part for one in pattern for part in conjuncts(one)):
            if (
                (value := told(assertion))
                and isinstance(value.value, Constant)
                and self._tell(value.owner, value.feature, value.value)
            ):
                continue
            match assertion:
                case s.Related(subject, target, tree) if role := self.schema.role(tree):
                    self.edges.append(edge := (self.node(subject.name), role, self.node(target.name)))
                    self.lines.append(f"told{edge}.")
                case s.Related(subject, target, tree):
                    self.state([s.Holds(between(cast(c.FormulaRole, tree).formula, subject, target))])
                case s.Member(subject, concept):
                    self.assume(self.node(subject.name), concept)
                case s.Holds(formula):
                    self.assume(self.node(next(iter(individuals(formula)), None)), c.Bracket(formula))

    def _tell(self, owner: c.Subject, feature: str, value: Constant) -> bool:
        node = self.node(owner.name)
        if (
            not values.fits(value, self.schema.vocabulary.types[feature])
            or self.values.setdefault((node, feature), value) != value
        ):
            return False
        self.lines.append(f"told({node},{self.schema.has(feature)}).")
        return True

    def assume(self, node: int, concept: c.Concept) -> int:
        self.lines.append(f"told({node},{(number := self._concept(concept, node))}).")
        return number

    def goal(self, concept: c.Concept) -> int:
        if concept not in self._goals:
            self._goals[concept] = self._concept(concept, None)
        return self._goals[concept]

    def _new(self, concept: c.Concept) -> int:
        self.concepts[number := self._next()] = concept
        return number

    def _inner(self, concept: c.Concept, node: int | None) -> int:
        return self.goal(concept) if node is None else self._concept(concept, node)

    def _witness(self, concept: int, node: int | None) -> int | None:
        if node is not None:
            self.lines.append(f"witness({concept},{(node := self.node())}).")
        return node

    def _concept(self, concept: c.Concept, node: int | None) -> int:
        """`node` is where it is a fact, or None for a goal."""
        match concept:
            case c.Named(name) if name in self.schema.definitions:
                return self._inner(self.schema.definitions[name], node)
            case c.Named() | c.Thing() | c.Bracket(c.Defined(c.Chain(None, ()))):
                return self.schema.number(concept)
            case c.And(operands):
                self.parts[number := self._new(concept)] = [self._inner(operand, node) for operand in operands]
                self.lines += [f"part({number},{part})." for part in self.parts[number] or [THING]]
            case c.Nominal(c.Individual(name)):
                self.is_global = True
                self.lines.append(f"nominal({(number := self._new(concept))},{self.node(name)}).")
            case c.Some(tree, filler) if role := self.schema.role(tree):
                inner = self._inner(filler, self._witness(number := self._new(concept), node))
                self.lines.append(f"some({number},{role},{inner}).")
            case c.Some(c.FormulaRole(formula), filler):
                partner = self._witness(number := self._new(concept), node)
                self.lines.append(f"theta({number},{self._inner(filler, partner)}).")
                self._predicate(number, formula, node, partner)
                if node is None:
                    self.is_global, self.thetas[number] = True, formula
            case c.Bracket(formula):
                self._predicate(number := self._new(concept), rooted(formula, {None: "this"}), node, None)
            case _:
                raise OutsideLanguageError(f"the calculus has no rule for {printer.concept(concept)[:200]}")
        return number

    def _predicate(self, number: int, formula: c.Formula, node: int | None, partner: int | None) -> None:
        self.tests_of[number] = []
        is_theta = isinstance(self.concepts[number], c.Some)
        for part in conjoined(formula):
            chains: list[c.Chain] = []

            def variable(term: object, chains: list[c.Chain] = chains) -> object:
                if not isinstance(term, c.Chain):
                    return term
                chains.append(term)
                return c.Variable(str(len(chains) - 1))

            template = rewrite(part, variable)
            is_spatial = self._check(part, chains)
            self.tests[test := self._next()] = ValueTest(template, tuple(chain.feature for chain in chains))
            self.tests_of[number].append(test)
            self.lines.append(f"test({number},{test}).size({test},{len(chains)}).")
            owners = []
            for position, chain in enumerate(chains, 1):
                side, start = str(chain.root), partner if chain.root == "that" else node
                if isinstance(chain.root, c.Subject):
                    side, start, self.is_global = (
                        f"at({self.node(chain.root.name)})",
                        node and self.node(chain.root.name),
                        True,
                    )
                path, owner = self._path(chain.roles, chain.feature, start)
                rule = "D4" if is_theta else "D7" if is_spatial else "D3"
                self.lines.append(f'reads({number},"{rule}",{side},{path}).slot({test},{position},{side},{path}).')
                owners.append(owner or 0)
            self.assumed += [(test, tuple(owners))] * (node is not None)

    def _check(self, test: c.Formula, chains: list[c.Chain]) -> bool:
        """Whether it is spatial. RCC8 is not in the language, and only numbers and strings take compound tests."""
        types = self.schema.vocabulary.types
        kinds = {types[chain.feature] for chain in chains}
        has_constants = any(isinstance(node, c.Shape | c.Geometry | c.QuotedConstant) for node in walk(test))
        literal = test.operand if isinstance(test, c.Negation) else test
        if "region" in kinds or find(test, c.Topology):
            raise OutsideLanguageError("the calculus has no rule for tests on regions")
        is_simple = isinstance(literal, c.Defined) or (
            isinstance(literal, c.Comparison) and len(literal.operators) == 1
        )
        if (has_constants or not kinds.issubset(c.ORDERED_TYPES)) and not is_simple:
            raise OutsideLanguageError("the calculus has no rule for `or` except between tests on numbers or strings")
        return "shape" in kinds

    def _path(self, roles: tuple[c.Role, ...], feature: str, node: int | None) -> tuple[int, int | None]:
        """The concept that says that the chain has a value, and in a fact the node that owns it."""
        if not roles:
            number, owner = self.schema.has(feature), node
        elif role := self.schema.role(roles[0]):
            number = self._new(c.Bracket(c.Defined(c.Chain(None, roles, feature))))
            rest, owner = self._path(roles[1:], feature, self._witness(number, node))
            self.lines.append(f"some({number},{role},{rest}).")
        else:
            raise OutsideLanguageError("the calculus has no rule for a path along a role that a formula defines")
        self.lines.append(f"route({number}).")
        return number, owner


def conjoined(formula: c.Formula) -> list[c.Formula]:
    return (
        [part for one in formula.operands for part in conjoined(one)]
        if isinstance(formula, c.Conjunction)
        else [formula]
    )
