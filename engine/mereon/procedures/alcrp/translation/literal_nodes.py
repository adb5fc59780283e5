"""What the programs must be told so that two literal nodes never carry one value.

A role that is declared with `literals`, such as a data property of OWL, leads to *literal nodes*. Each stands for the
value that one of its features has, so `p min 2 [v = 1]` is unsatisfiable. `scarcity.lp` finds out whether that can
matter for the concepts in use, and only then `literals.lp` compares the values.
"""

from collections.abc import Collection

from mereon.language import concepts as c
from mereon.language.vocabulary import LITERAL
from mereon.procedures.alcrp.translation.concept_table import Atom, ValueCheck
from mereon.procedures.alcrp.translation.translator import ConceptTranslator


def scarcity_facts(translator: ConceptTranslator, concepts: Collection[int]) -> str:
    """The input of `scarcity.lp` about these concepts, or nothing if no role among them leads to literals."""
    roles, others = [], []
    for concept in concepts if translator.vocabulary.literal_roles else ():
        match translator.table.entries[concept]:
            case Atom("role" | "feature", name, True) if name in translator.vocabulary.literal_roles:
                roles.append(f"literal_role({concept}).")
            case Atom("name", _, True):
                others.append(f"concept_name({concept}).")
            case Atom("check", ValueCheck(formula, _), _) if not isinstance(formula, c.IsKind):
                others.append(f"narrow({concept}).")
    return "".join(roles + others) if roles else ""


def disagreements(translator: ConceptTranslator, concepts: Collection[int]) -> dict[int, int]:
    """For each feature among the concepts that can hold a literal's value, the test that two nodes differ in it."""
    entries = {concept: translator.table.entries[concept] for concept in sorted(concepts)}
    return {
        concept: translator.compared(str(entry.key), equal=False)
        for concept, entry in entries.items()
        if isinstance(entry, Atom) and entry.kind == "value" and entry.positive and entry.key != LITERAL
    }
