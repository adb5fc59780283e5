"""The predicates that users' rules can read, each as the patterns that compute it.

instance(X, "Park")    is computed by    select ?x where ?x : Park
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import NamedTuple, TypeVar, cast

from mereon.backends.domains import shapes
from mereon.kb.checks import statement_checks
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.origins import InputError, Located, Origin, suggestion
from mereon.language.syntax.parser import parse_task
from mereon.language.trees import variables
from mereon.language.vocabulary import Vocabulary

RuleTerm = str | int
Fact = tuple[RuleTerm, ...]  # a predicate and its arguments
Use = tuple[str, tuple[RuleTerm | None, ...], Origin]  # an atom of a rule, with None for whatever is not a constant
T = TypeVar("T")
ARITIES = {
    "individual": (1,),
    "instance": (2,),
    "related": (3,),
    "value": (3,),
    "rcc8": (3, 5),
    "applied": tuple(range(1, 10)),
}
_X, _Y = c.Variable("x"), c.Variable("y")


class FactRequest(NamedTuple):
    """The fact holds for each match of the pattern, whose variables stand among its arguments."""

    fact: tuple[RuleTerm | c.Variable, ...]
    pattern: s.Pattern

    def filled(self, row: tuple[RuleTerm, ...]) -> Fact:
        binding = dict(zip(variables(self.pattern), row, strict=True))
        return tuple(binding[one.name] if isinstance(one, c.Variable) else one for one in self.fact)


def is_vocabulary(name: RuleTerm, arity: int) -> bool:
    return arity in ARITIES.get(str(name), ())


class RequestPlanner:
    """Works out which patterns must be answered to supply the atoms that some rules use.

    `features` are those whose values are read. Raises InputError for a name that the knowledge base lacks.
    """

    def __init__(self, uses: Iterable[Use], names: Vocabulary, warn: Callable[[str], None]) -> None:
        self.patterns: dict[FactRequest, None] = {}
        self.features: dict[str, None] = {}
        self._names, self._warn = names, warn
        for name, arguments, self._origin in uses:
            if is_vocabulary(name, len(arguments)):
                self.patterns |= dict.fromkeys(self._requests(name, arguments))

    def _among(self, given: RuleTerm | None, kind: str, known: Iterable[str]) -> list[str]:
        if given is not None and given not in (known := list(known)):
            raise InputError.at(
                self._origin, f"there is no {kind} `{given}`{suggestion(str(given), known)}", str(given)
            )
        return list(known) if given is None else [str(given)]

    def _parsed(self, text: str, template: str, kind: type[T]) -> T:
        """A concept or a role in the language."""
        try:
            entry = parse_task(template.format(text), self._origin.file)
            statement_checks.check_task(entry, self._names, shapes.sort_of)
        except InputError as error:
            cause = str(error).splitlines()[0].partition("error: ")[2]
            raise InputError.at(self._origin, f"in `{text}`: {cause}", max(self._origin.text.find(text), 0)) from None
        for warning in statement_checks.stray_names(Located(entry.item, self._origin), self._names):
            self._warn(warning.replace("only in this task", "only in these rules"))
        assertion = cast(t.Select, entry.item).pattern[0]
        assert isinstance(assertion, kind)
        return assertion

    def _requests(self, name: str, arguments: tuple[RuleTerm | None, ...]) -> Iterator[FactRequest]:
        names, given = self._names, arguments[1] if len(arguments) > 1 else None
        if name == "individual":
            yield FactRequest((name, _X), (s.Member(_X, c.Thing()),))
        elif name == "instance":
            for concept in sorted(names.concepts) if given is None else [str(given)]:
                member = (
                    s.Member(_X, c.Named(concept))
                    if concept in names.concepts
                    else self._parsed(concept, "select ?x where ?x : ({})", s.Member)
                )
                yield FactRequest((name, _X, concept), (member,))
        elif name == "related":
            for role in sorted(names.roles) if given is None else [str(given)]:
                edge = (
                    s.Related(_X, _Y, c.RoleName(role))
                    if role in names.roles
                    else self._parsed(role, "select ?x where (?x, ?y) : ({})", s.Related)
                )
                yield FactRequest((name, _X, role, _Y), (edge,))
        elif name == "value":
            scalar = (feature for feature, kind in names.types.items() if kind in c.ORDERED_TYPES)
            self.features |= dict.fromkeys(self._among(given, "feature with numbers or strings", scalar))
        elif name == "rcc8":
            yield from self._relations(arguments)

    def _relations(self, arguments: tuple[RuleTerm | None, ...]) -> Iterator[FactRequest]:
        regions = [feature for feature, kind in self._names.types.items() if kind == "region"]
        is_short = len(arguments) == 3
        ends = [regions[:1] if is_short else self._among(arguments[at], "region feature", regions) for at in (1, -1)]
        for relation, left, right in product(
            self._among(arguments[len(arguments) // 2], "RCC8 relation", c.RCC8), *ends
        ):
            test = s.Holds(c.Topology(frozenset([relation]), c.Chain(_X, (), left), c.Chain(_Y, (), right)))
            yield FactRequest(
                ("rcc8", _X, relation, _Y) if is_short else ("rcc8", _X, left, relation, _Y, right), (test,)
            )
