"""Says, for `plan`, which constructs the tableau meets in a task and whether it is sure to decide it."""

from collections.abc import Iterable, Sequence

from mereon.language.statements import Assertion
from mereon.procedures.alcrp.reasoner import Reasoner
from mereon.procedures.alcrp.translation.refinements import CAUSES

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
    "fixpoints": "fixpoints",
    "closed": "closed names",
    "opaque": "forms without a procedure",
}


def outlook(reasoner: Reasoner, assumptions: Sequence[int], *further_steps: str) -> str:
    fragment = reasoner.tableau.fragment(assumptions)
    constructs = [text for name, text in _CONSTRUCTS.items() if name in fragment.uses]
    steps = ["tableau on the named individuals"]
    steps += ["one-node program for unnamed successors"] * bool(fragment.modal)
    steps += ["witnesses"] * ("witnesses" in fragment.uses) + ["sparse RCC8 network"] * ("regions" in fragment.uses)
    steps += ["Z3"] * ("values" in fragment.uses) + [*further_steps]
    causes = [CAUSES[cause] for cause in fragment.unrestricted]
    causes += ["some forms have no procedure"] * ("opaque" in fragment.uses)
    verdict = f"deepening search, which may end unknown ({'; '.join(causes)})" if causes else "decided"
    return f"ALC{' with ' * bool(constructs)}{', '.join(constructs)}; {verdict}; procedure: {', '.join(steps)}"


def typical_assumptions(reasoner: Reasoner, stated: Iterable[Assertion], denied: Iterable[Assertion]) -> list[int]:
    """Assumptions with the concepts that a task will use. A variable stands for no individual in particular."""
    tableau, claim = reasoner.tableau, reasoner.translator.claim
    return [tableau.assumption([*map(claim, stated)]), *(tableau.denial(claim(one)) for one in denied)]
