"""One run of the calculus: grounds the rules, and looks for values under which the view fails."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import Any

from mereon.backends.domains import values
from mereon.backends.solvers.ground import ground
from mereon.backends.solvers.ground_terms import parse
from mereon.backends.solvers.incremental import RuleSolver
from mereon.language import concepts as c
from mereon.language.value_constraints import UnknownValue, ValueConstraint
from mereon.procedures.containment.containment_problem import ContainmentProblem

_PROGRAMS = ("containment/facts", "containment/goals", "containment/composition")
_SHOWN = "#show on/1. #show answer/1. #show fails/2. #show into/2. #show clash/2. #show unfinished/0."
CompletionNode = Any  # a number, `rest`, or for a successor from the schema its parent, role and filler
AppliedTest = tuple[int, tuple[CompletionNode, ...]]  # a test and its owners


def owners_in(nested: Any) -> tuple[CompletionNode, ...]:
    return (nested[0], *owners_in(nested[1])) if nested else ()


class Completion:
    """The facts and goals of a problem, completed under the rules in `programs/containment`.

    The rules leave open whether a test on unknown values holds. This class asks the concrete domains which tests can
    fail together. `more` has the goals and other further input. Methods raise UndecidedError where a domain gives up.
    """

    def __init__(self, problem: ContainmentProblem, more: str) -> None:
        self.problem = problem
        self.atoms: defaultdict[str, list[tuple[Any, ...]]] = defaultdict(list)  # the shown ones, by predicate
        self.failing: list[AppliedTest] = []  # in the last counterexample
        self.decisive: list[list[AppliedTest]] = []  # the sets of tests that were found unable to fail together
        self._vocabulary = problem.schema.vocabulary
        self._program = ground(
            _PROGRAMS, "".join([*problem.schema.facts, *problem.lines, more, _SHOWN])
        ).without_facts()
        self._assumptions: dict[CompletionNode, int] = {}
        self._answers: dict[CompletionNode, int] = {}
        self._choices: dict[int, AppliedTest] = {}
        for symbol, literals in self._program.shown:
            name, *arguments = term if isinstance(term := parse(symbol), tuple) else (term,)
            if name == "on":
                self._assumptions[arguments[0]] = literals[0]
            elif name == "answer" and literals:
                self._answers[arguments[0]] = literals[0]
            elif name == "fails":
                self._choices[literals[0]] = arguments[0], owners_in(arguments[1])
            else:
                self.atoms[name].append(tuple(arguments))
        self.kept: dict[CompletionNode, CompletionNode] = {}
        for node, lower in self.atoms["into"]:
            self.kept[node] = min(lower, self.kept.get(node, lower))
        self.unknowns: dict[tuple[CompletionNode, str], UnknownValue] = {}
        self._assumed = [self.constraint(instance, True) for instance in problem.assumed]
        self._solvable: set[frozenset[int]] = set()

    def constraint(self, instance: AppliedTest, holds: bool) -> ValueConstraint:
        formula, features = self.problem.tests[instance[0]]
        given: dict[str, c.Term | UnknownValue] = {}
        for position, slot in enumerate(
            (self.kept.get(owner, owner), feature) for owner, feature in zip(instance[1], features, strict=True)
        ):
            unknown = UnknownValue(len(self.unknowns), self._vocabulary.types[slot[1]])
            given[str(position)] = self.problem.values.get(slot) or self.unknowns.setdefault(slot, unknown)
        while isinstance(formula, c.Negation):
            formula, holds = formula.operand, not holds
        return ValueConstraint(formula, holds, given)

    def _truth(self, constraint: ValueConstraint) -> bool | None:
        if isinstance(constraint.formula, c.Defined):
            return constraint.positive
        if constraint.unknowns():
            return None
        truth = values.evaluate(
            constraint.formula, {c.Variable(name): one for name, one in constraint.values.items()}, self._vocabulary
        )
        return None if truth is None else truth == constraint.positive

    @cached_property
    def _facts(self) -> list[ValueConstraint]:
        return [one for one in self._assumed if self._truth(one) is None]

    @cached_property
    def has_clash(self) -> bool:
        return bool(self.atoms["clash"] or self.clashing())

    def clashing(self) -> list[AppliedTest]:
        """Some concrete facts that no values satisfy, if there are any."""
        truths = [*map(self._truth, self._assumed)]
        open_facts = [one for one, truth in zip(self.problem.assumed, truths, strict=True) if truth is None]
        for group in values.groups(self._facts) if False not in truths else ():
            if found := values.minimal_clash([self._facts[position] for position in group], self._vocabulary):
                return [open_facts[group[at]] for at in found]
        return [one for one, truth in zip(self.problem.assumed, truths, strict=True) if truth is False][:1]

    @cached_property
    def _denials(self) -> dict[int, ValueConstraint]:
        return {atom: self.constraint(instance, False) for atom, instance in self._choices.items()}

    @cached_property
    def _truths(self) -> dict[int, bool | None]:
        truths = {atom: self._truth(denial) for atom, denial in self._denials.items()}
        self.decisive += [[self._choices[atom]] for atom, truth in truths.items() if truth is False]
        return truths

    @cached_property
    def _undecided(self) -> list[int]:
        return [atom for atom, truth in self._truths.items() if truth is None]

    @cached_property
    def _solver(self) -> RuleSolver:
        truths = self._truths
        # A test on known values is no choice.
        rules = [rule for rule in self._program.rules if truths.get(-rule[0]) is None]
        rules += [(atom, ()) for atom, truth in truths.items() if truth]
        size = max([self._program.last_atom(), *truths, *self._assumptions.values(), *self._answers.values()])
        return RuleSolver(
            size, rules, [], dict.fromkeys(self._undecided, 1), [*self._undecided, *self._answers.values()]
        )

    def _clashes(self, atoms: Sequence[int]) -> Iterator[list[int]]:
        constraints = [*(self._denials[atom] for atom in atoms), *self._facts]
        for group in values.groups(constraints):
            key = frozenset(atoms[position] for position in group if position < len(atoms))
            if key and key not in self._solvable:
                found = values.minimal_clash([constraints[position] for position in group], self._vocabulary)
                if found is None:
                    self._solvable.add(key)
                else:
                    yield [atoms[group[at]] for at in found if group[at] < len(atoms)]

    def _can_fail(self, nodes: Collection[CompletionNode]) -> bool:
        """Whether some values make the view fail at all these nodes at once."""
        while True:
            satisfiable, atoms = self._solver.solve([self._assumptions[node] for node in nodes])
            atoms = [atom for atom in atoms if atom in self._choices]
            if not satisfiable or not (clashes := list(self._clashes(atoms))):
                self.failing = [self._choices[atom] for atom in atoms] if satisfiable else []
                return satisfiable
            self.decisive += [[self._choices[atom] for atom in clash] for clash in clashes]
            self._solver.forbid(clashes)

    def entailed(self) -> set[CompletionNode]:
        """The nodes at which the view holds whatever the values are. The facts must have no clash."""
        # With every open test failing, the view holds just where no reasoning by cases is needed.
        plain = set(self._solver.solve(self._undecided)[1])
        found = {node for node, atom in self._answers.items() if atom in plain}
        found |= {node for (node,) in self.atoms["answer"]}
        stack = [[node for node in self._assumptions if node not in found]]
        while stack:
            if not self._can_fail(nodes := stack.pop()):
                if len(nodes) == 1:
                    found.update(nodes)
                else:
                    stack += [nodes[: len(nodes) // 2], nodes[len(nodes) // 2 :]]
        return found

    def solution(self) -> dict[tuple[CompletionNode, str], c.Formula]:
        """The values of the last counterexample."""
        failing = [self.constraint(instance, False) for instance in self.failing]
        found = values.solve([*self._facts, *failing], self._vocabulary)
        return {slot: found[unknown] for slot, unknown in self.unknowns.items() if unknown in found}
