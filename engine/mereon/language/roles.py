"""The normal form of roles, which is all that a procedure gets to see.

A role in normal form is a plain name, the inverse of a plain name, or a formula over `this` and `that`. Role axioms are
turned so that they speak of plain names where they can:

    role hasPart = inverse partOf           (every use of `hasPart` becomes `inverse partOf`)
    transitive role hasPart                 transitive role partOf
    role hasPart : Car -> Piston            role partOf : Piston -> Car
    role hasPart <= near                    role partOf <= inverse near
    role hasPart then hasPart <= hasPart    transitive role partOf
    (car, engine) : hasPart                 (engine, car) : partOf

One name stays: a step such as `inside` in the path `inside.loc`, if a formula defines it. Written out there, its `this`
and `that` would mix with those of the formula around it. `RoleNormaliser.role` writes it out when the step is taken.
"""

from collections.abc import Mapping
from typing import TypeVar

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.definitions import between
from mereon.language.trees import rewrite

T = TypeVar("T")


def inverse(role: c.Role) -> c.Role:
    """The inverse of a role in normal form, in normal form."""
    if isinstance(role, c.FormulaRole):
        return c.FormulaRole(between(role.formula, "that", "this"))
    return role.role if isinstance(role, c.Inverse) else c.Inverse(role)


def plain_name(role: c.Role) -> tuple[str, bool] | None:
    """The name in a role in normal form, and whether the role is its inverse. None for a formula."""
    match role:
        case c.RoleName(name):
            return name, False
        case c.Inverse(c.RoleName(name)):
            return name, True
    return None


class RoleNormaliser:
    """Brings roles to normal form under the `role ... = ...` definitions of one knowledge base."""

    def __init__(self, definitions: Mapping[str, c.Role]) -> None:
        self._definitions = definitions
        self._formulas: dict[c.FormulaRole, c.FormulaRole] = {}

    def _resolved(self, role: c.Role) -> tuple[c.Role, bool]:
        """Follows inverses and synonyms, up to a formula, the name of one, or a plain name."""
        inverted = False
        while True:
            if isinstance(role, c.Inverse):
                role, inverted = role.role, not inverted
            elif isinstance(role, c.RoleName) and isinstance(
                meaning := self._definitions.get(role.name), c.RoleName | c.Inverse
            ):
                role = meaning
            else:
                return role, inverted

    def role(self, role: c.Role) -> c.Role:
        base, inverted = self._resolved(role)
        base = self._definitions.get(base.name, base) if isinstance(base, c.RoleName) else base
        if isinstance(base, c.FormulaRole):
            if base not in self._formulas:
                self._formulas[base] = c.FormulaRole(self.tree(base.formula))
            base = self._formulas[base]
        return inverse(base) if inverted else base

    def plain(self, name: str) -> str:
        """The plain role of which a name is a synonym or the inverse. Any other name stays as it is."""
        return (plain_name(self.role(c.RoleName(name))) or (name,))[0]

    def _step(self, role: c.Role) -> c.Role:
        if plain_name(normal := self.role(role)):
            return normal
        return role

    def tree(self, tree: T) -> T:
        """A concept, a pattern or a task, with the same variables in the same order."""
        return rewrite(tree, self._node)

    def _node(self, node: object) -> object:
        match node:
            case c.Some(role, filler) | c.Only(role, filler):
                return type(node)(self.role(role), filler)
            case c.Loop(role):
                return c.Loop(self.role(role))
            case c.Counting(bound, number, alternatives):
                return c.Counting(bound, number, tuple((self.role(role), filler) for role, filler in alternatives))
            case c.Chain(root, steps, feature) if steps:
                return c.Chain(root, tuple(map(self._step, steps)), feature)
            case s.Related(subject, target, role):
                return s.Related(subject, target, self.role(role))
        return node

    def statement(self, statement: s.Statement) -> list[s.Statement]:
        """Statements that together say the same. A schema's labels are no roles, so it stays as it is."""
        match statement:
            case s.Label() | s.Schema() | s.Graph() | s.RoleDefinition():
                return [statement]
            case s.Declaration("closed", names):
                return [s.Declaration("closed", tuple(map(self.plain, names)))]
            case s.Facts(pattern):
                return [s.Facts(tuple(map(_forwards, self.tree(pattern))))]
            case s.PlainRole(name, ends, transitive):
                return _declaration(self.role(c.RoleName(name)), self.tree(ends), transitive)
            case s.RoleInclusion(below, above):
                return [s.RoleInclusion(*_first_forwards(self.role(below), self.role(above)))]
            case s.DisjointRoles(one, other):
                pair = sorted((self.role(one), self.role(other)), key=lambda role: isinstance(role, c.FormulaRole))
                return [s.DisjointRoles(*_first_forwards(*pair))]
            case s.RoleChain(steps, above):
                return [_chain(tuple(map(self.role, steps)), self.role(above))]
        return [self.tree(statement)]


def _forwards(assertion: s.Assertion) -> s.Assertion:
    match assertion:
        case s.Related(subject, target, c.Inverse(role)):
            return s.Related(target, subject, role)
    return assertion


def _first_forwards(first: c.Role, second: c.Role) -> tuple[c.Role, c.Role]:
    return (inverse(first), inverse(second)) if isinstance(first, c.Inverse) else (first, second)


def _declaration(role: c.Role, ends: tuple[c.Concept, c.Concept] | None, transitive: bool) -> list[s.Statement]:
    if found := plain_name(role):
        name, inverted = found
        return [s.PlainRole(name, (ends[1], ends[0]) if ends and inverted else ends, transitive)]
    axioms: list[s.Statement] = [s.RoleChain((role, role), role)] if transitive else []
    if ends:
        axioms += [s.Inclusion(c.Some(role, c.Thing()), ends[0]), s.Inclusion(c.Thing(), c.Only(role, ends[1]))]
    return axioms


def _chain(steps: tuple[c.Role, ...], above: c.Role) -> s.Statement:
    if isinstance(above, c.Inverse):
        steps, above = tuple(map(inverse, reversed(steps))), inverse(above)
    if isinstance(above, c.RoleName) and steps == (above, above):
        return s.PlainRole(above.name, None, True)
    return s.RoleChain(steps, above)
