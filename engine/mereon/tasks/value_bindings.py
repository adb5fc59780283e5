"""Takes the variables for values out of the pattern of a `select`.

`?x : [area(loc) = ?a], [?a > 40]` becomes `?x : [defined loc], [area(?x.loc) > 40]`, with ?a bound to `area(?x.loc)`.
"""

from collections.abc import Iterator
from typing import cast

from mereon.kb.checks.statement_checks import value_variables
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.answers import UndecidedError
from mereon.language.assertions import conjuncts, told
from mereon.language.trees import find, rewrite

Bindings = dict[str, c.Term]  # for each variable for a value, the feature or the measure that it stands for


def without_value_variables(pattern: s.Pattern) -> tuple[s.Pattern, Bindings]:
    """The first `[feature = ?v]`, or else `[area(feature) = ?v]`, binds ?v. Elsewhere ?v stands for that term."""
    if not (wanted := value_variables(pattern)):
        return pattern, {}
    bindings: Bindings = {}

    def change(node: object) -> object:
        return bindings.get(node.name, node) if isinstance(node, c.Variable) else node

    parts = list(_certain_parts(pattern))
    for read in (_feature_binding, _measure_binding):
        rest: list[s.Assertion] = []
        for part in parts:
            if (found := read(part)) and found[0].name not in bindings:
                bindings[found[0].name] = found[1]
                rest += map(_has_value, find(found[1], c.Chain))
            else:
                rest.append(part)
        parts = [*rewrite(tuple(rest), change)]
    for name in (variable.name for variable in wanted):
        if name not in bindings or find(bindings[name], c.Blank):
            raise UndecidedError(f"?{name} needs a named owner, as in `?x : [price = ?{name}]`")
    return tuple(parts), bindings


def _certain_parts(pattern: s.Pattern) -> Iterator[s.Assertion]:
    """The conjuncts, with `C` for `known C`, since a certain answer is a known one."""
    for part in (part for assertion in pattern for part in conjuncts(assertion)):
        if isinstance(part, s.Member) and isinstance(part.concept, c.Known) and not find(part, c.Blank):
            yield from _certain_parts((s.Member(part.subject, part.concept.operand),))
        else:
            yield part


def _feature_binding(part: s.Assertion) -> tuple[c.Variable, c.Term] | None:
    found = told(part)
    if found and isinstance(found.value, c.Variable):
        return found.value, c.Chain(found.owner, (), found.feature)
    return None


def _measure_binding(part: s.Assertion) -> tuple[c.Variable, c.Term] | None:
    match part:
        case s.Holds(c.Comparison((one, other), ("=",))):
            subject = None
        case s.Member(subject, c.Bracket(c.Comparison((one, other), ("=",)))):
            pass
        case _:
            return None

    def rooted(node: object) -> object:
        return c.Chain(node.root or subject, node.roles, node.feature) if isinstance(node, c.Chain) else node

    variable, term = (one, other) if isinstance(one, c.Variable) else (other, one)
    if not isinstance(variable, c.Variable) or not isinstance(term, c.Measure) or value_variables(term):
        return None
    chains = find(term, c.Chain)
    return (variable, rewrite(term, rooted)) if chains and not any(chain.roles for chain in chains) else None


def _has_value(chain: c.Chain) -> s.Assertion:
    return s.Member(cast(c.Subject, chain.root), c.Bracket(c.Defined(c.Chain(None, (), chain.feature))))
