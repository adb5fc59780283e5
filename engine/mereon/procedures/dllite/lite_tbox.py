"""Reads axioms as DL-Lite(RCC8): inclusions between numbered basic concepts, and steps to unnamed successors.

A *basic concept* is a name, `R some Thing` or `[defined f]`. A *step* is one more basic concept, which stands for `R
some C` on the right of an axiom.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from mereon.backends.domains import topology
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.definitions import equation, inclusions, unfoldable
from mereon.language.origins import Located, Origin
from mereon.language.roles import plain_name
from mereon.language.vocabulary import Vocabulary

THING, NOTHING = 0, 1


class RegionTie(NamedTuple):
    """What an axiom such as `Park <= [hasLake.loc tpp loc]` says of the region of the successor that it promises.

    The successor's `feature` stands in the label to the feature `other` of its parent, or of the successor on the step
    `sibling`.
    """

    feature: str
    label: int
    sibling: int | None
    other: str


class LiteTBox:
    """The axioms as ASP facts for `programs/dllite`, with numbers for the basic concepts and roles.

    What does not fit is left out, which keeps every answer right but may lose some. `beyond` has the places of those
    statements.
    """

    def __init__(self, statements: Sequence[Located[s.Statement]], vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.beyond: dict[Origin, None] = {}
        self.keys: list[Hashable] = [c.Thing(), c.Nothing()]  # what each basic concept stands for
        self.roles: dict[Hashable, int] = {}
        self.steps: dict[int, tuple[int, int]] = {}  # the role and the filler
        self.ties: dict[int, RegionTie] = {}
        self.functional: dict[int, Origin] = {}
        self.facts: list[str] = []  # for saturation.lp
        self._numbers = {key: number for number, key in enumerate(self.keys)}
        # The roles with a role below them, or with a step that says more than `some Thing`.
        self._narrowed: set[int] = set()
        equations = [pair for entry in statements if (pair := equation(entry.item))]
        self.definitions = unfoldable(equations)
        self.origin = Origin("", 0, "")
        for entry in statements:
            self.origin = entry.origin
            self._add(entry.item)

    def finish(self) -> None:
        """Functionality is a mere constraint only where it cannot merge individuals."""
        for role, origin in self.functional.items():
            if role in self._narrowed or self.vocabulary.aliases:
                self.beyond[origin] = None

    def leave_out(self) -> None:
        self.beyond[self.origin] = None

    def basic(self, key: Hashable) -> int:
        if key not in self._numbers:
            self._numbers[key] = len(self.keys)
            self.keys.append(key)
        return self._numbers[key]

    def has(self, feature: str) -> int:
        return self.basic(("has", feature))

    def domain(self, role: int) -> int:
        return self.basic(("some", role))

    def role(self, tree: c.Role) -> int | None:
        """Negative for an inverse, and None for a role that a formula defines."""
        found = plain_name(tree)
        return self._role(found[0]) * (-1 if found[1] else 1) if found else None

    def _role(self, key: Hashable) -> int:
        if key not in self.roles:
            self.roles[key] = number = len(self.roles) + 1
            self.facts += [f"domain({role},{self.domain(role)})." for role in (number, -number)]
        return self.roles[key]

    def cases(self, concept: c.Concept) -> list[int] | None:
        """The basic concepts of which this one is the union, if it is."""
        match concept:
            case c.Named(name) if name in self.definitions:
                return self.cases(self.definitions[name])
            case c.Named() | c.Thing() | c.Nothing():
                return [self.basic(concept)]
            case c.Some(tree, c.Thing()) | c.Counting("min", 1, ((tree, c.Thing()),)) if role := self.role(tree):
                return [self.domain(role)]
            case c.Bracket(c.Defined(c.Chain(None, (), feature))):
                return [self.has(feature)]
            case c.Or(operands):
                found = [self.cases(operand) for operand in operands]
                return None if None in found else [case for cases in found for case in cases or ()]
        return None

    def name_for(self, concept: c.Concept) -> int:
        """A basic concept that implies this one, and of which nothing else is known."""
        if isinstance(concept, c.Thing) or (isinstance(concept, c.Named) and concept.name not in self.definitions):
            return self.basic(concept)
        if (key := ("implies", concept)) not in self._numbers:
            self._imply(self.basic(key), concept)
        return self.basic(key)

    def _add(self, statement: s.Statement) -> None:
        for below, above in inclusions(statement, self.definitions):
            self._include(below, above)
        match statement:
            case s.ValueFeature(name, _, True):
                self._includes(THING, self.has(name))
            case s.FunctionalRole(name, ends, total):
                self.functional[self._role(name)] = self.origin
                self._add_ends(c.RoleName(name), ends)
                if total:
                    self._include(ends[0] if ends else c.Thing(), c.Some(c.RoleName(name), c.Thing()))
            case s.PlainRole(name, ends, False):
                self._add_ends(c.RoleName(name), ends)
            case s.RoleInclusion(one, other) if (lower := self.role(one)) and (upper := self.role(other)):
                self.facts.append(f"subrole({lower},{upper}).")
                self._narrowed |= {upper, -upper}
            case s.DisjointRoles(one, other) if (first := self.role(one)) and (second := self.role(other)):
                self.facts.append(f"apart({first},{second}).")
            case s.Declaration("aliases", names) if not any(map(self.vocabulary.is_blank, names)):
                pass
            case s.Inclusion() | s.Equivalence() | s.View() | s.Facts() | s.Mapping():
                pass  # entered above, or by `atoms_of`
            case s.Declaration("concepts") | s.ValueFeature() | s.RoleDefinition() | s.Table() | s.Threshold():
                pass
            case _:
                self.leave_out()

    def _add_ends(self, role: c.Role, ends: tuple[c.Concept, c.Concept] | None) -> None:
        if ends:
            self._include(c.Some(role, c.Thing()), ends[0])
            self._include(c.Some(c.Inverse(role), c.Thing()), ends[1])

    def _include(self, below: c.Concept, above: c.Concept) -> None:
        if (cases := self.cases(below)) is not None:
            for case in cases:
                self._imply(case, above)
        elif isinstance(below, c.And) and len(below.operands) == 2 and isinstance(above, c.Nothing):
            self._include(below.operands[0], c.Not(below.operands[1]))
        elif not isinstance(above, c.Thing):
            self.leave_out()

    def _includes(self, below: int, above: int) -> None:
        self.facts.append(f"includes({below},{above}).")

    def _imply(self, below: int, concept: c.Concept) -> None:
        match concept:
            case c.Named(name) if name in self.definitions:
                self._includes(below, self.name_for(self.definitions[name]))
            case c.Named() | c.Thing() | c.Nothing():
                self._includes(below, self.basic(concept))
            case c.And(operands):
                for operand in operands:
                    self._imply(below, operand)
            case c.Not(operand) if (cases := self.cases(operand)) is not None:
                self.facts += [f"excludes({below},{case})." for case in cases]
            case c.Some(role, filler) | c.Counting("min", 1, ((role, filler),)):
                self._some(below, role, filler)
            case c.Only(role, c.Nothing()) | c.Counting("max", 0, ((role, c.Thing()),)):
                self._imply(below, c.Not(c.Some(role, c.Thing())))
            case c.Only(tree, filler) if (number := self.role(tree)) and below in (THING, self.domain(number)):
                self._imply(self.domain(-number), filler)
            case c.Counting("max", 1, ((tree, c.Thing()),)) if (number := self.role(tree)) and below == THING:
                self.functional[number] = self.origin
            case c.Bracket(formula):
                self._bracket(below, formula)
            case _:
                self.leave_out()

    def _step(self, below: int, role: int, filler: int, tie: RegionTie | None = None, *, shared: bool = True) -> int:
        step = self.basic(("step", role, filler, tie, None if shared else len(self.keys)))
        if step not in self.steps:
            self.steps[step] = role, filler
            self.facts.append(f"step({step},{role},{filler}).")
            self._narrowed.update([role] * (filler != THING))
            if tie:
                self.ties[step] = tie
                self._includes(step, self.has(tie.other) if tie.sibling is None else tie.sibling)
                self._includes(step, THING if tie.label else NOTHING)
        self._includes(below, step)
        return step

    def _some(self, below: int, tree: c.Role, filler: c.Concept) -> None:
        if role := self.role(tree):
            self._step(below, role, self.name_for(filler))
            return
        found = topology.relation(tree.formula, self.vocabulary.types) if isinstance(tree, c.FormulaRole) else None
        for relation in (found, found.flipped()) if found else ():
            match relation:
                case (c.Chain(left, (), feature), label, c.Chain(right, (), other)) if (left, right) == (
                    "that",
                    "this",
                ):
                    located = c.And((filler, c.Bracket(c.Defined(c.Chain(None, (), feature)))))
                    self._step(below, self._role(tree), self.name_for(located), RegionTie(feature, label, None, other))
                    return
        self.leave_out()

    def _bracket(self, below: int, formula: c.Formula) -> None:
        match topology.relation(formula, self.vocabulary.types) or formula:
            case c.Conjunction(operands):
                for operand in operands:
                    self._bracket(below, operand)
            case c.Defined(c.Chain(None, (), feature)):
                self._includes(below, self.has(feature))
            case c.Defined(c.Chain(None, (role, *rest), feature)):
                step = self.vocabulary.normaliser.role(role)
                self._some(below, step, c.Bracket(c.Defined(c.Chain(None, tuple(rest), feature))))
            case topology.RegionRelation(c.Chain(None, ()), _, c.Chain(None, (_,))) as relation:
                self._tie(below, relation.flipped())
            case topology.RegionRelation() as relation:
                self._tie(below, relation)
            case _:
                self.leave_out()

    def _tie(self, below: int, relation: topology.RegionRelation) -> None:
        def step(tree: c.Role) -> int | None:
            return self.role(self.vocabulary.normaliser.role(tree))

        match relation:
            case (c.Chain(None, (tree,), feature), label, c.Chain(None, (), other)) if role := step(tree):
                self._step(below, role, self.has(feature), RegionTie(feature, label, None, other))
            case (c.Chain(None, (one,), feature), label, c.Chain(None, (two,), other)) if (role := step(one)) and (
                second := step(two)
            ):
                sibling = self._step(below, second, self.has(other), shared=False)
                self._step(below, role, self.has(feature), RegionTie(feature, label, sibling, other))
            case _:
                self.leave_out()
