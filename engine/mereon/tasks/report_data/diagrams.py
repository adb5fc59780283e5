"""The taxonomy, the stated RCC8 network and the schemas, as networks to draw."""

from mereon.backends.domains import rcc8_labels, topology
from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.assertions import conjuncts
from mereon.language.definitions import as_formula
from mereon.language.syntax import printer
from mereon.language.taxonomy import ranks
from mereon.procedures.graphs.equation_system import parts_of
from mereon.tasks.answering import Answerer
from mereon.tasks.report_data.report_figures import Diagram


def taxonomy(knowledge: Knowledge) -> list[Diagram]:
    above = Answerer(knowledge, lambda _: None).answer(t.Classify())
    assert isinstance(above, dict)
    ranked = ranks(above)
    titles = {name: " = ".join(rank.names) for name, rank in ranked.items()}
    edges = [
        (parent, "", titles[name])
        for name, rank in ranked.items()
        for parent in [titles[one] for one in rank.parents] or ["Thing"]
    ]
    nodes: dict[str, list[str]] = {title: [] for title in ("Thing", *titles.values())}
    if empty := [name for name, names in above.items() if names == ["Nothing"]]:
        nodes["Nothing"] = empty
    return [Diagram("", nodes, edges)] if any(above.values()) else []


def regions(knowledge: Knowledge) -> list[Diagram]:
    names, edges = knowledge.data.declared, []
    is_plain = sum(kind == "region" for kind in names.types.values()) == 1

    def title(end: topology.Region) -> str:
        if not isinstance(end, c.Chain):
            return printer.term(end)
        return (
            end.root.name
            if is_plain and isinstance(end.root, c.Subject) and not end.roles
            else printer.term(end, anchored=True)
        )

    for entry in knowledge.document.statements:
        for part in (
            (part for one in entry.item.pattern for part in conjuncts(one)) if isinstance(entry.item, s.Facts) else ()
        ):
            formula = as_formula(names.normaliser.tree(part))
            found = formula and topology.relation(formula, names.types)
            if found and (found.label != rcc8_labels.EQ or isinstance(found.right, c.Chain)):
                edges.append((title(found.left), ", ".join(rcc8_labels.relations(found.label)), title(found.right)))
    return [Diagram("", {end: [] for edge in edges for end in edge[::2]}, edges)] * bool(edges)


def schemas(knowledge: Knowledge) -> list[Diagram]:
    found = []
    for name, entry in knowledge.graph_names.schemas.items():
        edges, constraints = parts_of(entry.item)
        arrows = [(one.source, printer.role(one.label), one.target) for own in edges.values() for one in own]
        found.append(Diagram(name, {node: [*map(printer.concept, constraints[node])] for node in edges}, arrows))
    return found
