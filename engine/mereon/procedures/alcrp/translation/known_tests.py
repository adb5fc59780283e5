"""Works out the tests whose values are all stated, and writes their outcomes as the input of `joins.lp`.

Suppose that the nodes 2 and 3 have the sizes 10 and 50, that 7 is the test `size < 40`, and that 9 is the role
`[this.size < that.size]`. Then the programs are told, among other things:

    passes(2,7). fails(3,7).    true_pair(2,9,3).

The pairs of a role come from one indexed join. An individual without a stated value takes no part in either.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple, cast

from mereon.backends.domains import known_pairs
from mereon.backends.domains.values import evaluate
from mereon.language import concepts as c
from mereon.language.answers import UndecidedError
from mereon.language.assertions import Constant
from mereon.language.definitions import rooted
from mereon.language.trees import find, rewrite
from mereon.procedures.alcrp.translation.concept_table import (
    SWAP,
    Atom,
    Counted,
    Junction,
    Move,
    Restriction,
    ValueCheck,
)
from mereon.procedures.alcrp.translation.join_targets import Targets
from mereon.procedures.alcrp.translation.told_facts import ToldFacts
from mereon.procedures.alcrp.translation.translator import Claim, ConceptTranslator

Pairs = Sequence[tuple[int, int]]
GEOMETRIC = ("region", "shape")
_MANY = 20  # nodes
_MOST_TABULATED = 200  # tests. There are more only where each individual has its own, which is then evaluated alone


class JoinedRole(NamedTuple):
    """A role whose formula reads features of its two ends and nothing else. Features are given by name."""

    formula: c.Formula
    this: tuple[str, ...]
    that: tuple[str, ...]


class KnownTests:
    """The outcomes of tests on the stated values of one tableau. Each is computed when first needed, and then kept.

    A value is *given* if it is stated as a constant. A shape that is stated as a formula is not, since only a solver
    can test it. `private` has the numbers of the concepts that the facts brought into the table.
    """

    def __init__(self, translator: ConceptTranslator, facts: ToldFacts, private: range) -> None:
        self.given: defaultdict[str, dict[int, Constant]] = defaultdict(dict)  # by feature and node
        self.pinned: list[int] = []  # the nodes that have a shape stated as a formula
        for (node, feature), value in facts.values.items():
            if isinstance(value, c.Shape):
                self.pinned.append(node)
            else:
                self.given[feature][node] = value
        self._translator, self._table = translator, translator.table
        self._private = private
        self._pairs: dict[int, Pairs | None] = {}
        self._pairs_into: dict[tuple[int, frozenset[int]], Pairs | None] = {}
        self._outcomes: dict[ValueCheck, dict[int, bool | None]] = {}

    def join(self, role: int) -> JoinedRole | None:
        """How the role reads its ends, or None if no join can list its pairs."""
        entry = self._table.entries[role]
        if isinstance(entry, Move) and entry.where == SWAP and (other := self.join(entry.inner)):
            return JoinedRole(rooted(other.formula, {"this": "that", "that": "this"}), other.that, other.this)
        if not isinstance(entry, Junction) or (formula := self._table.formulas.get(role)) is None:
            return None
        chains = find(formula, c.Chain)
        if any(chain.roles for chain in chains) or {chain.root for chain in chains} != {"this", "that"}:
            return None
        this, that = (tuple(chain.feature for chain in chains if chain.root == root) for root in ("this", "that"))
        return JoinedRole(formula, this, that)

    def stated(self, features: Iterable[str]) -> set[int]:
        """The nodes that have a given value for each of the features."""
        first, *others = (self.given[feature] for feature in features)
        return set(first).intersection(*others)

    def pairs(self, role: int) -> Pairs | None:
        """All the pairs of nodes with given values that are in a role. None if a join cannot tell."""
        if role not in self._pairs:
            join = self.join(role)
            self._pairs[role] = join and self.true_pairs(join, self.stated(join.this), self.stated(join.that))
        return self._pairs[role]

    def pairs_into(self, role: int, targets: Targets) -> Pairs | None:
        """Those that end at some nodes, or at any if there are no `targets`."""
        if targets is None or not (join := self.join(role)):
            return self.pairs(role)
        if (role, targets) not in self._pairs_into:
            self._pairs_into[role, targets] = self.pairs_between(role, self.stated(join.this), set(targets))
        return self._pairs_into[role, targets]

    def pairs_between(self, role: int, lefts: set[int], rights: set[int]) -> Pairs | None:
        """The same among some nodes. The others are not visited."""
        if role in self._pairs:
            pairs = self._pairs[role]
            return pairs and [(x, y) for x, y in pairs if x in lefts and y in rights]
        join = self.join(role)
        return join and self.true_pairs(join, lefts & self.stated(join.this), rights & self.stated(join.that))

    def true_pairs(self, join: JoinedRole, lefts: set[int], rights: set[int]) -> Pairs | None:
        """Makes one join of nodes that have the values for it."""
        xs, ys = sorted(lefts), sorted(rights)
        rows = [
            [{feature: self.given[feature][node] for feature in features} for node in nodes]
            for nodes, features in ((xs, join.this), (ys, join.that))
        ]
        with suppress(UndecidedError):
            found = known_pairs.true_pairs(join.formula, rows[0], rows[1], self._translator.vocabulary)
            return [(xs[x], ys[y]) for x, y in found]
        return None

    def joinable_roles(self, concepts: Collection[int]) -> list[int]:
        """The roles of these concepts' restrictions that read only features of their two ends."""
        entries = map(self._table.entries.__getitem__, concepts) if self._table.formulas else ()
        return sorted(filter(self.join, {entry.role for entry in entries if isinstance(entry, Restriction | Counted)}))

    def check(self, concept: int) -> ValueCheck | None:
        """The test on values that the concept is, or is the negation of."""
        entry = self._table.entries[concept]
        return entry.key if isinstance(entry, Atom) and isinstance(entry.key, ValueCheck) else None

    def outcomes(self, concept: int, among: Collection[int] | None = None) -> dict[int, bool] | None:
        """Whether a test on one node's values holds, for the nodes whose values are given.

        None if the concept is no such test, or is not worth working out for all of them.
        """
        if not (check := self.check(concept)) or not self._is_tabulated(concept, check):
            return None
        known = self._outcomes.setdefault(check, {})
        nodes = self.stated(feature for owner, feature in check.slots if owner is None)
        if among is not None:
            nodes.intersection_update(among)
        if new := sorted(nodes.difference(known)):
            known.update(zip(new, self._evaluate(check, new), strict=True))
        positive = cast(Atom, self._table.entries[concept]).positive
        return {node: truth == positive for node in nodes if (truth := known[node]) is not None}

    def _evaluate(self, check: ValueCheck, nodes: list[int]) -> list[bool | None]:
        """Many geometries are tested at once, as a join with one empty row. None stands for what needs a solver."""
        vocabulary = self._translator.vocabulary
        own = {
            c.Variable(name): feature
            for name, (owner, feature) in zip(check.names, check.slots, strict=True)
            if owner is None
        }
        foreign: dict[object, object] = {
            c.Variable(name): self.given[feature][self._translator.node(owner)]
            for name, (owner, feature) in zip(check.names, check.slots, strict=True)
            if isinstance(owner, c.Individual)
        }
        if len(nodes) >= _MANY and any(vocabulary.types[feature] in GEOMETRIC for feature in own.values()):
            terms = foreign | {variable: c.Chain("this", (), feature) for variable, feature in own.items()}
            formula = rewrite(check.formula, lambda node: terms[node] if isinstance(node, c.Variable) else node)
            rows = [{feature: self.given[feature][node] for feature in own.values()} for node in nodes]
            with suppress(UndecidedError):
                passing = {row for row, _ in known_pairs.true_pairs(formula, rows, [{}], vocabulary)}
                return [row in passing for row in range(len(rows))]
        truths: list[bool | None] = []
        for node in nodes:
            values = foreign | {variable: self.given[feature][node] for variable, feature in own.items()}
            try:
                truths.append(evaluate(check.formula, values, vocabulary))
            except UndecidedError:  # it is raised again if an answer depends on this node
                truths.append(None)
        return truths

    def _is_tabulated(self, concept: int, check: ValueCheck) -> bool:
        if check in self._outcomes:
            return True
        translator = self._translator

        def is_at_hand(owner: object, feature: str) -> bool:
            named = isinstance(owner, c.Individual) and translator.node(owner) in self.given[feature]
            return (owner is None or named) and translator.vocabulary.types[feature] != "image"

        is_private = concept in self._private or self._table.negations.get(concept) in self._private
        return (
            len(self._outcomes) < _MOST_TABULATED
            and not (is_private and len(self._private) > _MOST_TABULATED)
            and any(owner is None for owner, _ in check.slots)
            and all(is_at_hand(*slot) for slot in check.slots)
            and not find(check.formula, c.Shape)
        )

    def unstated(self, claims: Iterable[Claim]) -> frozenset[int]:
        """The features that these claims give to a node which has no given value for them."""
        table = self._table
        return frozenset(
            concept
            for node, _, concept in claims
            if concept in table.agreements and node not in self.given[str(cast(Atom, table.entries[concept]).key)]
        )

    def sides(self, roles: Iterable[int]) -> str:
        """The facts that say which roles are joined, and what they read."""
        lines = []
        for role in roles:
            join = cast(JoinedRole, self.join(role))
            lines.append(f"joined({role}).")
            for side, features in (("this", join.this), ("that", join.that)):
                numbers = enumerate(map(self._translator.has_value, features), 1)
                lines += [f"side({role},{side},{position},{feature})." for position, feature in numbers]
        return "".join(lines)

    def facts(self, concepts: Collection[int], joined: Mapping[int, Targets], among: Collection[int] | None) -> str:
        """The input of `joins.lp` about these concepts and roles. `among`, if given, has the nodes of whole islands."""
        lines, has_value = [self.sides(joined)], self._translator.has_value
        checks = {concept: check for concept in sorted(concepts) if (check := self.check(concept))}
        for concept, check in checks.items():
            lines += [f"tests_own({concept},{has_value(name)})." for owner, name in check.slots if owner is None]
            outcomes = sorted((self.outcomes(concept, among) or {}).items())
            lines += [f"{'passes' if truth else 'fails'}({node},{concept})." for node, truth in outcomes]
        features: set[str] = set()
        for role, targets in joined.items():
            join = cast(JoinedRole, self.join(role))
            features.update(join.this, join.that)
            pairs = self.pairs_into(role, targets) or ()
            lines += [f"true_pair({x},{role},{y})." for x, y in pairs if among is None or x in among]
        for name in sorted(features):
            feature = has_value(name)
            lines += [f"given({node},{feature})." for node in self.given[name] if among is None or node in among]
        return "".join(lines)
