"""Answers `why` for `skeptical` and `credulous`: a proof within one extension, or what stops the defaults there."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product

from mereon.kb.knowledge import Knowledge
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.default_rules import DefaultRule
from mereon.language.origins import Located
from mereon.language.syntax import printer
from mereon.language.trees import individuals, substitute, variables
from mereon.procedures.alcrp import queries
from mereon.procedures.alcrp.entailment import refutations
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.alcrp.justification import refutation
from mereon.procedures.alcrp.reasoner import Reasoner
from mereon.procedures.defaults.grounded import extensions_of
from mereon.procedures.proofs import Entry, cited, premises


def explain(knowledge: Knowledge, task: t.Consequence, note: Callable[[str], None]) -> list[str]:
    """For a pattern without variables. `note` says what the lines are."""
    extensions, skeptical = extensions_of(knowledge, task.specificity), task.mode == "skeptical"
    holds = bool(extensions.consequences(task.pattern, in_all=skeptical))
    if (example := extensions.example(task.pattern, entailing=holds)) is None:
        note("the theory has no consistent extension")
        return []
    beliefs = _Beliefs(knowledge, example)
    if holds:
        note(f"yes: in {'one extension, for example,' if skeptical else 'one extension'} these statements prove it")
        return beliefs.refuting(lambda reasoner: refutations(reasoner, s.Facts(task.pattern)))
    lines = list(beliefs.obstacles(task.pattern))
    note("no: this stops it in one extension" if lines else "no: no default concludes it")
    return lines


class _Beliefs:
    """The statements of the knowledge base, and the conclusions of the instances that generate one extension."""

    def __init__(self, knowledge: Knowledge, instances: Sequence[tuple[DefaultRule, list[str]]]) -> None:
        self._knowledge = knowledge
        self._concluded: dict[Entry, str] = {}  # the instance behind each conclusion
        for rule, names in instances:
            conclusion = substitute(rule.written.conclusion, dict(zip(rule.variables, names, strict=True)))
            self._concluded[Located(s.Facts(conclusion), rule.origin)] = printer.instance(rule.name, names)
        self._entries = [*premises(knowledge.statements), *self._concluded]

    def refuting(self, assumptions: Callable[[Reasoner], list[int]]) -> list[str]:
        """The beliefs by which these assumptions are refuted."""
        return [
            cited(entry) + (f"  # by the default {self._concluded[entry]}" if entry in self._concluded else "")
            for entry in refutation(self._knowledge, self._entries, assumptions)
        ]

    def obstacles(self, pattern: s.Pattern) -> Iterator[str]:
        """Why the instances about the pattern's individuals whose conclusions imply some of it do not apply."""
        factory = tableaux(self._knowledge)
        reasoner = factory.partial(self._entries)
        missing = [one for one in pattern if not reasoner.refutes_all(refutations(reasoner, s.Facts((one,))))]
        for rule in self._knowledge.rules:
            for binding in _instances(reasoner, rule, individuals(pattern)):
                conclusion = substitute(rule.conclusion, binding)
                if any(factory.terminology.implies([(conclusion, (one,)) for one in missing])):
                    yield from self._obstacle(rule, binding, reasoner)

    def _obstacle(self, rule: DefaultRule, binding: dict[str, str], reasoner: Reasoner) -> Iterator[str]:
        shown = [printer.label(binding[name]) if name in binding else f"?{name}" for name in rule.variables]
        title = f"{rule.origin}: {printer.name(rule.name)}" + f"({', '.join(shown)})" * bool(shown)
        for normal, written in substitute(
            tuple(zip(rule.justifications, rule.written.justifications, strict=True)), binding
        ):

            def assumed(some: Reasoner, part: s.Pattern = normal) -> list[int]:
                return [some.tableau.assumption(map(some.translator.claim, part), some.mentioned(part))]

            if not variables(normal) and reasoner.known_refuted(assumed(reasoner)):
                yield f"{title} is blocked: {printer.pattern(written)} conflicts with"
                yield from (f"  {line}" for line in self.refuting(assumed))
                return
        yield f"{title} lacks its prerequisite {printer.pattern(substitute(rule.written.prerequisite, binding))}"


def _instances(reasoner: Reasoner, rule: DefaultRule, names: Sequence[str]) -> list[dict[str, str]]:
    """Bindings that conclude something about the names. Where no prerequisite holds, the other variables stay open."""
    concluded, given = variables(rule.conclusion), variables(rule.prerequisite)
    others = [variable for variable in rule.variables if variable not in given]
    found = [
        dict(zip([*given, *others], (*row, *more), strict=True))
        for row in (queries.select(reasoner, given, rule.prerequisite) if given else [()])
        for more in product(names, repeat=len(others))
    ]
    found = [one for one in found if not concluded or any(one[variable] in names for variable in concluded)]
    covered = {tuple(one[variable] for variable in concluded) for one in found}
    rest = (row for row in product(names, repeat=len(concluded)) if row not in covered)
    return found + [dict(zip(concluded, row, strict=True)) for row in rest]
