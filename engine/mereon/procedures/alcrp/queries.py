"""Answers `select` and `types` with the tableau, by asking one entailment question for each candidate answer.

`goals` also serves the skeptical and credulous questions about defaults, which differ only in what may be assumed.
"""

from collections.abc import Callable, Collection, Sequence

from mereon.language import concepts as c
from mereon.language.answers import Rows
from mereon.language.statements import Member, Pattern
from mereon.language.taxonomy import most_specific
from mereon.language.trees import variables
from mereon.procedures.alcrp.bounds import Evaluator
from mereon.procedures.alcrp.classification import subsumers
from mereon.procedures.alcrp.matching import AssertionTemplate, Binding, Matcher
from mereon.procedures.alcrp.possible_pairs import PossibleEdges
from mereon.procedures.alcrp.reasoner import Reasoner


def goals(
    reasoner: Reasoner,
    pattern: Pattern,
    edges: PossibleEdges,
    evaluator: Evaluator,
    refutable: Callable[[list[int]], set[int]],
    among: Collection[int] | None = None,
) -> dict[Binding, list[int]]:
    """For each binding that may satisfy the pattern, the assumptions that are all refuted exactly if it does.

    Of some assumptions, `refutable` returns at least those that can be refuted. `among` restricts the first variable.
    """
    tableau = reasoner.tableau
    matcher = Matcher(tableau, evaluator, variables(pattern), pattern)
    nodes = reasoner.mentioned(pattern)
    screens = {claim: tableau.denial(claim, nodes) for claim in matcher.screens}
    passing = refutable(list(screens.values())) if screens else set()

    def denial(template: AssertionTemplate, binding: Binding) -> int:
        claim = matcher.unproved(template, binding)
        assumption = tableau.denial(claim or template.claim(binding), nodes)
        if not claim:
            reasoner.note_refuted(assumption)
        return assumption

    return {
        binding: [denial(template, binding) for template in matcher.required]
        for binding in matcher.bindings(lambda claim: screens[claim] in passing, edges)
        if among is None or binding[0] in among
    }


def rows(reasoner: Reasoner, bindings: Sequence[Binding]) -> Rows:
    """The distinct bindings as sorted rows of names."""
    return sorted({tuple(reasoner.tableau.named[node] for node in binding) for binding in bindings})


def select(reasoner: Reasoner, selected: Sequence[str], pattern: Pattern, among: Collection[str] | None = None) -> Rows:
    """The certain answers, with every variable standing for a named individual, and the first for one `among` these."""
    reasoner.consistent()  # without a model, a statement that was left out could add answers
    nodes = None if among is None else {reasoner.translator.nodes[name] for name in among}

    def without_model(assumptions: list[int]) -> set[int]:
        reasoner.known_refuted(assumptions)  # one search for all of them
        return {assumption for assumption in assumptions if not reasoner.has_model(assumption)}

    wanted = goals(reasoner, pattern, PossibleEdges(reasoner.tableau), reasoner.evaluator, without_model, nodes)
    reasoner.known_refuted(assumption for assumptions in wanted.values() for assumption in assumptions)
    positions = [variables(pattern).index(name) for name in selected]
    found = [binding for binding, assumptions in wanted.items() if reasoner.refutes_all(assumptions)]
    return rows(reasoner, [tuple(binding[position] for position in positions) for binding in found])


def types(reasoner: Reasoner, individual: str) -> list[str]:
    """The most specific concept names that the individual is entailed to have."""
    reasoner.consistent()
    subject = c.Individual(individual)
    nodes = reasoner.mentioned(subject)
    assumptions = {
        name: reasoner.tableau.denial(reasoner.translator.claim(Member(subject, c.Named(name))), nodes)
        for name in sorted(reasoner.translator.vocabulary.concepts)
    }
    refuted = reasoner.refuted(assumptions.values())
    entailed = [name for name, assumption in assumptions.items() if assumption in refuted]
    return most_specific(subsumers(reasoner, entailed))
