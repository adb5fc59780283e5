"""Statements and tasks as text that parses back."""

from typing import assert_never

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.syntax.printer import concept, formula, name, pattern, role, string, subject, term, tight_concept


def statement(tree: s.Statement | t.Ask) -> str:
    match tree:
        case t.Ask():
            return f"{'expect' if tree.expect else 'ask'} {task(tree.task)}"
        case s.Import():
            return f"import {string(tree.path)}"
        case s.Declaration():
            return f"{tree.kind} {', '.join(map(name, tree.names))}"
        case s.Unsupported():
            return f"unsupported {string(tree.text)}" + (
                "" if tree.wherever == c.Thing() else f" if {concept(tree.wherever)}"
            )
        case s.RoleChain():
            return f"role {' then '.join(map(role, tree.steps))} <= {role(tree.above)}"
        case s.DisjointRoles():
            return f"role {role(tree.one)} <= not {role(tree.other)}"
        case s.ValueFeature():
            tolerance = f" tolerance {term(c.Number(tree.tolerance * 100))}%" if tree.tolerance else ""
            return f"{'total ' * tree.total}feature {name(tree.name)} : {tree.type}{tolerance}"
        case s.FunctionalRole():
            return f"{'total ' * tree.total}feature {name(tree.name)}{_ends(tree.ends)}"
        case s.PlainRole():
            return f"{'transitive ' * tree.transitive}role {name(tree.name)}{_ends(tree.ends)}"
        case s.RoleInclusion():
            return f"role {role(tree.below)} <= {role(tree.above)}"
        case s.RoleDefinition() | s.Label():
            return f"{'label' if isinstance(tree, s.Label) else 'role'} {name(tree.name)} = {role(tree.role)}"
        case s.Inclusion() | s.Equivalence():
            return task(tree)
        case s.Facts():
            return pattern(tree.pattern)
        case s.Default():
            return _default(tree)
        case s.Prefer():
            return f"prefer {name(tree.winner)} over {name(tree.loser)}"
        case s.Mapping(s.Source(kind, text, layer)):
            source = name(text) if kind == "table" else "sql " * (kind == "sql") + string(text)
            first = tree.pattern[0]
            if tree.describes and isinstance(first, s.Member):
                return (
                    f"from {source}{_layer(layer)} map description {subject(first.subject)} = {concept(first.concept)}"
                )
            return f"from {source}{_layer(layer)} map {pattern(tree.pattern)}"
        case s.Table():
            return f"table {name(tree.name)} = {string(tree.path)}{_layer(tree.layer)}"
        case s.GraphFile():
            links = (
                f" id {string(tree.identifier)} idref {', '.join(map(string, tree.references))}"
                if tree.identifier is not None
                else ""
            )
            return f"graph {name(tree.name)} = {string(tree.path)}{links}"
        case s.Threshold():
            return f"threshold {tree.predicate} {term(c.Number(tree.distance))}"
        case s.View() | s.Description():
            return f"{type(tree).__name__.lower()} {name(tree.name)} = {concept(tree.concept)}"
        case s.Schema() | s.Graph():
            items = ",".join(
                f"\n  {_item(item)}" for item in (tree.items if isinstance(tree, s.Schema) else tree.edges)
            )
            return f"{type(tree).__name__.lower()} {name(tree.name)} root {name(tree.root)}:{items}"
    assert_never(tree)


def _layer(layer: str | None) -> str:
    return "" if layer is None else f" layer {string(layer)}"


def _ends(ends: tuple[c.Concept, c.Concept] | None) -> str:
    return "" if ends is None else f" : {concept(ends[0])} -> {concept(ends[1])}"


def _item(item: s.SchemaEdge | s.NodeConstraint | s.GraphEdge) -> str:
    if isinstance(item, s.NodeConstraint):
        return f"{name(item.node)} : {concept(item.concept)}"
    label = role(item.label) if isinstance(item, s.SchemaEdge) else term(item.label).strip("()")
    return f"{name(item.source)} -> {name(item.target)} via {label}"


def _default(tree: s.Default) -> str:
    words = [f"default {name(tree.name)}:"]
    if tree.prerequisite is not None:
        words.append(f"if {_part(tree.prerequisite)}")
    normal = tree.justifications[-1:] == (tree.conclusion,)
    words += [f"consistent {_part(part)}" for part in tree.justifications[: -1 if normal else None]]
    return " ".join([*words, "assume" if normal else "then", _part(tree.conclusion)])


def _part(part: c.Concept | s.Pattern) -> str:
    if not isinstance(part, tuple):
        return concept(part)
    if len(part) == 1 and isinstance(part[0], s.Holds):
        return f"[{formula(part[0].formula)}]"  # braces round its individuals tell it from a concept
    return pattern(part)


def task(tree: t.Task) -> str:
    match tree:
        case t.Consistent() | t.Classify():
            return type(tree).__name__.lower()
        case t.Satisfiable() | t.Instances():
            return f"{type(tree).__name__.lower()} {concept(tree.concept)}"
        case t.Conflicts():
            return "conflicts" if tree.limit is None else f"conflicts limit {tree.limit}"
        case t.PlanOf():
            return f"plan {task(tree.task)}"
        case t.Count() | t.Why():
            return f"{type(tree).__name__.lower()} {task(tree.task)}"
        case s.Inclusion():
            return f"{concept(tree.below)} <= {concept(tree.above)}"
        case s.Equivalence():
            return f"{concept(tree.left)} = {concept(tree.right)}"
        case t.Entailed():
            return pattern(tree.pattern)
        case t.EntailsFile():
            return f"entails {string(tree.path)}"
        case t.Types():
            return f"types {name(tree.individual)}"
        case t.Relation():
            return f"relation {term(tree.left, anchored=True)}, {term(tree.right, anchored=True)}"
        case t.Select():
            return f"select {', '.join(map(subject, tree.variables))} where {pattern(tree.pattern)}"
        case t.Sql():
            return f"sql {task(tree.query)}"
        case t.Answers():
            rest = task(t.Extensions(tree.limit, tree.specificity))
            return f"answers in {rest}" if tree.in_extensions else rest.replace("extensions", "answers")
        case t.Extensions():
            limit = "" if tree.limit is None else f" limit {tree.limit}"
            return f"extensions{limit}{' with specificity' * tree.specificity}"
        case t.Consequence():
            return f"{tree.mode} {pattern(tree.pattern)}{' with specificity' * tree.specificity}"
        case t.Descriptions():
            return " | ".join(["descriptions", *map(_step, tree.steps)])
        case t.Conforms():
            return f"graph {name(tree.graph)} conforms {name(tree.schema)}"
        case t.SchemaConsistent():
            return f"schema {name(tree.schema)} consistent"
        case t.SchemaInclusion():
            return f"schema {name(tree.below)} <= {name(tree.above)}"


def _step(step: t.Where | t.Sort | t.Project) -> str:
    if isinstance(step, t.Where):
        return f"where {concept(step.concept)}"
    return f"sort {order(step.order)}" if isinstance(step, t.Sort) else f"project {_projection(step.projection)}"


def order(keys: t.Order) -> str:
    return ", ".join(
        name(key.feature) + " desc" * key.descending
        if isinstance(key, t.ByFeature)
        else f"split {concept(key.concept)} ({order(key.inside)}) ({order(key.outside)})"
        for key in keys
    )


def _projection(tree: t.Projection, tight: bool = False) -> str:
    match tree:
        case t.KeepFeature():
            return name(tree.feature)
        case t.KeepConcept():
            return f"{concept(tree.concept)}?" if isinstance(tree.concept, c.Named) else f"({concept(tree.concept)})?"
        case t.KeepTypes():
            return "types" if tree.without is None else f"types except {tight_concept(tree.without)}"
        case t.KeepRole():
            if tree.order is None:
                return f"{role(tree.role)} some {_projection(tree.projection, tight=True)}"
            return f"{role(tree.role)} some ({_projection(tree.projection)} sort {order(tree.order)})"
        case t.KeepJoined():
            text = f" {tree.connective} ".join(_projection(operand, tight=True) for operand in tree.operands)
            return f"({text})" if tight else text
