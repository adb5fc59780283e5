"""Runs users' rules over the facts, or inside every extension at once."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from typing import cast

from mereon.backends.solvers import user_programs
from mereon.backends.solvers.ground import numbers
from mereon.backends.solvers.user_programs import ProgramText, UserProgram, hidden
from mereon.kb.formats import rule_files
from mereon.kb.formats.file_format import RuleFormat
from mereon.kb.formats.known_formats import ASP, DATALOG, format_of, formats
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.answers import AnswerSet, Rows, UndecidedError
from mereon.language.origins import InputError
from mereon.language.syntax import printer
from mereon.language.trees import find
from mereon.procedures.defaults.grounded import extensions_of
from mereon.procedures.descriptions.oracle import ValueMentions
from mereon.procedures.descriptions.procedure import descriptions_of
from mereon.procedures.descriptions.value_search import Value, test
from mereon.procedures.interface import Context
from mereon.tasks.user_rules.datalog import Datalog
from mereon.tasks.user_rules.predicates import ARITIES, Fact, FactRequest, RequestPlanner, RuleTerm, Use, is_vocabulary

MAX_ANSWERS = 1_000_000
_X = c.Variable("x")


def _term(value: Value) -> RuleTerm:
    """clingo has no numbers but integers of 32 bits, so the others are text."""
    if isinstance(value, str):
        return value
    return int(value) if value.denominator == 1 and abs(value) < 2**31 else printer.term(c.Number(value)).strip("()")


def _atom(fact: Fact) -> str:
    """The relation of `rcc8` is a constant, and every other name a string."""
    name, *arguments = fact
    terms = [str(one) if type(one) is int and abs(one) < 2**31 else user_programs.text(str(one)) for one in arguments]
    if name == "rcc8" and is_vocabulary(name, len(terms)):
        terms[len(terms) // 2] = str(arguments[len(terms) // 2])
    return f"{name}({','.join(terms)})" if terms else str(name)


class UserRules:
    """The files of `--rules`, and the facts that they are given to run on.

    The files are read anew for each task, so a change shows at once. Raises InputError for a bad one.
    """

    def __init__(self, context: Context) -> None:
        self._context, self._knowledge, self._warn = context, context.knowledge, context.warn
        paths = self._knowledge.document.settings.rules
        for path in (path for path in paths if not format_of(RuleFormat, path)):
            known = ", or ".join(f"in {' or '.join(one.endings)} for {one.name}" for one in formats(RuleFormat))
            raise InputError(f"error: {path}: a rule file must end {known}")
        self._asp = UserProgram([rule_files.read(path) for path in paths if format_of(RuleFormat, path) is ASP])
        self._datalog_files = [rule_files.read(path) for path in paths if format_of(RuleFormat, path) is DATALOG]

    def check(self) -> None:
        self._asp.check()
        RequestPlanner([*self._asp.atoms(), *self._datalog_uses()], self._knowledge.names(), self._warn)

    def _datalog(self, fetch: Callable[[list[Use]], Iterable[Fact]]) -> Datalog:
        datalog = Datalog(fetch)
        for name, text in self._datalog_files:
            datalog.load(text, name)
        return datalog

    def _datalog_uses(self) -> list[Use]:
        if not self._datalog_files:
            return []
        with self._datalog(self.facts) as datalog:
            return datalog.uses()

    def _requests(self, uses: Iterable[Use]) -> RequestPlanner:
        return RequestPlanner(uses, self._knowledge.names(), lambda _: None)

    def facts(self, uses: Iterable[Use]) -> list[Fact]:
        """What the facts alone entail, as far as these atoms can match it."""
        requests = self._requests(uses)
        found = [one.filled(row) for one in requests.patterns for row in self._rows(one.pattern)]
        return found + [fact for feature in requests.features for fact in self._values(feature)]

    def _rows(self, pattern: s.Pattern) -> Rows:
        return cast(Rows, self._context.plan(t.Select(tuple(find(pattern, c.Variable)), pattern)).answer())

    def _values(self, feature: str) -> Iterator[Fact]:
        owners = [name for (name,) in self._rows((s.Member(_X, c.Bracket(c.Defined(c.Chain(None, (), feature)))),))]
        stated = self._knowledge.data.values(feature, owners)
        for name in owners:
            known = stated.get(name)
            values = (
                [known.value]
                if isinstance(known, c.Number | c.Text)
                else descriptions_of(self._context).values(name, feature)
            )
            yield from (("value", name, feature, _term(value)) for value in values)

    def _in_extensions(self, uses: list[Use], specificity: bool) -> list[str]:
        """The default theory as ground rules on hidden atoms, from which the vocabulary follows."""
        extensions, requests = extensions_of(self._knowledge, specificity), self._requests(uses)
        patterns = list(requests.patterns)
        concluded = ValueMentions(*(rule.conclusion for rule in self._knowledge.rules)).equal
        for feature in requests.features:
            patterns += [
                FactRequest(("value", _X, feature, _term(one.value)), (s.Member(_X, test(feature, "=", one.value)),))
                for one in concluded[feature]
            ]
        goals = [
            (one.filled(row), assumptions)
            for one in patterns
            for row, assumptions in extensions.goals(self._knowledge.vocabulary.normaliser.tree(one.pattern)).items()
        ]
        ((part, solution),) = extensions.parts([assumptions for _, assumptions in goals], whole=True)
        program = solution.ground()

        def body(literals: Iterable[int]) -> str:
            return ", ".join(hidden(one) if one > 0 else f"not {hidden(-one)}" for one in literals) or "#true"

        lines = [f"{_atom(fact)}." for feature in requests.features for fact in self._values(feature)]
        for head, literals in program.rules:
            lines.append(
                f"{'{' + hidden(-head) + '}' if head < 0 else hidden(head) if head else ''} :- {body(literals)}."
            )
        for symbol, literals in program.shown:
            (number,) = numbers(symbol)
            if symbol.startswith("reached"):
                lines.append(f"{_atom(goals[part.goals[number]][0])} :- {body(literals)}.")
            else:
                lines.append(f"{_atom(('applied', *extensions.instance(part.instances[number])))} :- {body(literals)}.")
                lines.append(f"#show {user_programs.mark(part.instances[number])} : {body(literals)}.")
        return lines

    def given(self, task: t.Answers) -> str:
        """The text of ASP that goes with the user's."""
        if task.in_extensions and self._datalog_files and self._asp.sources:
            raise InputError("error: `answers in extensions` takes ASP rules or Datalog rules, but not both")
        if task.in_extensions:
            lines = self._in_extensions([*self._asp.atoms(), *self._datalog_uses()], task.specificity)
        else:
            derived = self._datalog(self.facts).derived() if self._datalog_files else []
            lines = [
                f"{_atom(fact)}." for fact in (*self.facts(self._asp.atoms()), *derived) if str(fact[0])[:1].islower()
            ]
        declared = (f"#defined {name}/{arity}." for name, arities in ARITIES.items() for arity in arities)
        return "\n".join([" ".join(declared), f"#defined {hidden(0)[:-3]}/1.", *lines])

    @property
    def sources(self) -> list[ProgramText]:
        return list(self._asp.sources)

    def answers(self, task: t.Answers) -> list[AnswerSet]:
        given, found = self.given(task), []
        self._knowledge.report("solving the rules")
        for model in islice(self._asp.models(given, task.limit), task.limit or MAX_ANSWERS + 1):
            facts = [user_programs.plain(atom) for atom in model.atoms]
            own = [
                str(atom)
                for atom, fact in zip(model.atoms, facts, strict=True)
                if self._asp.shows or not is_vocabulary(fact[0], len(fact) - 1)
            ]
            if task.in_extensions and self._datalog_files:
                own = [*map(_atom, self._datalog(partial(_constantly, facts)).derived())]
            extension = (
                extensions_of(self._knowledge, task.specificity).worded(model.marks) if task.in_extensions else None
            )
            found.append(AnswerSet(tuple(own), tuple(model.cost), extension))
        for warning in dict.fromkeys(self._asp.warnings):
            self._warn(warning)
        if task.limit is None and len(found) > MAX_ANSWERS:
            raise UndecidedError(f"there are more than {MAX_ANSWERS:,} answers; ask with `limit`")
        return found


def _constantly(facts: list[Fact], _: list[Use]) -> list[Fact]:
    return facts
