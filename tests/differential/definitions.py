"""The answer to each task, worked out from yes/no questions as the manual defines it.

A judge answers the questions. It is the reference, or the engine asked one question at a time. Most answers are
compared as the set of entailments that they claim: `instances A` claims `a : A` for each name in it, and a no to
`satisfiable A` claims `A <= Nothing`.
"""

import csv
import re
from fractions import Fraction
from itertools import product
from pathlib import Path
from typing import NamedTuple

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.trees import find, rewrite, substitute, variables
from reference.extensions import CyclicOrder, Theory, closings, named
from reference.semantics import parts
from support import statements as parsed

CYCLIC = "the priorities are cyclic"
MOST_SETS = 200  # of defaults, that are tested for being an extension


class Expected(NamedTuple):
    """An answer in the form of `comparable`, and the claims that no model has refuted. None stands for any."""

    answer: object
    unrefuted: frozenset | None


def with_rows(statements, folder):
    """With the facts of each mapping in its place."""
    found = []
    for statement in statements:
        if isinstance(statement, s.Mapping):
            rows = csv.DictReader((folder / statement.source.text).read_text(encoding="utf-8").splitlines())
            found += [s.Facts(_filled(statement.pattern, row)) for row in rows]
        else:
            found.append(statement)
    return found


def _filled(pattern, row):
    def change(node):
        match node:
            case c.Bracket(c.Comparison((chain, c.Variable(column)), signs)):
                cell = row[column]
                return c.Bracket(c.Comparison((chain, c.Number(Fraction(cell))), signs)) if cell else c.Thing()
            case c.Named(name):
                return c.Named(name.format(**row))
        return node

    return substitute(rewrite(pattern, change), row)


def has_reading(statements, task):
    """Whether the reference can read them.

    It has no measures, and shapes only as sets of points, apart from regions.
    """
    trees = (*statements, task)
    types = {one.name: one.type for one in statements if isinstance(one, s.ValueFeature)}

    def is_read(test):
        kinds = {types[chain.feature] for chain in find(test, c.Chain)}
        is_contact = test.operators[0] in ("touches", "overlaps", "crosses")
        return kinds == {"region"} if is_contact or "region" in kinds else True

    has_lines = any("LINESTRING" in str(one.data) for one in find(trees, c.Geometry))
    return not (has_lines or find(trees, c.Measure)) and all(map(is_read, find(trees, c.Comparison)))


def declares(statements, kind):
    return any(isinstance(one, s.Declaration) and one.kind == kind for one in statements)


def concept_names(statements):
    declared = [name for one in find(tuple(statements), s.Declaration) if one.kind == "concepts" for name in one.names]
    return sorted({*declared, *(one.name for kind in (c.Named, s.View) for one in find(tuple(statements), kind))})


def comparable(task, answer):
    """The engine's answer as a set. An extension is known by its generating defaults."""
    match task:
        case t.Consistent() | t.Satisfiable() | t.SchemaConsistent():
            return frozenset([] if answer else ["no"])
        case t.Classify():
            every = [*answer, "Nothing"]
            above = {name: every if others == ["Nothing"] else [name, *others] for name, others in answer.items()}
            return frozenset((name, other) for name in above for other in above[name])
        case t.Relation():
            return frozenset(f"not {name}" for name in c.RCC8 if name not in answer)
        case t.Extensions():
            return frozenset(frozenset(one.defaults) for one in answer)
        case t.Descriptions():
            return frozenset(one["name"] for one in answer)
        case t.Answers():
            return frozenset(re.sub(r'[" ]', "", atom) for one in answer for atom in one.atoms)
    if isinstance(answer, bool):
        return frozenset(["yes"] if answer else [])
    return frozenset([answer] if isinstance(answer, str) else answer)


def _claims(task, statements):
    """Each claim that an answer could make, with questions that prove it if all are entailed. It may come twice."""
    names, concepts = named(statements), concept_names(statements)
    descriptions = [one for one in statements if isinstance(one, s.Description)]
    match task:
        case t.Consistent():
            empty = [c.Thing(), *(one.concept for one in descriptions)]
            return [("no", [s.Inclusion(concept, c.Nothing())]) for concept in empty]
        case t.Satisfiable(concept):
            return [("no", [s.Inclusion(concept, c.Nothing())])]
        case s.Inclusion() | s.Equivalence():
            return [("yes", [task])]
        case t.Entailed(pattern):
            return [("yes", parts(pattern))]
        case t.EntailsFile(path):
            return [("yes", parsed(Path(path).read_text(encoding="utf-8")))]
        case t.Instances(concept):
            return [(name, [s.Member(c.Individual(name), concept)]) for name in names]
        case t.Select(selected, pattern):
            columns = [variables(pattern).index(one.name) for one in selected]
            return [(tuple(row[n] for n in columns), parts(closed)) for row, closed in closings(pattern, names)]
        case t.Classify():
            above = {name: c.Named(name) for name in concepts} | {"Nothing": c.Nothing()}
            return [((one, other), [s.Inclusion(above[one], above[other])]) for one, other in product(concepts, above)]
        case t.Types(name):
            members = [(one, [s.Member(c.Individual(name), c.Named(one))]) for one in concepts]
            return members + _claims(t.Classify(), statements)
        case t.Relation(left, right):
            tests = {name: c.Bracket(c.Topology(frozenset([name]), left, right)) for name in c.RCC8}
            return [(f"not {name}", [s.Member(left.root, c.Not(test))]) for name, test in tests.items()]
        case t.Descriptions((*_, t.Where(concept))):
            return [(one.name, [s.Inclusion(one.concept, concept)]) for one in descriptions]
        case t.Answers():
            members = [(f"member({x},{k})", s.Member(c.Individual(x), c.Named(k))) for x, k in product(names, concepts)]
            pairs = product(map(c.Individual, names), repeat=2)
            edges = [(f"edge({x.name},{y.name})", s.Related(x, y, c.RoleName("r"))) for x, y in pairs]
            return [(claim, [question]) for claim, question in members + edges]
    raise NotImplementedError(task)


def by_definition(task, statements, judge, spare):
    """`judge` is called like `Semantics`."""
    if isinstance(task, t.Extensions | t.Consequence):
        return Expected(_from_extensions(task, statements, judge, spare), None)
    claims = _claims(task, statements)
    world = judge(statements, list(dict.fromkeys(one for _, questions in claims for one in questions)), spare)
    found = frozenset(claim for claim, questions in claims if world.entails([], questions))
    if isinstance(task, t.Types):
        own = frozenset(claim for claim in found if isinstance(claim, str))
        specific = (one for one in own if all((other, one) not in found or (one, other) in found for other in own))
        return Expected(frozenset(specific), own)
    return Expected(found, found)


def _from_extensions(task, statements, judge, spare):
    theory = Theory(statements, [task.pattern] if isinstance(task, t.Consequence) else [], spare, judge)
    try:
        found = theory.extensions(task.specificity, MOST_SETS)
    except CyclicOrder:
        return CYCLIC
    if isinstance(task, t.Consequence):
        rows = theory.consequences(found, task.pattern, all if task.mode == "skeptical" else any)
        return comparable(task, rows if variables(task.pattern) else bool(rows))
    return frozenset(found)
