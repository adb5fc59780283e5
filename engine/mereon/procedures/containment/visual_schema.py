"""Reads axioms as the paper's schema language.

On the left stands a concept name, `Thing` or `R some Thing`. On the right stand names, `[defined f]`, `and`, and `some`
or `only` on a role name. A name with an acyclic definition is written out where it is used.
"""

from collections.abc import Hashable, Iterable

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.definitions import equation, unfoldable
from mereon.language.origins import Located, Origin
from mereon.language.roles import plain_name
from mereon.language.vocabulary import Vocabulary

THING = 0
_INERT = (s.ValueFeature, s.RoleDefinition, s.Threshold, s.Table, s.Mapping)


class VisualSchema:
    """The axioms as ASP facts for the calculus, with numbers for the concept names and roles.

    What does not fit is left out, which keeps every yes right. `beyond` has the places of those statements.
    """

    def __init__(self, statements: Iterable[Located[s.Statement]], vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.beyond: dict[Origin, None] = {}
        self.keys: list[Hashable] = [c.Thing()]  # the atomic concepts and the roles, by number
        self.facts = [f"atomic({THING})."]
        self._numbers: dict[Hashable, int] = {c.Thing(): THING}
        entries = [entry for entry in statements if not isinstance(entry.item, s.Facts)]
        equations = (pair for entry in entries if (pair := equation(entry.item)))
        self.definitions = unfoldable(equations)
        for entry in entries:
            if not self._add(entry.item):
                self.beyond[entry.origin] = None

    def number(self, key: Hashable) -> int:
        """Of a concept name, of `[defined f]`, of a role's name, or of a filler that the schema describes."""
        if key not in self._numbers:
            self._numbers[key] = number = len(self.keys)
            self.keys.append(key)
            if isinstance(key, c.RoleName):
                self.facts += [f"functional({number})."] * (key.name in self.vocabulary.features)
            else:
                self.facts.append(f"atomic({number})." + f"valued({number})." * isinstance(key, c.Bracket))
        return self._numbers[key]

    def has(self, feature: str) -> int:
        return self.number(c.Bracket(c.Defined(c.Chain(None, (), feature))))

    def role(self, tree: c.Role) -> int | None:
        """Negative for an inverse, and None for a role that a formula defines."""
        found = plain_name(tree)
        return self.number(c.RoleName(found[0])) * (-1 if found[1] else 1) if found else None

    def _add(self, statement: s.Statement) -> bool:
        if pair := equation(statement):
            is_definition = isinstance(pair[0], c.Named) and self.definitions.get(pair[0].name) == pair[1]
            return is_definition or all([self._include(*pair), self._include(*reversed(pair))])
        match statement:
            case s.Inclusion(below, above):
                return self._include(below, above)
            case s.ValueFeature(name, _, True):
                return self._imply(THING, c.Bracket(c.Defined(c.Chain(None, (), name))))
            case s.FunctionalRole(name, ends, total) | s.PlainRole(name, ends, False as total):
                role = c.RoleName(name)
                directions: list[c.Role] = [role, c.Inverse(role)]
                fits = [
                    self._include(c.Some(one, c.Thing()), end) for one, end in zip(directions, ends or (), strict=False)
                ]
                return all(fits) and (
                    not total or self._include(ends[0] if ends else c.Thing(), c.Some(role, c.Thing()))
                )
            case s.Declaration(kind):
                return kind == "concepts"
        return isinstance(statement, _INERT)

    def _include(self, below: c.Concept, above: c.Concept) -> bool:
        match below:
            case c.Named(name) if name in self.definitions:
                return False
            case c.Named() | c.Thing():
                return self._imply(self.number(below), above)
            case c.Some(tree, c.Thing()) if role := self.role(tree):
                fits, filler = self._filler(above)
                self.facts.append(f"typed({role},{filler}).")
                return fits
        return False

    def _filler(self, concept: c.Concept) -> tuple[bool, int]:
        if isinstance(concept, c.Thing) or (isinstance(concept, c.Named) and concept.name not in self.definitions):
            return True, self.number(concept)
        number = self.number(("filler", concept))
        return self._imply(number, concept), number

    def _imply(self, below: int, concept: c.Concept) -> bool:
        match concept:
            case c.Named(name) if name in self.definitions:
                return self._imply(below, self.definitions[name])
            case c.Named() | c.Thing() | c.Bracket(c.Defined(c.Chain(None, ()))):
                self.facts.append(f"includes({below},{self.number(concept)}).")
                return True
            case c.And(operands):
                return all([self._imply(below, operand) for operand in operands])  # noqa: C419
            case c.Some(tree, inner) | c.Only(tree, inner) if (role := self.role(tree)) and role > 0:
                fits, filler = self._filler(inner)
                self.facts.append(f"{'needs' if isinstance(concept, c.Some) else 'only'}({below},{role},{filler}).")
                return fits
        return False
