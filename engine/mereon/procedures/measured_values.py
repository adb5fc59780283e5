"""Works out the comments that `why` puts beside cited rows: what the tests in a proof come to on the stated values.

b : Building and [loc = wkt(...)]  # area 31.2 m², below 40
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import product
from typing import NamedTuple

from mereon.backends.domains import arithmetic, values
from mereon.backends.domains.wording import worded
from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.answers import UndecidedError
from mereon.language.assertions import Constant, conjuncts, told
from mereon.language.syntax import printer
from mereon.language.trees import find, walk

_MOST_NAMES = 40  # beyond which their pairs are not tried


class _Outcome(NamedTuple):
    names: tuple[str, ...]
    holds: bool
    text: str


def formulas(tree: object) -> list[c.Formula]:
    """Those of its brackets and defined roles. It must be in normal form."""
    return [node.formula for node in walk(tree) if isinstance(node, c.Bracket | c.FormulaRole | s.Holds)]


def _tests(trees: tuple[object, ...], knowledge: Knowledge) -> list[c.Formula]:
    """The formulas in the trees and in the roles that they name, but for those that only state a value."""
    found: dict[c.Formula, None] = {}
    for tree in knowledge.data.declared.normaliser.tree(trees):
        parts = [part for one in tree.pattern for part in conjuncts(one)] if isinstance(tree, s.Facts) else []
        found |= dict.fromkeys(formulas(tuple(part for part in parts if not told(part)) if parts else tree))
    return [formula for formula in found if not any(chain.roles for chain in find(formula, c.Chain))]


class MeasuredValues:
    """The tests of some statements and tasks, tried on the individuals that those name."""

    def __init__(self, knowledge: Knowledge, trees: tuple[object, ...]) -> None:
        self._knowledge, self._vocabulary = knowledge, knowledge.data.declared
        self._tests = _tests(trees, knowledge)
        steps = [node for node in walk(trees) if isinstance(node, c.Some | c.Only | c.Counting)]
        # Otherwise only the pairs that include an individual in question can matter.
        self._follows_paths = len(steps) > 1 or bool(find(trees, c.Fixpoint))

    def comments(self, names: Sequence[str], asked: Collection[str]) -> dict[str, list[str]]:
        """By individual.

        A test is shown where it holds. If it holds nowhere, or reads one individual alone, it is also shown where it
        fails for those `asked` about.
        """
        found: defaultdict[str, list[str]] = defaultdict(list)
        seen: set[tuple[frozenset[str], str]] = set()
        for test in self._tests if len(names) <= _MOST_NAMES else ():
            outcomes = list(self._outcomes(test, names))
            own = [one for one in outcomes if not asked or not set(one.names).isdisjoint(asked)]
            holding = [one for one in (outcomes if self._follows_paths else own) if one.holds]
            single = [one for one in outcomes if len(one.names) == 1 and (one.holds or one in own)]
            for outcome in single or holding or own[:3]:
                if (key := (frozenset(outcome.names), outcome.text)) not in seen:
                    seen.add(key)
                    found[outcome.names[-1]].append(_phrase(outcome))
        return found

    def between(self, one: str, other: str) -> list[str]:
        """The first test on just this pair, whether it holds or fails."""
        outcomes = (outcome for test in self._tests for outcome in self._outcomes(test, [one, other]))
        return [_phrase(outcome) for outcome in outcomes if len(outcome.names) == 2][:1]

    def _outcomes(self, test: c.Formula, names: Sequence[str]) -> Iterator[_Outcome]:
        chains = find(test, c.Chain)
        roots = list(dict.fromkeys(chain.root for chain in chains))
        options = [[root.name] if isinstance(root, c.Individual) else names for root in roots]
        everyone = {name for own in options for name in own}
        stated = {
            feature: self._knowledge.data.values(feature, everyone) for feature in {one.feature for one in chains}
        }
        for owners in product(*options) if chains else ():
            known = {chain: stated[chain.feature].get(owners[roots.index(chain.root)]) for chain in chains}
            if len(set(owners)) == len(owners) and None not in known.values() and _is_hidden(test, [*known.values()]):
                with suppress(UndecidedError):
                    if text := worded(test, known, self._vocabulary):
                        yield _Outcome(owners, self._holds(test, known), text)

    def _holds(self, formula: c.Formula, known: Mapping[c.Chain, Constant | None]) -> bool:
        def truth(test: c.Formula) -> bool:
            if isinstance(test, c.Topology):
                return worded(test, known, self._vocabulary) in test.relations
            return values.decide(test, known, self._vocabulary)

        return bool(arithmetic.truth(formula, truth))


def _is_hidden(test: c.Formula, known: Sequence[Constant | None]) -> bool:
    """Whether a reader would have to compute the outcome. One stated number, or the RCC8 of a sketch, shows it."""
    if isinstance(test, c.Topology):
        return any(isinstance(value, c.Geometry) and isinstance(value.data, bytes) for value in known)
    return len(known) > 1 or any(isinstance(value, c.Geometry) for value in known)


def _phrase(outcome: _Outcome) -> str:
    names = [*map(printer.label, outcome.names)]
    if len(names) == 1:
        return outcome.text
    if len(names) == 2 and "," not in outcome.text and ";" not in outcome.text:
        return f"{names[0]} {outcome.text} {names[1]}"
    return f"{' to '.join(names)}: {outcome.text}"


def commented(line: str, comments: Sequence[str]) -> str:
    return f"{line}  # {'; '.join(comments)}" if comments else line
