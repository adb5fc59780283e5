"""The taxonomy, the stated RCC8 network and the schemas, as networks to draw."""

from mereon.domains import labels, topology
from mereon.knowledge import Knowledge
from mereon.logic import concepts as c
from mereon.logic import statements as s
from mereon.logic import tasks as t
from mereon.logic.assertions import conjuncts
from mereon.logic.definitions import as_formula
from mereon.logic.figures import Network
from mereon.logic.taxonomy import ranks
from mereon.reasoning.graphs.closure import parts_of
from mereon.syntax import printer
from mereon.tasks import Answerer


def taxonomy(knowledge: Knowledge) -> list[Network]:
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
    return [Network("", nodes, edges)] if any(above.values()) else []


def regions(knowledge: Knowledge) -> list[Network]:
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
            formula = as_formula(part, names.definitions)
            found = formula and topology.relation(formula, names.types)
            if found and (found.label != labels.EQ or isinstance(found.right, c.Chain)):
                edges.append((title(found.left), ", ".join(labels.relations(found.label)), title(found.right)))
    return [Network("", {end: [] for edge in edges for end in edge[::2]}, edges)] * bool(edges)


def schemas(knowledge: Knowledge) -> list[Network]:
    found = []
    for name, entry in knowledge.graph_names.schemas.items():
        edges, constraints = parts_of(entry.item)
        arrows = [(one.source, printer.role(one.label), one.target) for own in edges.values() for one in own]
        found.append(Network(name, {node: [*map(printer.concept, constraints[node])] for node in edges}, arrows))
    return found
