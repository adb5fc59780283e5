"""Answers `why` and `plan`."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import product

from mereon.backends.algorithms.quickxplain import minimal_subset
from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.answers import UndecidedError
from mereon.language.default_rules import DefaultRule
from mereon.language.origins import Located
from mereon.language.syntax import printer
from mereon.language.syntax.statement_printer import statement
from mereon.language.trees import find, individuals, substitute, variables, walk
from mereon.procedures.alcrp import queries
from mereon.procedures.alcrp.entailment import refutations
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.alcrp.finite_models import FiniteModel
from mereon.procedures.alcrp.reasoner import Reasoner
from mereon.procedures.alcrp.translation.refinements import CAUSES
from mereon.procedures.containment import procedure
from mereon.procedures.containment.calculus import Proof
from mereon.procedures.containment.evidence import Evidence
from mereon.procedures.defaults.grounded import extensions_of
from mereon.procedures.graphs.fixpoints import Fixpoints

_Entry = Located[s.Statement]
_LOGICAL: tuple[type, ...] = (
    s.Facts,
    s.Inclusion,
    s.Equivalence,
    s.View,
    s.RoleInclusion,
    s.PlainRole,
    s.ValueFeature,
    s.FunctionalRole,
)
_LOGICAL += (s.RoleChain, s.DisjointRoles)
_SHOWN = 200  # characters of a statement, and lines of a model
_CONSTRUCTS = {
    "features": "features",
    "hierarchy": "role hierarchies",
    "transitive": "transitive roles",
    "chains": "role chains",
    "counting": "counting",
    "values": "tests on values",
    "regions": "regions",
    "defined_roles": "defined roles",
    "inverses": "inverse roles",
    "nominals": "nominals",
    "opaque": "forms without a procedure",
}


def _assumptions(reasoner: Reasoner, task: t.Task) -> list[int] | None:
    """The probes that a yes/no task refutes, if it is such a task."""
    match task:
        case t.Consistent():
            return [reasoner.tableau.assumption([])]
        case t.Satisfiable(concept):
            return [reasoner.someone(concept)]
        case s.Inclusion() | s.Equivalence():
            return refutations(reasoner, task)
        case t.Entailed(pattern):
            return refutations(reasoner, s.Facts(pattern))
    return None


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


def _proof_note(wants_model: bool, has_statements: bool) -> str:
    cause = "these statements prove it" if has_statements else "it needs no statement"
    return f"{'no' if wants_model else 'yes'}: {cause}"


def _model_note(wants_model: bool) -> str:
    return f"{'yes: this is a model' if wants_model else 'no: this is a counter-model'}; what it does not say is false"


def _shortened(lines: list[str]) -> list[str]:
    return lines if len(lines) <= _SHOWN else [*lines[:_SHOWN], f"... and {len(lines) - _SHOWN:,} more"]


class Explainer:
    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge = knowledge
        self._concluded: dict[_Entry, str] = {}  # the instance behind each conclusion

    @property
    def _axioms(self) -> list[_Entry]:
        return [entry for entry in self._knowledge.statements if isinstance(entry.item, _LOGICAL)]

    def conflict(self, among: Sequence[_Entry]) -> list[str]:
        """Some of these statements, which have no model, with none to spare."""
        logical = [entry for entry in dict.fromkeys(among) if isinstance(entry.item, _LOGICAL)]
        return self._needed(logical, lambda reasoner: reasoner.is_refuted())

    def emptiness(self, description: Sequence[Located[s.Description]]) -> list[str]:
        """The statements by which a description, given by one or more, has no instance."""

        def is_empty(entries: list[_Entry]) -> bool:
            reasoner = tableaux(self._knowledge).partial(entries)
            concept = c.And((c.Thing(), *(one.item.concept for one in entries if isinstance(one.item, s.Description))))
            return bool(reasoner.known_refuted([reasoner.someone(concept)]))

        return [*map(self._describe, minimal_subset([*description, *self._axioms], is_empty))]

    def _needed(self, entries: Sequence[_Entry], suffices: Callable[[Reasoner], bool]) -> list[str]:
        self._knowledge.report("looking for the statements that matter")
        found = minimal_subset(entries, lambda some: suffices(tableaux(self._knowledge).partial(some)))
        if self._knowledge.data.declared.tolerances and not suffices(
            tableaux(self._knowledge).partial(found, exact=True)
        ):
            found = [*(one for one in entries if isinstance(one.item, s.ValueFeature) and one.item.tolerance), *found]
        return [self._describe(entry) for entry in found]

    def _describe(self, entry: _Entry) -> str:
        text = " ".join(statement(entry.item).split("\n"))
        by = f"  # by the default {self._concluded[entry]}" if entry in self._concluded else ""
        return f"{entry.origin}: {text if len(text) <= _SHOWN else text[: _SHOWN - 3] + '...'}{by}"

    def _proof(self, entries: Sequence[_Entry], task: t.Task) -> list[str]:
        def proves(reasoner: Reasoner) -> bool:
            assumptions = _assumptions(reasoner, task) or []
            return len(reasoner.known_refuted(assumptions)) == len(set(assumptions))

        return self._needed(entries, proves)

    def why(self, task: t.Task, note: Callable[[str], None]) -> list[str]:
        """For a knowledge base that is not refuted. `note` says what the lines are."""
        if found := procedure.proofs(self._knowledge, task):
            return self._about_containment(task, found, note)
        reasoner = tableaux(self._knowledge).whole
        if isinstance(task, t.Consequence) and not variables(task):
            return self._about_defaults(task, note)
        if (assumptions := _assumptions(reasoner, task)) is None:
            raise UndecidedError("`why` explains only tasks whose answer is yes or no")
        wants_model = isinstance(task, t.Consistent | t.Satisfiable)
        if reasoner.refutes_all(assumptions):
            lines = self._proof(self._axioms, task)
            note(_proof_note(wants_model, bool(lines)))
            return lines
        position = next(n for n, assumption in enumerate(assumptions) if reasoner.has_model(assumption))
        explicit = tableaux(self._knowledge).partial(self._knowledge.statements, explicit=True)
        lines = FiniteModel(explicit, (_assumptions(explicit, task) or [])[position]).lines()
        note(_model_note(wants_model))
        return _shortened(lines)

    def _about_containment(self, task: t.Task, proofs: list[Proof], note: Callable[[str], None]) -> list[str]:
        wants_model = isinstance(task, t.Satisfiable)
        if refuted := next((proof for proof in proofs if not proof.holds), None):
            note(_model_note(wants_model))
            return _shortened(Evidence(refuted).database())

        def prove(entries: Sequence[_Entry]) -> list[Proof]:
            found = procedure.proofs(self._knowledge, task, entries) or []
            return found if all(proof.holds for proof in found) else []

        self._knowledge.report("looking for the statements that matter")
        is_global = any(proof.completion.problem.is_global for proof in proofs)
        entries = (
            self._axioms
            if is_global
            else [one for one in self._knowledge.document.statements if isinstance(one.item, _LOGICAL)]
        )
        needed = minimal_subset(entries, lambda some: bool(prove(some)))
        # Between two names the statements are the whole trace.
        is_plain = all(isinstance(node, c.Named) for node in list(walk(task))[1:]) and not find(
            tuple(one.item for one in needed), c.Some
        )
        trace = [] if is_plain else [line for proof in prove(needed) for line in Evidence(proof).trace()]
        note(_proof_note(wants_model, bool(needed)) + ", by the rules that follow" * bool(trace))
        return [*map(self._describe, needed), *_shortened(trace)]

    def about_fixpoints(self, game: Fixpoints, task: t.Task, note: Callable[[str], None]) -> list[str]:
        wants_model = isinstance(task, t.Consistent | t.Satisfiable)
        if concepts := game.example(task):
            note(_model_note(wants_model))
            lines = game.model(concepts[0], _SHOWN + 1)
            return lines if len(lines) <= _SHOWN else [*lines[:_SHOWN], "... and more"]
        needed = minimal_subset(
            self._axioms, lambda some: not Fixpoints(some, self._knowledge.vocabulary).example(task)
        )
        note(_proof_note(wants_model, bool(needed)))
        return [*map(self._describe, needed)]

    def _about_defaults(self, task: t.Consequence, note: Callable[[str], None]) -> list[str]:
        extensions = extensions_of(self._knowledge, task.specificity)
        skeptical = task.mode == "skeptical"
        holds = bool(extensions.consequences(task.pattern, in_all=skeptical))
        example = extensions.example(task.pattern, entailing=holds)
        if example is None:
            note("the theory has no consistent extension")
            return []
        for rule, names in example:
            conclusion = substitute(rule.conclusion, dict(zip(rule.variables, names, strict=True)))
            self._concluded[Located(s.Facts(conclusion), rule.origin)] = printer.instance(rule.name, names)
        believed = [*self._axioms, *self._concluded]
        if holds:
            note(f"yes: in {'one extension, for example,' if skeptical else 'one extension'} these statements prove it")
            return self._proof(believed, t.Entailed(task.pattern))
        lines = list(self._obstacles(task.pattern, believed))
        note("no: this stops it in one extension" if lines else "no: no default concludes it")
        return lines

    def _obstacles(self, pattern: s.Pattern, believed: list[_Entry]) -> Iterator[str]:
        """Why the instances about the pattern's individuals whose conclusions imply some of it do not apply."""
        reasoner = tableaux(self._knowledge).partial(believed)
        missing = [one for one in pattern if not reasoner.refutes_all(refutations(reasoner, s.Facts((one,))))]
        for rule in self._knowledge.rules:
            for binding in _instances(reasoner, rule, individuals(pattern)):
                parts = substitute((rule.prerequisite, rule.justifications, rule.conclusion), binding)
                closed = replace(rule, prerequisite=parts[0], justifications=parts[1], conclusion=parts[2])
                if not any(
                    tableaux(self._knowledge).terminology.implies([(closed.conclusion, (one,)) for one in missing])
                ):
                    continue
                shown = [printer.label(binding[name]) if name in binding else f"?{name}" for name in rule.variables]
                title = f"{rule.origin}: {printer.name(rule.name)}" + f"({', '.join(shown)})" * bool(shown)
                yield from self._obstacle(closed, title, believed, reasoner)

    def _obstacle(self, rule: DefaultRule, title: str, believed: list[_Entry], reasoner: Reasoner) -> Iterator[str]:
        for justification in (part for part in rule.justifications if not variables(part)):

            def blocks(some: Reasoner, part: s.Pattern = justification) -> bool:
                return bool(
                    some.known_refuted(
                        [some.tableau.assumption(map(some.translator.claim, part), some.mentioned(part))]
                    )
                )

            if blocks(reasoner):
                yield f"{title} is blocked: {printer.pattern(justification)} conflicts with"
                yield from (f"  {line}" for line in self._needed(believed, blocks))
                return
        yield f"{title} lacks its prerequisite {printer.pattern(rule.prerequisite)}"

    def plan(self, task: t.Task) -> str:
        reasoner = tableaux(self._knowledge).whole
        while isinstance(task, t.Count | t.Why | t.PlanOf):
            task = task.task
        with_defaults = isinstance(task, t.Extensions | t.Consequence)
        fragment = reasoner.tableau.fragment(
            _assumptions(reasoner, task) or self._typical_assumptions(task, with_defaults)
        )
        constructs = [text for name, text in _CONSTRUCTS.items() if name in fragment.uses]
        steps = ["tableau on the named individuals"]
        steps += ["one-node program for unnamed successors"] * bool(fragment.modal)
        steps += ["witnesses"] * ("witnesses" in fragment.uses) + ["sparse RCC8 network"] * ("regions" in fragment.uses)
        steps += ["Z3"] * ("values" in fragment.uses) + ["extensions over conflicts, part by part"] * with_defaults
        causes = [CAUSES[cause] for cause in fragment.unrestricted] + ["some forms have no procedure"] * (
            "opaque" in fragment.uses
        )
        outlook = f"deepening search, which may end unknown ({'; '.join(causes)})" if causes else "decided"
        return f"ALC{' with ' * bool(constructs)}{', '.join(constructs)}; {outlook}; procedure: {', '.join(steps)}"

    def _typical_assumptions(self, task: t.Task, with_defaults: bool) -> list[int]:
        """Probes with the concepts that the task will use, for no individual in particular."""
        reasoner = tableaux(self._knowledge).whole
        denied: list[s.Assertion] = [*getattr(task, "pattern", ())]
        denied += [s.Member(c.Variable("x"), task.concept)] if isinstance(task, t.Instances) else []
        denied += (
            [s.Holds(c.Topology(frozenset(["eq"]), task.left, task.right))] if isinstance(task, t.Relation) else []
        )
        stated: list[s.Assertion] = []
        if isinstance(task, t.Classify | t.Types):
            stated = [s.Member(c.Variable("x"), c.Named(name)) for name in self._knowledge.vocabulary.concepts]
            denied += stated
        for rule in self._knowledge.rules if with_defaults else ():
            stated += [*rule.conclusion, *(one for part in rule.justifications for one in part)]
            denied += [*rule.prerequisite, *rule.conclusion]
        claims = [[reasoner.translator.claim(one) for one in group] for group in (stated, denied)]
        return [reasoner.tableau.assumption(claims[0]), *map(reasoner.tableau.denial, claims[1])]
