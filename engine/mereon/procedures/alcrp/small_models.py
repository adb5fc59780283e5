"""Looks for small models, before witnesses are made for input on which nodes can merge."""

import contextlib
from collections.abc import Sequence
from itertools import pairwise
from typing import cast

from mereon.backends.solvers.ground import ground
from mereon.language.answers import UndecidedError
from mereon.procedures.alcrp.conflicts.conflict_search import Workspace
from mereon.procedures.alcrp.theories.theory_solver import refined_solver
from mereon.procedures.alcrp.translation.concept_table import ALONE, Atom, ValueCheck
from mereon.procedures.alcrp.translation.tableau import Fragment, Tableau
from mereon.procedures.alcrp.translation.translator import ROOT

_SPARE = (3, 9)  # elements beyond one for each name, in the first try and in the second
_MOST_NAMES = 25
_CONFLICTS = 3000  # that the solver may spend on one probe


def with_small_models(workspace: Workspace, assumptions: Sequence[int]) -> set[int]:
    """Some probes that are proved to have a model, each with the facts alone."""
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
    """The program knows no regions, and no values but those of a node and its partner."""
    checks = (
        cast(ValueCheck, entry.key)
        for entry in tableau.table.entries
        if isinstance(entry, Atom) and entry.kind == "check"
    )
    return (
        "merging" in fragment.unrestricted
        and "regions" not in fragment.uses
        and len(tableau.translator.nodes) <= _MOST_NAMES
        and not tableau.facts.values
        and all(root in (None, "this", "that") for check in checks for root, _ in check.slots)
    )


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
    ground_program = ground(["alcrp/concepts", "alcrp/finite"], "".join(lines), [["base", "propagate", "search"]])
    program, solver = refined_solver(ground_program, tableau)
    solver.rules.give_up_after(_CONFLICTS)
    found = []
    for atom, assumption in program.assumptions.items():
        with contextlib.suppress(UndecidedError):
            found += [assumption] * solver.solve([atom])[0]
    return found
