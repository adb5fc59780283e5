"""Checks statements and tasks against each other, beyond what the grammar can."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from mereon.kb.checks.graph_checks import check_fixpoints
from mereon.kb.checks.sort_checks import GeometrySort, SortCheck
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.default_rules import DefaultRule
from mereon.language.origins import InputError, Located, Origin, suggestion
from mereon.language.trees import anchor, find, variables, walk
from mereon.language.vocabulary import Vocabulary


def check_statement(entry: Located[s.Statement], vocabulary: Vocabulary, geometry_sort: GeometrySort) -> None:
    statement, origin = entry.item, entry.origin
    if isinstance(statement, s.Label | s.Schema | s.Graph):
        return
    if isinstance(statement, s.PlainRole) and statement.name in vocabulary.types:
        raise InputError.at(origin, f"`{statement.name}` is also declared as a feature with values", statement.name)
    SortCheck(vocabulary, origin, geometry_sort).check(statement)
    check_fixpoints(statement, origin)
    if find(statement, c.Known):
        raise InputError.at(origin, "`known` belongs in a task; to say that a layer is complete, use `closed`", "known")
    if isinstance(statement, s.Default):
        _refuse_value_variables(statement, origin)
    elif not isinstance(statement, s.Mapping):
        _refuse_variables(statement, origin, "a variable belongs in a default, a mapping or a query")


def check_task(entry: Located[t.Task], vocabulary: Vocabulary, geometry_sort: GeometrySort) -> None:
    task, origin = entry.item, entry.origin
    while isinstance(task, t.Count | t.Why | t.PlanOf | t.Sql):
        task = task.query if isinstance(task, t.Sql) else task.task
    check = SortCheck(vocabulary, origin, geometry_sort).check
    check(c.Topology(frozenset(c.RCC8), task.left, task.right) if isinstance(task, t.Relation) else task)
    check_fixpoints(task, origin)
    if isinstance(task, t.Descriptions):
        _check_steps(task, vocabulary, origin)
    if isinstance(task, t.Select):
        for variable in task.variables:
            if variable.name not in variables(task.pattern):
                raise InputError.at(origin, f"?{variable.name} does not occur after `where`", variable.name)
        uses = Counter(node for node in walk(task.pattern) if isinstance(node, c.Variable))
        for variable, times in Counter(value_variables(task.pattern)).items():
            if times < uses[variable]:
                message = f"?{variable.name} stands for an individual, not for a value"
                raise InputError.at(origin, message, variable.name)
    elif isinstance(task, t.Consequence):
        _refuse_value_variables(task, origin)
    else:
        _refuse_variables(task, origin, "to ask with variables, use `select`, `skeptical` or `credulous`")


def value_variables(tree: object) -> list[c.Variable]:
    """Variables that stand for a value, as in `[price = ?p]`."""
    found = []
    for node in walk(tree):
        if isinstance(node, c.Comparison | c.Topology | c.Arithmetic | c.Minus | c.Measure):
            fields = [getattr(node, field) for field in node.__struct_fields__]
            terms = node.operands if isinstance(node, c.Comparison | c.Measure) else fields
            found += [term for term in terms if isinstance(term, c.Variable)]
    return found


def _refuse_variables(tree: object, origin: Origin, advice: str) -> None:
    for name in variables(tree):
        raise InputError.at(origin, f"?{name} means nothing here; {advice}", origin.text.find("?"))


def _refuse_value_variables(tree: object, origin: Origin) -> None:
    for variable in value_variables(tree):
        raise InputError.at(origin, f"?{variable.name} stands for an individual, not for a value", variable.name)


def check_defaults(statements: Sequence[Located[s.Statement]]) -> None:
    """Names are unique, and `prefer` orders known defaults without a cycle."""
    defaults: dict[str, Located[s.Default]] = {}
    for entry in statements:
        if isinstance(default := entry.item, s.Default):
            located = Located(default, entry.origin)
            if (first := defaults.setdefault(default.name, located)) is not located:
                raise InputError.at(
                    entry.origin, f"there is already a default `{default.name}`, at {first.origin}", default.name
                )
            DefaultRule.of(located)
    losers: dict[str, set[str]] = {}
    for entry in statements:
        if isinstance(prefer := entry.item, s.Prefer):
            for name in (prefer.winner, prefer.loser):
                if name not in defaults:
                    raise InputError.at(entry.origin, f"there is no default `{name}`{suggestion(name, defaults)}", name)
            losers.setdefault(prefer.winner, set()).add(prefer.loser)
            try:
                TopologicalSorter(losers).prepare()
            except CycleError as error:
                cycle = " over ".join(reversed(error.args[1]))
                raise InputError.at(entry.origin, f"the preferences form a cycle: {cycle}") from None


def check_descriptions(statements: Sequence[Located[s.Statement]]) -> None:
    places: dict[str, Origin] = {}
    for name, origin in ((one.item.name, one.origin) for one in statements if isinstance(one.item, s.Description)):
        if name in places:
            raise InputError.at(origin, f"there is already a description `{name}`, at {places[name]}", name)
        places[name] = origin


def _check_steps(task: t.Descriptions, vocabulary: Vocabulary, origin: Origin) -> None:
    for name in (node.feature for node in walk(task) if isinstance(node, t.ByFeature | t.KeepFeature)):
        if vocabulary.types.get(name) not in c.ORDERED_TYPES:
            hint = (
                f"; for a concept write `{name}?`"
                if name in vocabulary.concepts
                else suggestion(name, vocabulary.types)
            )
            hint = (
                f"; for a role write `{name} some ...`"
                if name in vocabulary.roles
                else hint * (name not in vocabulary.types)
            )
            raise InputError.at(origin, f"`{name}` is not a feature with numbers or strings{hint}", name)

    def roles(projection: t.Projection) -> list[c.Role]:
        if isinstance(projection, t.KeepJoined):
            return [role for operand in projection.operands for role in roles(operand)]
        return [projection.role] if isinstance(projection, t.KeepRole) else []

    for joined in find(task, t.KeepJoined):
        for role in (role for role, times in Counter(roles(joined)).items() if times > 1):
            name = next((one.name for one in find(role, c.RoleName)), "[")
            message = f"this projection is not well formed: it has the role `{name}` twice; keep all under one `some`"
            raise InputError.at(origin, message, max(origin.text.rfind(name), 0))


def anchor_defaults(statements: Sequence[Located[s.Statement]]) -> list[Located[s.Statement]]:
    """In a default, read `[a.loc ec b.loc]` as an assertion if `a` and `b` are individuals and not declared roles."""
    defaults = [entry.item for entry in statements if isinstance(entry.item, s.Default)]
    if not any(isinstance(part, c.Bracket) for default in defaults for part in _parts(default)):
        return list(statements)
    others = Vocabulary(entry for entry in statements if not isinstance(entry.item, s.Default))
    known = {*others.individuals, *(one.name for one in find(tuple(defaults), c.Individual))} - others.roles

    def part(tree: c.Concept | s.Pattern) -> c.Concept | s.Pattern:
        if isinstance(tree, c.Bracket) and (chains := find(formula := anchor(tree.formula), c.Chain)):
            roots = [chain.root for chain in chains]
            if all(isinstance(root, c.Individual) and root.name in known for root in roots):
                return (s.Holds(formula),)
        return tree

    def anchored(default: s.Default) -> s.Default:
        prerequisite = default.prerequisite and part(default.prerequisite)
        return s.Default(default.name, prerequisite, tuple(map(part, default.justifications)), part(default.conclusion))

    return [replace(one, item=anchored(one.item)) if isinstance(one.item, s.Default) else one for one in statements]


def _parts(default: s.Default) -> tuple[object, ...]:
    return default.prerequisite, *default.justifications, default.conclusion


def stray_names(entry: Located[t.Task], vocabulary: Vocabulary) -> Iterator[str]:
    """Warnings about names that occur only in a task."""
    tree = entry.item, *(c.Individual(task.individual) for task in find(entry.item, t.Types))
    kinds: tuple[tuple[str, type[c.Named | c.RoleName | c.Individual], Collection[str]], ...] = (
        ("concept", c.Named, vocabulary.concepts),
        ("role", c.RoleName, vocabulary.roles),
        ("individual", c.Individual, vocabulary.individuals),
    )
    for kind, node, known in kinds:
        for name in (one.name for one in find(tree, node) if one.name not in known):
            message = f"the {kind} `{name}` occurs only in this task{suggestion(name, known)}"
            yield entry.origin.report("warning", message, name)


def doubtful_brackets(entry: Located[object], vocabulary: Vocabulary) -> Iterator[str]:
    """Warnings about brackets that are legal but seldom meant."""
    for node in walk(entry.item):
        match node:
            case c.Bracket(c.Negation(c.Defined(chain))):
                message = f"this never holds, since a bracket needs its values; write `not [defined {chain.feature}]`"
                yield entry.origin.report("warning", message, "defined")
            case c.Chain(None, (c.RoleName(name), *_)) if (
                name in vocabulary.individuals and name not in vocabulary.features
            ):
                message = f"`{name}` is read as a role here; for the individual write `{{{name}}}.{node.feature}`"
                yield entry.origin.report("warning", message, name)
