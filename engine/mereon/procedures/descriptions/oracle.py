"""Answers subsumption tests in batches, and sends only one test of each kind to the reasoner.

The rows of a table mostly differ in their constants alone. If nothing tells 120 from 280, then

    Camera and [price = 120]  <=  [price < 300]
    Camera and [price = 280]  <=  [price < 300]

have the same answer, because swapping the two prices turns a counterexample to the one into one to the other. Two
constants of `[f = k]` can be swapped if no statement mentions either, if every other comparison of `f` treats them
alike, and if `f` is never compared with another value. Facts count among the statements unless the test is local.

Code that needs tests is written as a *search*: a generator that yields a list of tests and is sent their answers.
`together` runs many searches in step, so that the reasoner gets their tests in one batch.
"""

from collections import defaultdict
from collections.abc import Callable, Generator, Hashable, Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

from mereon.backends.domains import arithmetic
from mereon.language import concepts as c
from mereon.language.answers import BrokeOffError, UndecidedError
from mereon.language.trees import find, rewrite, walk
from mereon.procedures.alcrp.reasoner import Reasoner
from mereon.procedures.descriptions.locality import Locality

T = TypeVar("T")
SubsumptionTest = tuple[c.Concept, c.Concept]  # whether the first is below the second
Search = Generator[Sequence[SubsumptionTest], list[bool], T]  # it yields its tests, and is sent their answers
Scalar = c.Number | c.Text
_BATCH = 2000  # tests that are ground together
_MOST_COMPARISONS = 500  # of one feature; to evaluate more for each constant would cost more than it saves


class ValueMentions:
    """The comparisons that some trees make on each feature, in three groups.

    `[price = 5]` puts 5 into `equal`. `[price < 9]`, as any other comparison of one value with constants, goes into
    `others`. `[price < budget]` makes both features `rigid`, as does anything else that evaluation cannot decide.
    """

    def __init__(self, *trees: object) -> None:
        self.equal: defaultdict[str, set[Scalar]] = defaultdict(set)
        self.others: defaultdict[str, dict[c.Formula, c.Chain]] = defaultdict(dict)
        self.rigid: set[str] = set()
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
    """The two sides of `f = k`, or None for anything else."""
    match test:
        case c.Comparison((c.Chain() as chain, c.Number() | c.Text() as value), ("=",)):
            return chain, value
    return None


class _Template(NamedTuple):
    """What is known of a concept whose constants in `[f = k]` have been taken out."""

    mentions: ValueMentions
    is_local: bool


class _Instance(NamedTuple):
    """A concept, as the number of its template and the constants that were taken out, each with its feature."""

    template: int
    constants: tuple[tuple[str, Scalar], ...]


class SubsumptionOracle:
    """Answers the subsumption tests of one knowledge base, and remembers the answers.

    `reasoner_for` is told whether a test is local. `fallback` gets the tests that the reasoner leaves open, and gives
    None if it cannot decide them either. `count` is the number of tests asked, whether or not they were remembered.
    """

    def __init__(
        self,
        locality: Locality,
        reasoner_for: Callable[[bool], Reasoner],
        fallback: Callable[[SubsumptionTest], bool | None],
    ) -> None:
        self.count = 0
        self.locality = locality
        self._reasoner_for, self._fallback = reasoner_for, fallback
        self._backgrounds: dict[bool, ValueMentions] = {}
        self._numbers: dict[c.Concept, int] = {}
        self._templates: list[_Template] = []
        self._verdicts: dict[Hashable, bool | UndecidedError] = {}
        self._instance = lru_cache(maxsize=2**21)(self._take_apart)

    def background(self, is_local: bool) -> ValueMentions:
        """The comparisons in the statements that bear on local tests, or on the others."""
        if is_local not in self._backgrounds:
            statements = self.locality.axioms + (() if is_local else self.locality.facts)
            self._backgrounds[is_local] = ValueMentions(self.locality.with_definitions(statements))
        return self._backgrounds[is_local]

    def _take_apart(self, concept: c.Concept) -> _Instance:
        constants: list[tuple[str, Scalar]] = []

        def take_out(node: object) -> object:
            if not (told := equality(node)):
                return node
            constants.append((told[0].feature, told[1]))
            return c.Comparison((told[0], c.Variable("")), ("=",))

        number = self._numbers.setdefault(template := rewrite(concept, take_out), len(self._numbers))
        if number == len(self._templates):
            mentions = ValueMentions(self.locality.with_definitions(template))
            self._templates.append(_Template(mentions, self.locality.is_local(template)))
        return _Instance(number, tuple(constants))

    def _is_local(self, *concepts: c.Concept) -> bool:
        return all(self._templates[self._instance(one).template].is_local for one in concepts)

    def _key(self, below: _Instance, above: _Instance) -> Hashable:
        """The same for two tests if swapping constants turns the one into the other."""
        one, other = self._templates[below.template], self._templates[above.template]
        if not (constants := below.constants + above.constants):
            return below.template, above.template
        context = self.background(one.is_local and other.is_local), one.mentions, other.mentions
        ranks: dict[tuple[str, Scalar], int] = {}  # they show which of the constants are equal
        traits = (
            constant[1] if found is None else (ranks.setdefault(constant, len(ranks)), *found)
            for constant in constants
            for found in [_traits(*constant, context)]
        )
        return below.template, above.template, *traits

    def verdicts(self, questions: Sequence[SubsumptionTest]) -> list[bool | UndecidedError]:
        """The answer to each test, or the reason why there is none."""
        self.count += len(questions)
        keys, last = [], None
        for below, above in questions:
            last = last if last and last[0] is above else (above, self._instance(above))
            keys.append(self._key(self._instance(below), last[1]))
        new = [
            *{key: question for key, question in zip(keys, questions, strict=True) if key not in self._verdicts}.items()
        ]
        for start in range(0, len(new), _BATCH):
            self._decide(dict(new[start : start + _BATCH]))
        return [self._verdicts[key] for key in keys]

    def _decide(self, questions: dict[Hashable, SubsumptionTest]) -> None:
        assumptions: defaultdict[Reasoner, dict[Hashable, int]] = defaultdict(dict)
        for key, question in questions.items():
            reasoner = self._reasoner_for(self._is_local(*question))
            assumptions[reasoner][key] = reasoner.counterexample(*question)
        for reasoner, some in assumptions.items():
            reasoner.known_refuted(some.values())
            for key, assumption in some.items():
                try:
                    self._verdicts[key] = reasoner.refutes_all([assumption])
                except BrokeOffError:
                    raise
                except UndecidedError as error:
                    verdict = self._fallback(questions[key])
                    self._verdicts[key] = error if verdict is None else verdict

    def ask(self, questions: Sequence[SubsumptionTest]) -> list[bool]:
        """The answer to each test. Raises UndecidedError if one has none."""
        verdicts = self.verdicts(questions)
        for doubt in (verdict for verdict in verdicts if isinstance(verdict, UndecidedError)):
            raise doubt
        return [verdict is True for verdict in verdicts]

    def run(self, search: Search[T]) -> T:
        """Answers the tests of a search until it ends, and gives its result."""
        answers: Any = None
        try:
            while True:
                answers = self.ask(search.send(answers))
        except StopIteration as end:
            result: T = end.value
            return result


def _traits(feature: str, value: Scalar, context: Sequence[ValueMentions]) -> list[bool | None] | None:
    """All that the comparisons can tell about a constant, or None if it cannot be swapped for another."""
    traits: list[bool | None] = [isinstance(value, c.Text) or value.value.denominator == 1]
    for mentions in context:
        others = mentions.others[feature]
        if feature in mentions.rigid or value in mentions.equal[feature] or len(others) > _MOST_COMPARISONS:
            return None
        traits += [arithmetic.compare(test, {chain: value}) for test, chain in others.items()]
    return None if None in traits else traits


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


def each_entailed(items: Sequence[T], question: Callable[[Sequence[T]], SubsumptionTest]) -> Search[list[T]]:
    """The items whose test holds, found by halving. The test of several must hold whenever that of one of them does."""
    if not items or not (yield from holds(*question(items))):
        return []
    if not (half := len(items) // 2):
        return list(items)
    low, high = yield from together([each_entailed(items[:half], question), each_entailed(items[half:], question)])
    return low + high


def first(size: int, question: Callable[[int], SubsumptionTest], wanted: bool) -> Search[int]:
    """By binary search, the first position from which on the test has the wanted answer, or `size` if none has."""
    low, high = 0, size
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if (yield from holds(*question(middle))) == wanted else (middle + 1, high)
    return low
