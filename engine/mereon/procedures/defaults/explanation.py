"""Answers `why` for `skeptical` and `credulous`: a proof within one extension, or what stops the defaults there."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product

from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.default_rules import DefaultRule
from mereon.language.origins import Located
from mereon.language.syntax import printer
from mereon.language.trees import find, individuals, substitute, variables
from mereon.procedures.alcrp import queries
from mereon.procedures.alcrp.entailment import refutations
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.alcrp.justification import Justifier, justifier
from mereon.procedures.alcrp.reasoner import Reasoner
from mereon.procedures.defaults.grounded import extensions_of
from mereon.procedures.measured_values import MeasuredValues, commented, formulas
from mereon.procedures.proofs import Entry, closures_joined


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
        return beliefs.refuting(lambda reasoner: refutations(reasoner, s.Facts(task.pattern)), task.pattern)
    lines = list(beliefs.obstacles(task.pattern))
    note("no: this stops it in one extension" if lines else "no: no default concludes it")
    return lines


class _Beliefs:
    """The statements of the knowledge base, and the conclusions of the instances that generate one extension."""

    def __init__(self, knowledge: Knowledge, instances: Sequence[tuple[DefaultRule, list[str]]]) -> None:
        self._knowledge = knowledge
        self._concluded: dict[Entry, tuple[DefaultRule, dict[str, str]]] = {}  # the instance behind each conclusion
        for rule, names in instances:
            binding = dict(zip(rule.variables, names, strict=True))
            self._concluded[Located(s.Facts(substitute(rule.written.conclusion, binding)), rule.origin)] = rule, binding
        self._justifier = Justifier(knowledge, [*knowledge.statements, *self._concluded])

    def refuting(self, assumptions: Callable[[Reasoner], list[int]], about: s.Pattern) -> list[str]:
        """The beliefs by which these assumptions are refuted, which are made of the pattern."""
        found = self._justifier.refutation(assumptions, individuals(about))
        applied = {entry: self._concluded[entry] for entry in found if entry in self._concluded}
        remarks = {
            entry: [f"by the default {printer.instance(rule.name, [*binding.values()])}"]
            for entry, (rule, binding) in applied.items()
        }
        lines = []
        for entry, line in zip(closures_joined(found), self._justifier.lines(found, about, remarks), strict=True):
            lines += [line, *(self._support(*applied[entry]) if entry in applied else ())]
        return lines

    def _support(self, rule: DefaultRule, binding: dict[str, str]) -> list[str]:
        """The proof of an instance's prerequisite, if that tests values or closed names, which no reader can see."""
        prerequisite, closed = substitute(rule.prerequisite, binding), self._knowledge.data.declared.closed
        is_measured = any(not isinstance(test, c.Topology) for test in formulas(prerequisite))
        on_map = self._knowledge.data.has_mappings and formulas(prerequisite)
        if not (is_measured or on_map or any(one.name in closed for one in find(prerequisite, c.Named))):
            return []
        facts = justifier(self._knowledge)
        whole = tableaux(self._knowledge).whole
        if len(whole.known_refuted(wanted := refutations(whole, s.Facts(prerequisite)))) < len(set(wanted)):
            return []  # it rests on other defaults
        found = facts.refutation(lambda some: refutations(some, s.Facts(prerequisite)), individuals(prerequisite))
        return [f"  {line}" for line in facts.lines(found, prerequisite)]

    def obstacles(self, pattern: s.Pattern) -> Iterator[str]:
        """Why the instances about the pattern's individuals whose conclusions imply some of it do not apply."""
        factory = tableaux(self._knowledge)
        reasoner = factory.partial(self._justifier.premises)
        missing = [one for one in pattern if not reasoner.refutes_all(refutations(reasoner, s.Facts((one,))))]
        for rule in self._knowledge.rules:
            concluded = variables(rule.conclusion)
            if len(concluded) == 1 and not any(
                any(
                    factory.terminology.implies(
                        [(substitute(rule.conclusion, {concluded[0]: name}), (one,)) for one in missing]
                    )
                )
                for name in individuals(pattern)
            ):
                continue
            for binding in _instances(reasoner, rule, individuals(pattern)):
                conclusion = substitute(rule.conclusion, binding)
                if any(factory.terminology.implies([(conclusion, (one,)) for one in missing])):
                    yield from self._obstacle(rule, binding, reasoner)

    def _obstacle(self, rule: DefaultRule, binding: dict[str, str], reasoner: Reasoner) -> Iterator[str]:
        shown = [printer.label(binding[name]) if name in binding else f"?{name}" for name in rule.variables]
        title = f"{rule.origin}: {printer.name(rule.name)}" + f"({', '.join(shown)})" * bool(shown)
        needed, as_written = substitute((rule.prerequisite, rule.written.prerequisite), binding)
        measured = MeasuredValues(self._knowledge, (needed,)).comments(individuals(needed), individuals(needed))
        phrases = [phrase for own in measured.values() for phrase in own]
        lacking = commented(f"{title} lacks its prerequisite {printer.pattern(as_written)}", phrases)
        if phrases and not variables(needed) and not reasoner.refutes_all(refutations(reasoner, s.Facts(needed))):
            yield lacking  # a failed measure says more than another default's conclusion would
            return
        for normal, written in substitute(
            tuple(zip(rule.justifications, rule.written.justifications, strict=True)), binding
        ):

            def assumed(some: Reasoner, part: s.Pattern = normal) -> list[int]:
                return [some.tableau.assumption(map(some.translator.claim, part), some.mentioned(part))]

            if not variables(normal) and reasoner.known_refuted(assumed(reasoner)):
                yield f"{title} is blocked: {printer.pattern(written)} conflicts with"
                yield from (f"  {line}" for line in self.refuting(assumed, normal))
                return
        yield lacking


def _instances(reasoner: Reasoner, rule: DefaultRule, names: Sequence[str]) -> list[dict[str, str]]:
    """Bindings that conclude something about the names. Where no prerequisite holds, the other variables stay open."""
    concluded, given = variables(rule.conclusion), variables(rule.prerequisite)
    others = [variable for variable in rule.variables if variable not in given]
    among = [name for name in names if name in reasoner.translator.nodes] if given and concluded == given[:1] else None
    found = [
        dict(zip([*given, *others], (*row, *more), strict=True))
        for row in (queries.select(reasoner, given, rule.prerequisite, among) if given else [()])
        for more in product(names, repeat=len(others))
    ]
    found = [one for one in found if not concluded or any(one[variable] in names for variable in concluded)]
    covered = {tuple(one[variable] for variable in concluded) for one in found}
    rest = (row for row in product(names, repeat=len(concluded)) if row not in covered)
    return found + [dict(zip(concluded, row, strict=True)) for row in rest]
