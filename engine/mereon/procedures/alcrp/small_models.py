"""Looks for a model on a fixed, small number of elements, with `finite.lp`.

Where nodes can merge, witnesses are costly and may never end, so this search goes first. A model proves that an
assumption is satisfiable. Finding none proves nothing.
"""

import contextlib
from collections.abc import Sequence
from itertools import pairwise

from mereon.backends.solvers.ground import ground
from mereon.language.answers import UndecidedError
from mereon.procedures.alcrp.conflicts.conflict_search import Workspace
from mereon.procedures.alcrp.theories.theory_solver import refined_solver
from mereon.procedures.alcrp.translation.concept_table import (
    ALONE,
    Atom,
    Counted,
    Entry,
    Junction,
    Move,
    Restriction,
    ValueCheck,
)
from mereon.procedures.alcrp.translation.tableau import Fragment, Tableau
from mereon.procedures.alcrp.translation.translator import ROOT

_SPARE = (3, 9)  # elements beyond one for each name, in the first try and in the second
_MOST_NAMES = 25
_CONFLICTS = 3000  # that the solver may spend on one assumption


def with_small_models(workspace: Workspace, assumptions: Sequence[int]) -> set[int]:
    """Some of the assumptions that are proved to have a model, each with the facts alone."""
    tableau = workspace.tableau
    fragment = tableau.fragment(assumptions)
    found: set[int] = set()
    for spare in _SPARE if _is_suited(tableau, fragment) else ():
        if left := [assumption for assumption in assumptions if assumption not in found]:
            size = len(tableau.translator.nodes) + spare
            workspace.report(f"looking for models with {size} elements")
            found.update(_search(tableau, fragment, left, size))
    return found


def _is_suited(tableau: Tableau, fragment: Fragment) -> bool:
    """Whether the search is needed, is small, and has rules for all the input. It has none for stated values."""
    return (
        "merging" in fragment.unrestricted
        and len(tableau.translator.nodes) <= _MOST_NAMES
        and not tableau.facts.values
        and not tableau.figures.are_needed(fragment.concepts)
        and "closed" not in fragment.uses
        and not tableau.translator.subroles.below
        and all(_has_rules(tableau.table.entries[concept]) for concept in fragment.concepts)
    )


def _has_rules(entry: Entry) -> bool:
    """What finite.lp and the programs beside it cover. A model never holds an opaque concept."""
    match entry:
        case Junction() | Restriction() | Counted():
            return True
        case Atom("name" | "nominal" | "role" | "inverse" | "feature" | "value" | "opaque"):
            return True
        case Atom("fixpoint" | "count" | "mark"):  # the first two count as opaque here, and only they bring marks
            return True
        case Atom("check", ValueCheck(_, slots)):
            return all(owner in (None, "this", "that") for owner, _ in slots)
        case Move((where, _), _):
            return where in ("beside", "to", "twice", "swap")
    return False


def _search(tableau: Tableau, fragment: Fragment, assumptions: Sequence[int], size: int) -> list[int]:
    translator = tableau.translator
    example, *elements = (translator.new_node() for _ in range(size + 1))
    names = {ALONE, *translator.nodes.values()}
    lines = [fragment.facts, tableau.told(), tableau.unique(), *(f"element({element})." for element in elements)]
    lines += [f"after({one},{other})." for one, other in pairwise(elements)]
    lines += [f"name({node})." for node in {ROOT, example, *names} - {ALONE}]
    for assumption in assumptions:  # one is on at a time, so their own nodes can share a name
        lines.append(f"probe({assumption}).")
        for claim in tableau.assumptions[assumption]:
            node, partner = (end if end in names or end == ROOT else example for end in claim[:2])
            lines.append(f"asserts({assumption},{node},{partner},{claim.concept}).")
    for concept in fragment.concepts:
        match tableau.table.entries[concept]:
            case Atom("nominal", int(owner), False):
                named = tableau.table.negate(concept)
                lines.append(f"nominal({named},{owner}).opposite({named},{concept}).opposite({concept},{named}).")
            case Atom("fixpoint" | "count", _, _):
                lines.append(f"opaque({concept}).")
    lines.append("modal(Role) :- some(_, Role, _).")  # so roles.lp asks for no witnesses
    programs = ["alcrp/concepts", "alcrp/roles", "alcrp/finite", *{"alcrp/literals"}.intersection(fragment.programs)]
    ground_program = ground(programs, "".join(lines), [["base", "propagate", "search"]])
    program, solver = refined_solver(ground_program, tableau)
    solver.rules.give_up_after(_CONFLICTS)
    found = []
    for atom, assumption in program.assumptions.items():
        with contextlib.suppress(UndecidedError):
            found += [assumption] * solver.solve([atom])[0]
    return found
