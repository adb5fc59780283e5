"""Takes facts and the patterns of mappings apart into the atoms that tables can hold.

?id : Park and [size = ?size]    gives a concept atom for Park, and a stated value of size
"""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from mereon.backends.domains import topology, values
from mereon.kb.mappings.mapper import HOLE, columns_of
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.assertions import Told, conjuncts, told
from mereon.language.definitions import between, rooted
from mereon.language.origins import Located
from mereon.language.trees import find, rewrite
from mereon.language.value_types import is_scalar_or_geometric
from mereon.procedures.dllite.lite_tbox import NOTHING, THING, LiteTBox


class ConceptAtom(NamedTuple):
    """A fact that a subject is in a basic concept, which is given by its number in the `LiteTBox`."""

    subject: c.Subject
    concept: int | c.Named  # a name is one that cells fill in


class RoleAtom(NamedTuple):
    """A fact that two subjects stand in a role, which is given by its number or by a name that cells fill in."""

    subject: c.Subject
    target: c.Subject
    role: int | c.RoleName


DataAtom = ConceptAtom | RoleAtom | Told | s.Holds  # the last relates two regions


def atoms_of(
    statements: Sequence[Located[s.Statement]], axioms: LiteTBox
) -> list[tuple[Located[s.Statement], list[DataAtom]]]:
    """A concept that is no name gets one in the axioms. What has no place is left out there."""
    found = []
    for entry in statements:
        if isinstance(entry.item, s.Facts) or (isinstance(entry.item, s.Mapping) and not entry.item.describes):
            axioms.origin = entry.origin
            found.append((entry, split(entry.item.pattern, axioms, template=isinstance(entry.item, s.Mapping))))
    axioms.finish()
    return found


def split(pattern: s.Pattern, axioms: LiteTBox, *, template: bool) -> list[DataAtom]:
    found: list[DataAtom] = [ConceptAtom(one.subject, THING) for one in pattern if isinstance(one, s.Member)]
    for part in (part for assertion in pattern for part in conjuncts(assertion)):
        if (atom := _atom(part, axioms, template)) is None:
            axioms.leave_out()
        else:
            found.append(atom)
    return found


def _atom(assertion: s.Assertion, axioms: LiteTBox, template: bool) -> DataAtom | None:
    vocabulary = axioms.vocabulary
    if value := told(assertion):
        if not is_scalar_or_geometric(vocabulary.types[value.feature]) or isinstance(value.value, c.Shape):
            return None
        return value if values.fits(value.value, vocabulary.types[value.feature]) else ConceptAtom(value.owner, NOTHING)
    match assertion:
        case s.Related(subject, target, role) | s.Member(subject, c.Some(role, c.Nominal(target))):
            if isinstance(role, c.FormulaRole):
                return _relation(between(role.formula, subject, target), axioms)
            ends, role = ((target, subject), role.role) if isinstance(role, c.Inverse) else ((subject, target), role)
            if template and isinstance(role, c.RoleName) and HOLE.search(role.name):
                return None if _may_be(role.name, vocabulary.definitions) else RoleAtom(*ends, role)
            return RoleAtom(*ends, axioms.role(role) or 0)
        case s.Holds(formula):
            return _relation(formula, axioms)
        case s.Member(subject, c.Bracket(formula)) if stated := _relation(rooted(formula, {None: subject}), axioms):
            return stated
        case s.Member(subject, c.Named(name)) if template and HOLE.search(name):
            return None if _may_be(name, axioms.definitions) else ConceptAtom(subject, c.Named(name))
        case s.Member(subject, concept) if not (template and columns_of(concept)):
            return ConceptAtom(subject, axioms.name_for(concept))
    return None


def _relation(formula: c.Formula, axioms: LiteTBox) -> s.Holds | None:
    """The formula, if it is one RCC8 label between regions of individuals, constants or cells."""

    def filled(test: object) -> object:
        match test:
            case c.Topology(relations, left, right):
                return c.Topology(relations, _any_region(left), _any_region(right))
            case c.Comparison(operands, operators):
                return c.Comparison(tuple(map(_any_region, operands)), operators)
        return test

    fits = topology.relation(rewrite(formula, filled), axioms.vocabulary.types)
    return s.Holds(formula) if fits and not any(chain.roles for chain in find(formula, c.Chain)) else None


def _any_region(term: c.Term) -> c.Term:
    return c.Geometry("POLYGON((0 0, 1 0, 1 1, 0 0))") if isinstance(term, c.Variable) else term


def _may_be(template: str, names: Iterable[str]) -> bool:
    pattern = ".*".join(map(re.escape, HOLE.split(template)[::2]))
    return any(re.fullmatch(pattern, name, re.DOTALL) for name in names)
