"""Answers subsumption tests in batches, and each kind of test once.

A permutation of a feature's values that keeps the truth of every other test on it changes no answer. So tests that
differ only in the constants of `[f = k]`, and only in that way, are one test.
A table's rows are mostly of a few kinds.
"""

from collections import defaultdict
from collections.abc import Callable, Generator, Hashable, Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

from mereon.backends.domains import arithmetic
from mereon.language import concepts as c
from mereon.language.answers import UndecidedError
from mereon.language.trees import find, rewrite, walk
from mereon.procedures.alcrp.reasoner import Reasoner

T = TypeVar("T")
SubsumptionTest = tuple[c.Concept, c.Concept]  # whether the first is below the second
Search = Generator[Sequence[SubsumptionTest], list[bool], T]  # it yields its tests, and is sent their answers
Scalar = c.Number | c.Text
_BATCH = 2000


class ValueMentions:
    """What some trees say about the values of each feature."""

    def __init__(self, *trees: object) -> None:
        self.equal: defaultdict[str, set[Scalar]] = defaultdict(set)
        self.others: defaultdict[str, dict[c.Formula, c.Chain]] = defaultdict(dict)  # on one value
        self.rigid: set[str] = set()  # features in a test on several values, or in one that evaluation cannot decide
        self.is_local = True
        for node in walk(trees):
            if isinstance(node, c.Comparison | c.Quantified | c.IsKind):
                self._add(node)

    def _add(self, test: c.Formula) -> None:
        chains = [node for node in walk(test) if isinstance(node, c.Chain)]
        if told := equality(test):
            self.equal[told[0].feature].add(told[1])
        elif len(chains) == 1 and isinstance(test, c.Comparison):
            self.others[chains[0].feature].update({test: chains[0]} if not find(test, c.Variable) else {})
        else:
            self.rigid.update(chain.feature for chain in chains)


def equality(test: object) -> tuple[c.Chain, Scalar] | None:
    match test:
        case c.Comparison((c.Chain() as chain, c.Number() | c.Text() as value), ("=",)):
            return chain, value
    return None


class _Split(NamedTuple):
    kind: int  # the same for concepts that differ only in these constants
    constants: tuple[tuple[str, Scalar], ...]


class SubsumptionOracle:
    """`background` has the tests in the axioms. A concept `is_local` if the facts cannot bear on it."""

    def __init__(
        self,
        background: ValueMentions,
        reasoner_for: Callable[[SubsumptionTest], Reasoner],
        is_local: Callable[[object], bool],
    ) -> None:
        self.count = 0  # of the tests that were asked
        self.background = background
        self._reasoner_for, self.is_local = reasoner_for, is_local
        self._kinds: dict[c.Concept, int] = {}
        self._tests: list[ValueMentions] = []
        self._verdicts: dict[Hashable, bool | UndecidedError] = {}
        self._split = lru_cache(maxsize=2**21)(self._take_apart)

    def _take_apart(self, concept: c.Concept) -> _Split:
        constants: list[tuple[str, Scalar]] = []

        def hollow(node: object) -> object:
            if not (told := equality(node)):
                return node
            constants.append((told[0].feature, told[1]))
            return c.Comparison((told[0], c.Variable("")), ("=",))

        kind = self._kinds.setdefault(skeleton := rewrite(concept, hollow), len(self._kinds))
        if kind == len(self._tests):
            self._tests.append(tests := ValueMentions(skeleton))
            tests.is_local = self.is_local(skeleton)
        return _Split(kind, tuple(constants))

    def _key(self, one: _Split, other: _Split) -> Hashable:
        context = self.background, self._tests[one.kind], self._tests[other.kind]
        if not (context[1].is_local and context[2].is_local):
            return one, other
        ranks: dict[tuple[str, Scalar], int] = {}
        cells: list[object] = []
        for constant in one.constants + other.constants:
            feature, value = constant
            truths = [
                arithmetic.compare(test, {chain: value})
                for tests in context
                for test, chain in tests.others[feature].items()
            ]
            if (
                None in truths
                or value in self.background.equal[feature]
                or any(feature in tests.rigid for tests in context)
            ):
                cells.append(value)
            else:
                is_whole = isinstance(value, c.Text) or value.value.denominator == 1
                cells.append((ranks.setdefault(constant, len(ranks)), is_whole, *truths))
        return one.kind, other.kind, *cells

    def verdicts(self, questions: Sequence[SubsumptionTest]) -> list[bool | UndecidedError]:
        self.count += len(questions)
        keys, last = [], None
        for below, above in questions:
            last = last if last and last[0] is above else (above, self._split(above))
            keys.append(self._key(self._split(below), last[1]))
        new = [
            *{key: question for key, question in zip(keys, questions, strict=True) if key not in self._verdicts}.items()
        ]
        for start in range(0, len(new), _BATCH):
            assumptions: defaultdict[Reasoner, dict[Hashable, int]] = defaultdict(dict)
            for key, question in new[start : start + _BATCH]:
                reasoner = self._reasoner_for(question)
                assumptions[reasoner][key] = reasoner.counterexample(*question)
            for reasoner, some in assumptions.items():
                reasoner.known_refuted(some.values())
                for key, assumption in some.items():
                    try:
                        self._verdicts[key] = reasoner.refutes_all([assumption])
                    except UndecidedError as error:
                        self._verdicts[key] = error
        return [self._verdicts[key] for key in keys]

    def ask(self, questions: Sequence[SubsumptionTest]) -> list[bool]:
        """Raises UndecidedError."""
        verdicts = self.verdicts(questions)
        for doubt in (verdict for verdict in verdicts if isinstance(verdict, UndecidedError)):
            raise doubt
        return [verdict is True for verdict in verdicts]

    def run(self, search: Search[T]) -> T:
        answers: Any = None
        try:
            while True:
                answers = self.ask(search.send(answers))
        except StopIteration as end:
            result: T = end.value
            return result


def together(searches: Iterable[Search[T]]) -> Search[list[T]]:
    """Advance the searches in step, so that their tests share a batch."""
    results: dict[int, T] = {}
    running: list[tuple[int, Search[T], Any]] = [(number, search, None) for number, search in enumerate(searches)]
    while running:
        waiting = []
        for number, search, answers in running:
            try:
                waiting.append((number, search, search.send(answers)))
            except StopIteration as end:
                results[number] = end.value
        verdicts = iter((yield [question for *_, questions in waiting for question in questions]))
        running = [(number, search, [next(verdicts) for _ in questions]) for number, search, questions in waiting]
    return [results[number] for number in range(len(results))]


def holds(below: c.Concept, above: c.Concept) -> Search[bool]:
    return (yield [(below, above)])[0]


def first(size: int, question: Callable[[int], SubsumptionTest], wanted: bool) -> Search[int]:
    """The first position whose answer is the wanted one, as are all later ones; `size` if there is none."""
    low, high = 0, size
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if (yield from holds(*question(middle))) == wanted else (middle + 1, high)
    return low
