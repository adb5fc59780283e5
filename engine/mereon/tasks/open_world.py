"""Says when a negative query finds nothing because the world is open, and what would have to be closed.

`Building and not near some Park` has no certain answer, since a park that nobody has named could lie anywhere. A note
is given only if the same query with `not known` has answers. It offers `closed` only for names that nothing but stated
facts can make true, since closing those keeps the knowledge base consistent and gives just those answers.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple, cast

from mereon.kb.knowledge import Knowledge
from mereon.kb.mappings.cells import GEOMETRIC
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.answers import BrokeOffError, UndecidedError
from mereon.language.assertions import conjuncts, told
from mereon.language.default_rules import DefaultRule
from mereon.language.definitions import inclusions
from mereon.language.origins import Origin
from mereon.language.syntax import printer
from mereon.language.trees import find, individuals, rewrite, variables, walk
from mereon.procedures.defaults.grounded import idle_rules
from mereon.procedures.dllite.store import lite_store
from mereon.procedures.interface import Context
from mereon.tasks.row_filters import Query, pattern_of, with_pattern

_NAMED_ROWS = 3
_FEW = 500  # individuals, among whom all pairs of a role are quickly listed


class _Occurrence(NamedTuple):
    """A concept name, a plain role or a feature, and whether making it hold in more places can only help a concept."""

    name: str
    is_positive: bool


def _role_names(tree: object) -> list[str]:
    return [*(role.name for role in find(tree, c.RoleName)), *(chain.feature for chain in find(tree, c.Chain))]


def _occurrences(concept: c.Concept, sign: bool) -> Iterator[_Occurrence]:
    """`sign` is false under a negation. What stands inside `known` is settled, and does not count."""
    match concept:
        case c.Named(name):
            yield _Occurrence(name, sign)
        case c.Not(operand):
            yield from _occurrences(operand, not sign)
        case c.And(operands) | c.Or(operands):
            yield from (one for operand in operands for one in _occurrences(operand, sign))
        case c.Fixpoint(_, _, body):
            yield from _occurrences(body, sign)
        case c.Bracket() | c.Loop():
            yield from (_Occurrence(name, sign) for name in _role_names(concept))
        case c.Only(role, filler):
            yield from _occurrences(c.Some(role, c.Not(filler)), not sign)
        case c.Some(role, filler):
            yield from _occurrences(filler, sign)
            yield from (_Occurrence(name, sign) for name in _role_names(role))
        case c.Counting(bound, _, alternatives):
            signs = [sign] * (bound != "max") + [not sign] * (bound != "min")
            yield from (one for pair in alternatives for own in signs for one in _occurrences(c.Some(*pair), own))


def _negative(concept: c.Concept) -> list[str]:
    return list(dict.fromkeys(one.name for one in _occurrences(concept, True) if not one.is_positive))


def _closed_world(concept: c.Concept) -> c.Concept:
    """The concept that takes whatever is not known for false."""

    def unknown(operand: c.Concept) -> c.Concept:
        return c.Not(operand if isinstance(operand, c.Known | c.Nominal) else c.Known(operand))

    match concept:
        case c.Not(c.Not(operand)):
            return _closed_world(operand)
        case c.Not(operand):
            return unknown(_closed_world(operand))
        case c.And(operands) | c.Or(operands):
            return type(concept)(tuple(map(_closed_world, operands)))
        case c.Some(role, filler):
            return c.Some(role, _closed_world(filler))
        case c.Only(role, filler):
            return unknown(c.Some(role, _closed_world(c.Not(filler))))
        case c.Counting(bound, number, alternatives):
            inner = tuple((role, _closed_world(filler)) for role, filler in alternatives)
            enough, not_more = c.Counting("min", number, inner), unknown(c.Counting("min", number + 1, inner))
            return {"min": enough, "max": not_more}.get(bound, c.And((enough, not_more)))
    return concept


def _only_states(conjunct: s.Assertion) -> bool:
    """Whether it does no more than state a concept name, an edge or a value."""
    match conjunct:
        case s.Member(_, c.Named()) | s.Related(_, _, c.RoleName()):
            return True
    return bool(told(conjunct))


class _Derivable:
    """The names that an axiom, a complex fact or a default can make true where no fact states them."""

    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge = knowledge
        self.names = {name for entry in knowledge.data.normal_statements for name in self._of_statement(entry.item)}

    @cached_property
    def concluded(self) -> set[str]:
        rules = self._knowledge.rules if self._knowledge.data.has_defaults else []
        return {name for rule in rules for assertion in rule.conclusion for name in self._of_assertion(assertion)}

    def _of_assertion(self, assertion: s.Assertion) -> Iterable[str]:
        if isinstance(assertion, s.Member):
            return (one.name for one in _occurrences(assertion.concept, True) if one.is_positive)
        return _role_names(assertion)

    def _of_statement(self, statement: s.Statement) -> Iterator[str]:
        concepts = [c.Or((c.Not(below), above)) for below, above in inclusions(statement, {})]
        match statement:
            case s.Facts(pattern) | s.Mapping(_, pattern):
                parts = (part for assertion in pattern for part in conjuncts(assertion))
                complex_ones = (part for part in parts if not _only_states(part))
                yield from (name for part in complex_ones for name in self._of_assertion(part))
            case s.RoleInclusion(_, above) | s.RoleChain(_, above):
                yield from _role_names(above)
            case s.PlainRole(name, ends, derived) | s.FunctionalRole(name, ends, derived):
                yield from [name] * derived
                yield from (one.name for end in ends or () for one in _occurrences(end, True))
            case s.ValueFeature(name, _, True):
                yield name
        yield from (one.name for concept in concepts for one in _occurrences(concept, True) if one.is_positive)


class OpenWorldNotes:
    """Makes the notes for one task. It asks its questions of a context that makes no notes itself."""

    def __init__(self, quiet: Context) -> None:
        self._quiet, self._knowledge = quiet, quiet.knowledge
        self._vocabulary = quiet.knowledge.data.declared

    def on_query(self, task: Query) -> str | None:
        """For a query in normal form that has no answer."""
        return self._advice(task, "nothing follows") or (None if variables(pattern_of(task)) else self._blur(task))

    def on_defaults(self) -> list[str]:
        """For those that never apply, because a negative part of their prerequisite never follows."""
        negative = [rule for rule in self._knowledge.rules if self._negative_concepts(rule.prerequisite)]
        idle = [rule for rule in negative if rule in idle_rules(self._knowledge)]
        return [note for rule in idle if (note := self._on_default(rule))]

    def _on_default(self, rule: DefaultRule) -> str | None:
        found = tuple(find(rule.prerequisite, c.Variable))
        task: Query = t.Select(found, rule.prerequisite) if found else t.Entailed(rule.prerequisite)
        if self._answers(task) != 0:
            return None
        return self._advice(task, f"the default {printer.name(rule.name)} never applies", may_use_known=False)

    def _negative_concepts(self, pattern: s.Pattern) -> list[s.Member]:
        parts = (part for assertion in pattern for part in conjuncts(assertion) if isinstance(part, s.Member))
        return [part for part in parts if set(_negative(part.concept)) - self._vocabulary.closed]

    def _answers(self, task: t.Task) -> int | None:
        """Their number, if that is known."""
        try:
            answer = self._quiet.plan(task).answer()
        except BrokeOffError:
            raise
        except UndecidedError:
            return None
        return len(answer) if isinstance(answer, list) else int(answer is True)

    def _advice(self, task: Query, effect: str, *, may_use_known: bool = True) -> str | None:
        pattern = pattern_of(task)
        if not (negative := self._negative_concepts(pattern)) or find(pattern, c.Blank):
            return None
        derivable = self._knowledge.service(_Derivable)
        names = list(dict.fromkeys(name for part in negative for name in _negative(part.concept)))
        if (isinstance(task, t.Consequence) or not may_use_known) and not derivable.concluded.isdisjoint(names):
            return None
        new = {part: s.Member(part.subject, _closed_world(part.concept)) for part in negative}
        if not all(map(self._is_cheap, new.values())):
            return None
        parts = (part for assertion in pattern for part in conjuncts(assertion))
        asked = with_pattern(task, tuple(new.get(one, one) if isinstance(one, s.Member) else one for one in parts))
        if not (number := self._answers(asked)):
            return None
        gain = f"{number:,} answer{'s' * (number != 1)}" if variables(pattern) else "a yes"
        gain = gain if may_use_known else f"it {number:,} match{'es' * (number != 1)}"
        ways, needed, rows = [], *self._to_close(pattern, names)
        if needed and (derivable.names | derivable.concluded).isdisjoint(needed) and not self._vocabulary.aliases:
            ways.append(f"`closed {', '.join(map(printer.name, needed))}`")
        if may_use_known:
            ways.append(f"`{self._as_written(new[negative[0]].concept)}`" if len(negative) == 1 else "`not known`")
        if not ways:
            return f"{effect}, since the world is open: that something is not stated does not make it false"
        causes = ["what is not stated may still be true"] * (not rows or len(needed) > 1)
        cause = ", and ".join(causes + [f"{rows} and may lie anywhere"] * bool(rows))
        return f"{effect}, since the world is open: {cause}; {' or '.join(ways)} would give {gain}"

    def _is_cheap(self, assertion: s.Member) -> bool:
        """A nested `known` needs the rows in memory, and a defined role under it needs all of its pairs."""
        if len(find(assertion, c.Known)) <= 1:
            return True
        if self._knowledge.data.is_resident:
            return False
        return len(self._knowledge.vocabulary.individuals) <= _FEW or not find(assertion, c.FormulaRole)

    def _as_written(self, concept: c.Concept) -> str:
        """With the names of the defined roles."""
        normaliser = self._vocabulary.normaliser
        names = {normaliser.role(role): role for role in map(c.RoleName, self._vocabulary.definitions)}
        text = printer.concept(
            rewrite(concept, lambda node: names.get(node, node) if isinstance(node, c.FormulaRole) else node)
        )
        return text if len(text) <= 100 and "`" not in text else "not known"

    def _to_close(self, pattern: s.Pattern, names: list[str]) -> tuple[list[str], str]:
        """The names that are still open, and a sentence on the rows whose missing geometry matters.

        A feature can stay open if it is read only between individuals that have a value for it.
        """
        vocabulary, negative = self._vocabulary, self._negative_concepts(pattern)
        needed = [name for name in names if name not in vocabulary.closed and name not in vocabulary.types]
        lacking: dict[str, list[str]] = {}
        for feature in (name for name in names if name in vocabulary.types and name not in vocabulary.closed):
            found = [self._without_value(part.concept, feature) for part in negative]
            lacking[feature] = [name for own in found for name in own or ()] or self._subjects_without(pattern, feature)
            needed += [feature] * (None in found or bool(lacking[feature]))
        sentences = (
            self._rows(own, feature) for feature, own in lacking.items() if own and self._is_geometric(feature)
        )
        return needed, next(sentences, "")

    def _is_geometric(self, feature: str) -> bool:
        return self._vocabulary.types[feature] in GEOMETRIC

    def _lacking(self, concept: c.Concept, feature: str) -> list[str]:
        """The instances that have no value."""
        has_value = c.Known(c.Bracket(c.Defined(c.Chain(None, (), feature))))
        return cast(list[str], self._quiet.plan(t.Instances(c.And((concept, c.Not(has_value))))).answer())

    def _without_value(self, concept: c.Concept, feature: str) -> list[str] | None:
        """The successors that lack the value, if the concept only limits those in one concept name. Else None."""
        match concept:
            case c.Not(c.Some(role, c.Named() as filler)) | c.Only(role, c.Not(c.Named() as filler)):
                pass
            case c.Counting(_, _, ((role, c.Named() as filler),)):
                pass
            case _:
                return None if feature in _role_names(concept) else []
        if any(chain.roles for chain in find(role, c.Chain)):
            return None
        is_read = any(chain.root == "that" and chain.feature == feature for chain in find(role, c.Chain))
        return self._lacking(filler, feature) if is_read else []

    def _subjects_without(self, pattern: s.Pattern, feature: str) -> list[str]:
        """The individuals that lack the value, among those that can be a subject whose feature a role reads."""
        parts = [part for assertion in pattern for part in conjuncts(assertion) if isinstance(part, s.Member)]
        for subject in dict.fromkeys(part.subject for part in parts if c.Chain("this", (), feature) in walk(part)):
            own = [part.concept for part in parts if part.subject == subject and isinstance(part.concept, c.Named)]
            lacking = self._lacking(c.And((c.Thing(), *own)), feature)
            if lacking := [name for name in lacking if not isinstance(subject, c.Individual) or name == subject.name]:
                return lacking
        return []

    def _rows(self, names: list[str], feature: str) -> str:
        """Such as "p7 at parks.kb:4 (row 7) has no `loc`"."""
        shown, places = names[:_NAMED_ROWS], dict[str, Origin]()
        data = self._knowledge.data
        rows = lite_store(data).rewriter.rows_about(shown) if data.is_resident else ()
        entries = [*data.document.statements, *rows] if data.is_resident else self._knowledge.statements
        for entry in (entry for entry in entries if isinstance(entry.item, s.Facts)):
            places |= {name: entry.origin for name in individuals(entry.item) if name in shown and name not in places}
        listed = ", ".join(printer.label(name) + f" at {places.get(name)}" * (name in places) for name in shown)
        more = f" and {len(names) - len(shown):,} more" * (len(names) > len(shown))
        return f"{listed}{more} {'has' if len(names) == 1 else 'have'} no `{feature}`"

    def _blur(self, task: Query) -> str | None:
        """For a yes/no question that tests the geometry of a mapped row that has none, and that could be true."""
        knowledge, pattern = self._knowledge, pattern_of(task)
        if knowledge.data.is_resident or not knowledge.data.has_mappings or len(pattern) != 1:
            return None
        if not isinstance(claim := pattern[0], s.Member) or not isinstance(task, t.Entailed):
            return None
        chains = (chain for chain in find(claim.concept, c.Chain) if chain.root in (None, "this") and not chain.roles)
        name, closed = claim.subject.name, self._vocabulary.closed
        features = (chain.feature for chain in chains if self._is_geometric(chain.feature))
        missing = [one for one in features if one not in closed and not knowledge.data.values(one, [name])]
        if not missing or not self._is_dropped(name, missing[0]):
            return None
        is_open = self._answers(t.Entailed((s.Member(claim.subject, c.Not(claim.concept)),))) == 0
        return f"this stays open: {self._rows([name], missing[0])}" if is_open else None

    def _is_dropped(self, name: str, feature: str) -> bool:
        """Whether the individual is a row of a mapping that gives other rows the feature."""
        document = self._knowledge.document
        mappings = (one for one in document.statements if isinstance(one.item, s.Mapping))
        giving = (one for one in mappings if feature in _role_names(one.item))
        return any(name in individuals(row.item) for one in giving for row in document.expansions.get(one.origin, ()))
