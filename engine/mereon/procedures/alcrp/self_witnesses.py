"""Rules out candidates for a negative query by letting each be its own witness.

To show that `not near some Park` is not entailed of a building, the tableau would give it an unnamed park with an
unknown geometry, which is costly. It is enough that the building itself could be a park, as it is near itself.
"""

from collections.abc import Collection, Iterator

from mereon.language import concepts as c
from mereon.language.assertions import parts
from mereon.language.trees import find
from mereon.procedures.alcrp.reasoner import Reasoner
from mereon.procedures.alcrp.translation.concept_table import ALONE
from mereon.procedures.alcrp.translation.translator import Claim

_FEW = 20  # individuals, whose witnesses cost little


def _own_witnesses(concept: c.Concept, closed: Collection[str]) -> Iterator[tuple[c.FormulaRole, c.Concept]]:
    """Roles and fillers such that whatever has the filler, and is in the role with itself, is not in the concept.

    Witnesses for RCC8 relations are cheap, and so are those that must be members of a closed concept.
    """
    for part in parts(concept):
        match part:
            case c.Not(c.Some(c.FormulaRole() as role, filler)):
                pass
            case c.Only(c.FormulaRole() as role, operand):
                filler = c.Not(operand)
            case c.Counting("max", 0, ((c.FormulaRole() as role, filler),)):
                pass
            case _:
                continue
        if not isinstance(role.formula, c.Topology) and not any(one.name in closed for one in find(filler, c.Named)):
            yield role, filler


def candidates(reasoner: Reasoner, concept: c.Concept, among: Collection[str] | None) -> Collection[str] | None:
    """Those `among` some individuals, or among all if that is None, that may still be instances of the concept."""
    tableau, translator = reasoner.tableau, reasoner.translator
    for role, filler in _own_witnesses(concept, translator.vocabulary.closed) if len(tableau.named) > _FEW else ():
        reasoner.consistent()
        possible = reasoner.evaluator.bounds(translator.concept(concept)).possible
        served, nodes = translator.concept(c.And((filler, c.Loop(role)))), reasoner.mentioned(concept)
        trials = {
            name: tableau.assumption([Claim(node, ALONE, served)], nodes)
            for node, name in tableau.named.items()
            if node in possible and (among is None or name in among)
        }
        reasoner.known_refuted(trials.values())  # one search for all of them
        among = {name for name, trial in trials.items() if not reasoner.has_model(trial)}
    return among
