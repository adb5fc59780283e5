"""Restricts axioms and assertions to a fresh concept name, `Present`.

To the tableau, stated values are facts and not assumptions, which is what makes maps fast. A set of assertions must
still not be blamed for the values of an individual that it does not name. So the axioms are made to overlook whatever
is not present, and `a : Present` becomes the assumption that stands for the record of `a`:

    Lake <= not overlaps some Thing    becomes    Lake <= not overlaps some Present
    Lake <= not overlaps some Urban    stays, since only an assertion about an individual makes it Urban

A successor that must be in a closed concept only has to be listed there. If it had to be present, a plot without a
neighbour would also put every plot that relies on it into a conflict.
"""

from collections.abc import Collection, Iterator, Sequence

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.answers import UndecidedError
from mereon.language.assertions import parts
from mereon.language.definitions import acyclic, equation, inclusions
from mereon.language.roles import plain_name
from mereon.language.trees import find, rewrite, walk
from mereon.language.vocabulary import Vocabulary

PRESENT = c.Named("\0present")
_Sign = bool | None  # whether a concept stands under an even number of negations; None if it counts both ways


def as_listed(name: str) -> str:
    """A closed name with the members of this one, of which no axiom says anything."""
    return f"\0listed {name}"


def _opposite(sign: _Sign) -> _Sign:
    return None if sign is None else not sign


def _above_defined_roles(axioms: Sequence[s.RoleInclusion]) -> set[str]:
    """The plain roles that include a role that a formula defines, directly or by way of others."""
    pairs = [(plain_name(one.below), above[0]) for one in axioms if (above := plain_name(one.above))]
    found: set[str] = set()
    while new := {above for below, above in pairs if not below or below[0] in found} - found:
        found |= new
    return found


class Relativiser:
    """Rewrites statements in normal form. `is_needed` says whether any of them so far could see an absent individual.

    If none could, the statements as they were serve just as well. It raises UndecidedError for what it cannot restrict.
    `optional` has the individuals that can be absent although an axiom names them.
    """

    def __init__(self, axioms: Sequence[s.Statement], vocabulary: Vocabulary, optional: Collection[str]) -> None:
        self.is_needed = False
        self._vocabulary, self._optional = vocabulary, optional
        pairs = filter(None, map(equation, axioms))
        self._definitions = {name: body for name, body in acyclic(pairs).items() if name not in vocabulary.closed}
        self._absent_names: dict[str, bool | None] = {}  # of the defined names; no other name holds
        # Below a plain role, a defined one gives it edges between absent individuals.
        self._free = _above_defined_roles([one for one in axioms if isinstance(one, s.RoleInclusion)])
        if any(map(self._relates_absent, axioms)):
            raise UndecidedError("a role axiom joins, counts or compares edges that stated values give")
        for name, body in self._definitions.items():
            self._absent_names[name] = self._of_absent(body)
        self._path_roles: dict[c.Role, None] = {}

    def _relates_absent(self, axiom: s.Statement) -> bool:
        """Whether it is a role axiom that sees the edges of absent individuals, and has no place for `Present`."""
        match axiom:
            case s.RoleChain(steps, _):
                return not all(map(self._has_no_absent_end, steps))
            case s.PlainRole(name, _, True) | s.FunctionalRole(name):
                return name in self._free
            case s.RoleInclusion(below, c.FormulaRole()):
                return not self._has_no_absent_end(below)
            case s.DisjointRoles(one, other) if plain_name(one) or plain_name(other):
                return not (self._has_no_absent_end(one) or self._has_no_absent_end(other))
        return False

    def _has_no_absent_end(self, role: c.Role) -> bool:
        return (plain := plain_name(role)) is not None and plain[0] not in self._free

    def _of_absent(self, concept: c.Concept) -> bool | None:
        """Its truth at an individual that has nothing but its record, or None if that depends on the record."""
        match concept:
            case c.Thing():
                return True
            case c.Nominal(individual) if individual.name in self._optional:
                return None
            case c.Nothing() | c.Nominal():
                return False
            case c.Named(name):
                return self._absent_names.get(name, False)
            case c.Not(operand):
                return _opposite(self._of_absent(operand))
            case c.And(operands) | c.Or(operands):
                truths, deciding = {*map(self._of_absent, operands)}, isinstance(concept, c.Or)
                return deciding if deciding in truths else None if None in truths else not deciding
            case c.Some(role, _) | c.Loop(role) | c.Only(role, _) if self._has_no_absent_end(role):
                return isinstance(concept, c.Only)
            case c.Counting(bound, number, alternatives) if all(self._has_no_absent_end(r) for r, _ in alternatives):
                return bound == "max" or number == 0
        return None

    def _filler(self, role: c.Role, filler: c.Concept, sign: _Sign) -> c.Concept:
        """For `role some filler`. A witness must be present, and an absent individual must not count as one."""
        conjuncts, closed = list(parts(filler)), self._vocabulary.closed
        if sign and (listed := [one for one in conjuncts if isinstance(one, c.Named) and one.name in closed]):
            self.is_needed = True
            others = (self.concept(one, sign) for one in conjuncts if one not in listed)
            return c.And((*(c.Named(as_listed(one.name)) for one in listed), *others))
        could_count = sign is not True and not self._has_no_absent_end(role) and self._of_absent(filler) is not False
        self.is_needed |= could_count
        inner = self.concept(filler, sign)
        if isinstance(filler, c.Nominal) or (sign is False and not could_count):
            return inner
        return c.And((inner, PRESENT))

    def concept(self, concept: c.Concept, sign: _Sign) -> c.Concept:
        match concept:
            case c.Not(operand):
                return c.Not(self.concept(operand, _opposite(sign)))
            case c.And(operands) | c.Or(operands):
                return type(concept)(tuple(self.concept(operand, sign) for operand in operands))
            case c.Some(role, filler):
                return c.Some(role, self._filler(role, filler, sign))
            case c.Only(role, filler):
                return c.Only(role, c.Not(self._filler(role, c.Not(filler), _opposite(sign))))
            case c.Counting("exactly", number, alternatives):
                return self.concept(
                    c.And(tuple(c.Counting(bound, number, alternatives) for bound in ("min", "max"))), sign
                )
            case c.Counting(bound, number, alternatives):
                inner = sign if bound == "min" else _opposite(sign)
                return c.Counting(bound, number, tuple((r, self._filler(r, one, inner)) for r, one in alternatives))
            case c.Fixpoint(kind, variable, body):
                return c.Fixpoint(kind, variable, self.concept(body, sign))
            case c.Bracket(formula) if restriction := self._as_restriction(formula):
                return self.concept(restriction, sign)
        return concept

    def _as_restriction(self, formula: c.Formula) -> c.Concept | None:
        """A test with a single path, as `some` on the first step. Paths have no filler in which to ask for presence."""
        paths = [chain for chain in find(formula, c.Chain) if chain.roles]
        if len(paths) != 1 or (path := paths[0]).root is not None:
            return None
        role, rest = self._vocabulary.normaliser.role(path.roles[0]), c.Chain(None, path.roles[1:], path.feature)
        if sum(node == path for node in _chains(formula)) > 1:
            return None
        if all(chain == path or chain.root is not None for chain in find(formula, c.Chain)):
            return c.Some(role, c.Bracket(rewrite(formula, lambda node: rest if node == path else node)))
        if not isinstance(role, c.FormulaRole) or rest.roles:
            return None

        def between(node: object) -> object:
            if isinstance(node, c.Chain) and node.root is None:
                return c.Chain("that" if node == path else "this", (), node.feature)
            return node

        return c.Some(c.FormulaRole(c.Conjunction((role.formula, rewrite(formula, between)))), c.Thing())

    def _note_paths(self, tree: object) -> None:
        for step in (step for chain in find(tree, c.Chain) for step in chain.roles):
            if not self._has_no_absent_end(role := self._vocabulary.normaliser.role(step)):
                raise UndecidedError("a test follows a path along edges that stated values give")
            self._path_roles[role] = None

    def assertion(self, assertion: s.Assertion) -> s.Assertion:
        if isinstance(assertion, s.Member):
            if isinstance(assertion.concept, c.Named):
                return assertion
            assertion = s.Member(assertion.subject, self.concept(assertion.concept, True))
        self._note_paths(assertion)
        return assertion

    def axiom(self, axiom: s.Statement) -> list[s.Statement]:
        found = list(self._axiom(axiom))
        self._note_paths(tuple(one for one in found if not isinstance(one, s.RoleDefinition)))
        return found

    def _axiom(self, axiom: s.Statement) -> Iterator[s.Statement]:
        pairs = inclusions(axiom, self._definitions)
        match axiom:
            case s.Equivalence() | s.View() if not pairs and (pair := equation(axiom)):
                yield s.Equivalence(pair[0], self.concept(pair[1], None))
            case s.Declaration("closed", names):
                yield s.Declaration("closed", (*names, *map(as_listed, names)))
            case s.ValueFeature(name, _, True):
                pairs = [(c.Thing(), c.Bracket(c.Defined(c.Chain(None, (), name))))]
            case s.PlainRole(name, ends) | s.FunctionalRole(name, ends):
                role, is_plain = c.RoleName(name), isinstance(axiom, s.PlainRole)
                has_edge, flag = c.Some(role, c.Thing()), getattr(axiom, "transitive" if is_plain else "total")
                yield s.PlainRole(name, None, flag) if is_plain else s.FunctionalRole(name)
                pairs = [(has_edge, ends[0]), (c.Thing(), c.Only(role, ends[1]))] if ends else []
                pairs += [(ends[0] if ends else c.Thing(), has_edge)] * (flag and not is_plain)
            case s.DisjointRoles(c.FormulaRole(one), c.FormulaRole(other)):
                pairs = [(c.Some(c.FormulaRole(c.Conjunction((one, other))), c.Thing()), c.Nothing())]
            case _ if not pairs:
                yield axiom
        for below, above in pairs:
            could_fail = self._of_absent(below) is not False and self._of_absent(above) is not True
            if could_fail and self._vocabulary.literal_roles:  # restricted to `Present`, it would bind literals too
                raise UndecidedError("an axiom speaks of every individual, and there are literals")
            self.is_needed |= could_fail
            inner = self.concept(below, False)
            yield s.Inclusion(c.And((PRESENT, inner)) if could_fail else inner, self.concept(above, True))

    def path_axioms(self) -> list[s.Statement]:
        """What the paths met so far lead to is present."""
        return [s.Inclusion(PRESENT, c.Only(role, PRESENT)) for role in self._path_roles]


def _chains(formula: c.Formula) -> list[c.Chain]:
    """With repeats, since each occurrence of a path picks its own successor."""
    return [node for node in walk(formula) if isinstance(node, c.Chain)]
