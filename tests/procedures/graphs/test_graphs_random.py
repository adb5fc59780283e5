"""Graph schemas and μALCQ against a naive model checker."""

from itertools import product
from unittest import mock

import pytest
from hypothesis import given

from generators import FixpointWriter, TermWriter
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.assertions import parts
from mereon.language.data_graphs import DataGraph
from mereon.language.syntax.parser import parse_task
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.graphs import model_checking
from mereon.procedures.graphs.fixpoint_reasoner import FixpointReasoner
from reference.graphs import all_graphs, conforms, extension
from support import Base, fewer, pattern, randoms, statements

LABELS = ['"a"', '"a"', "any", "[self is string]", "[self < 1]"]
SMALL = [*all_graphs(2, ["a", 0]), *all_graphs(1, ["a", "b", 0, 5])]


def game_of(base):
    return FixpointReasoner([entry.item for entry in base.knowledge.normal_statements], base.knowledge.vocabulary)


def random_graph(random, labels):
    size = random.randint(1, 5)
    return [
        list({(random.choice(labels), random.randrange(size)): 0 for _ in range(random.randint(0, 3))})
        for _ in range(size)
    ]


@pytest.mark.slow
@given(randoms)
def test_conformance_is_that_of_the_definition(random):
    writer = FixpointWriter(random, LABELS, ["Thing", "Nothing"])
    text = random.choice(
        [writer.schema("S"), f"schema S root u: u -> v via any, v -> v via any, u : {writer.concept(4)}"]
    )
    for edges in (random_graph(random, ["a", "a", "b", 0]) for _ in range(4)):
        listed = ", ".join(
            f"n{x} -> n{y} via {label!r}".replace("'", '"') for x, own in enumerate(edges) for label, y in own
        )
        base = Base(text, f"graph g root n0: {listed}")
        assert base.ask("graph g conforms S") == conforms(edges, statements(text)[0])
        assert base.ask("why graph g conforms S")


@given(randoms)
def test_folding_the_levels_of_a_deep_graph_changes_no_answer(random):
    writer = FixpointWriter(random, LABELS, ["Thing", "Nothing"])
    text = f"schema S root u: u -> v via any, v -> v via any, u : {writer.concept(4)}"
    edges = [
        [(random.choice("ab"), y) for y in range(x + 1, 9) if y == x + 1 or random.random() < 0.1] for x in range(9)
    ]
    edges[0] += [("a", 0)] * (random.random() < 0.3)
    listed = ", ".join(f'n{x} -> n{y} via "{label}"' for x, own in enumerate(edges) for label, y in own)
    with mock.patch.object(model_checking, "_FOLD_HEIGHT", random.randint(1, 4)):
        base = Base(text, f"graph g root n0: {listed}")
        assert base.ask("graph g conforms S") == conforms(edges, statements(text)[0])
        assert base.ask("why graph g conforms S")


@pytest.mark.slow
@given(randoms)
def test_a_witness_is_confirmed_and_no_small_graph_refutes_a_yes(random):
    writer = FixpointWriter(random, LABELS, ["Thing", "Nothing"])
    one, other = statements(text := f"{writer.schema('S')}\n{writer.schema('T')}")
    base, graphs = Base(text), SMALL + [random_graph(random, ["a", "b", 0]) for _ in range(100)]
    for task, expected, is_witness in (
        ("schema S consistent", True, lambda edges: conforms(edges, one)),
        ("schema S <= T", False, lambda edges: conforms(edges, one) and not conforms(edges, other)),
    ):
        if base.ask(task) is expected:
            assert is_witness(DataGraph.of(statements(base.ask(f"why {task}")[0])[0]).edges)
        else:
            assert not any(map(is_witness, graphs))


@pytest.mark.slow
@given(randoms)
def test_a_model_is_confirmed_and_no_small_one_refutes_an_unsatisfiable_concept(random):
    writer = FixpointWriter(random, ["r", "r", "s"], ["A", "not A", "Thing"])
    axiom = random.choice(["A <= A", f"A <= {writer.concept(2)}", f"r some A <= {writer.concept(1)}"])
    text = f"satisfiable (mu X. {writer.concept(3, 'X')}) and {writer.concept(3)} and not {writer.concept(3)}"
    base, concept, (inclusion,) = Base(axiom), parse_task(text, "task").item.concept, statements(axiom)

    def instances(edges, members):
        is_model = extension(inclusion.below, edges, members) <= extension(inclusion.above, edges, members)
        return extension(concept, edges, members) if is_model else set()

    if base.ask(text) is False:
        graphs = [*all_graphs(2, "r"), *(random_graph(random, "rrs") for _ in range(40))]
        assert not any(
            instances(edges, {"A": inside}) for edges, inside in product(graphs, [set(), {0}, {1}, {0, 1, 2}])
        )
        return
    facts = [pattern(line)[0] for line in game_of(base).model(concept, 10_000)]
    nodes = [fact.subject for fact in facts if isinstance(fact, s.Member)]
    edges = [
        [
            (one.role.name, nodes.index(one.target))
            for one in facts
            if isinstance(one, s.Related) and one.subject == node
        ]
        for node in nodes
    ]
    inside = {
        nodes.index(one.subject) for one in facts if isinstance(one, s.Member) and c.Named("A") in parts(one.concept)
    }
    assert 0 in instances(edges, {"A": inside})


@pytest.mark.slow
@fewer
@given(randoms)
def test_concepts_without_fixpoints_agree_with_the_tableau(random):
    writer = TermWriter(random, ["r", "s"], chains=("n",))
    base = Base("feature n : integer", *writer.axioms(["role r <= s", "feature r", "role s : A -> B"]))
    game, reasoner = game_of(base), tableaux(base.knowledge).whole
    for _ in range(4):
        concept = parse_task(f"satisfiable {writer.concept(2)} and {writer.concept(2)}", "task").item.concept
        assert game.is_satisfiable(concept) != reasoner.refutes_all([reasoner.someone(concept)])
