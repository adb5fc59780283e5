"""The rewriting against a chase, and against the general reasoner."""

import random as generator

import pytest
from hypothesis import given, reject

from benchmarks.rewriting import queries as benchmark_queries
from generators import LiteWriter
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.answers import UndecidedError
from mereon.language.rolling_up import without_blanks
from mereon.language.syntax.parser import parse_task
from mereon.language.trees import variables
from mereon.procedures.alcrp import queries
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.dllite.store import lite_store
from reference.chase import Chase
from support import SHARED, Base, fewer, randoms

BENCHMARK = SHARED / "data" / "rewriting"


def query(pattern):
    return parse_task(f"select ?x where {pattern}", "query").item.pattern


def rewritten(knowledge, names, pattern):
    rewriter = lite_store(knowledge.data).rewriter
    return rewriter.rows(rewriter.rewritten(names, knowledge.vocabulary.normaliser.tree(pattern)))


def axioms_and_facts(base):
    return [entry.item for entry in base.knowledge.statements]


@pytest.mark.slow
@given(randoms)
def test_answers_equal_those_of_the_chase(random):
    writer = LiteWriter(random, spatial=False)
    base = Base(writer.base())
    chase, rewriter = Chase(axioms_and_facts(base), 3), lite_store(base.knowledge.data).rewriter
    assert not lite_store(base.knowledge.data).beyond
    assert (rewriter.violation is None) == chase.is_consistent
    for pattern in (query(writer.graph_query()) for _ in range(6 * chase.is_consistent)):
        names = variables(pattern)
        assert rewritten(base.knowledge, names, pattern) == chase.select([*map(c.Variable, names)], pattern)


@pytest.mark.slow
@fewer
@given(randoms)
def test_spatial_answers_equal_those_of_the_general_reasoner(random):
    writer = LiteWriter(random, spatial=True)
    knowledge = Base(writer.base()).knowledge
    if tableaux(knowledge).whole.tableau.fragment([]).unrestricted:
        reject()
    assert not lite_store(knowledge.data).beyond
    consistent = tableaux(knowledge).whole.consistent()
    assert (lite_store(knowledge.data).rewriter.violation is None) == consistent
    for pattern in (query(writer.spatial_query()) for _ in range(4 * consistent)):
        names = variables(pattern)
        try:
            found = rewritten(knowledge, names, pattern)
            expected = queries.select(
                tableaux(knowledge).whole, names, without_blanks(knowledge.vocabulary.normaliser.tree(pattern), ())
            )
        except UndecidedError as error:
            assert "database failed" not in str(error)
        else:
            assert found == expected, pattern


@pytest.mark.skipif(not BENCHMARK.is_dir(), reason="the rewriting benchmark's ontologies are absent")
@pytest.mark.parametrize("ontology", ["V", "P5", "S", "U", "A"])
def test_the_benchmark_queries_equal_the_chase(ontology, tmp_path):
    head = f'import "{BENCHMARK / ontology}.owl"'
    terms, random = Base(head).knowledge, generator.Random(ontology)
    tasks = benchmark_queries(BENCHMARK)[ontology]
    axioms, rows = [entry.item for entry in terms.statements], []
    concepts, roles = sorted(terms.vocabulary.concepts), sorted(terms.vocabulary.roles)

    def facts(rows):
        return s.Facts(
            tuple(
                s.Related(c.Individual(x), c.Individual(y), c.RoleName(name))
                if y
                else s.Member(c.Individual(x), c.Named(name))
                for x, name, y in rows
            )
        )

    # Each group is a query's own atoms, some dropped or swapped, and is kept unless it contradicts the axioms.
    for group in range(60):
        some = []
        for atom in parse_task(tasks[group % 5], "query").item.pattern:
            is_edge = isinstance(atom, s.Related)
            name = atom.role.name if is_edge else atom.concept.name
            for _ in range(random.choice([0, 1, 1, 1, 2]) if group >= 5 else 1):
                name = name if group < 5 or random.random() < 0.6 else random.choice(roles if is_edge else concepts)
                some.append((f"{group}{atom.subject.name}", name, f"{group}{atom.target.name}" if is_edge else ""))
        some.append((f"{group}v0", random.choice(concepts), "")) if group >= 5 else None
        rows += some * Chase([*axioms, facts(some)], 1).is_consistent
    (tmp_path / "facts.csv").write_text("\n".join(["x,name,y", *map(",".join, rows)]))
    base = Base(
        head,
        'table facts = "facts.csv"',
        'from sql "select * from facts where y is null" map ?x : `{name}`',
        'from sql "select * from facts where y is not null" map (?x, ?y) : `{name}`',
        folder=tmp_path,
    )
    chase = Chase([*axioms, facts(rows)], 5 if ontology == "P5" else 2)
    assert base.knowledge.data.is_resident
    assert len(tasks) == 5
    for text in tasks:
        task = parse_task(text, "query").item
        assert base.ask(text) == chase.select(task.variables, task.pattern) != []
