"""Gathers the data of the report's map: which concepts hold of each individual that has a geometry."""

from collections import defaultdict
from typing import cast

from mereon.backends.domains import regions
from mereon.kb.formats import coordinates
from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.answers import UndecidedError
from mereon.language.assertions import conjuncts, told
from mereon.language.conflict_lists import ConflictList
from mereon.procedures.defaults.grounded import extensions_of
from mereon.tasks.answering import Answerer
from mereon.tasks.report_data.obstacles import Obstacles
from mereon.tasks.report_data.report_figures import Alternative, Map, MapConflict, MapPlace

MAX_PLACES = 30_000
_CONCEPTS = 12
_ALTERNATIVES = 64
_CONFLICTS = 2_000
_X = c.Variable("x")
_Holds = set[tuple[str, int]]


def _places(knowledge: Knowledge) -> tuple[dict[str, c.Geometry], dict[str, list[str]]] | None:
    """The first geometry of each individual that has one, and its stated concept names. None if there is no map."""
    if not {"region", "shape"} & set(knowledge.data.declared.types.values()):
        return None
    if knowledge.data.regions(MAX_PLACES) is None:
        raise UndecidedError(f"a map takes at most {MAX_PLACES:,} places")
    shapes: dict[str, c.Geometry] = {}
    stated: defaultdict[str, list[str]] = defaultdict(list)
    for part in (part for assertion in knowledge.assertions() for part in conjuncts(assertion)):
        if (value := told(part)) and isinstance(value.value, c.Geometry):
            shapes.setdefault(value.owner.name, value.value)
        elif (
            isinstance(part, s.Member)
            and isinstance(part.concept, c.Named)
            and part.concept.name not in stated[part.subject.name]
        ):
            stated[part.subject.name].append(part.concept.name)
    if not shapes or len(shapes) > MAX_PLACES:
        return None
    return shapes, stated


def conflict_map(knowledge: Knowledge) -> Map | None:
    """For an inconsistent knowledge base. Its one concept is to be in a conflict."""
    if not (found := _places(knowledge)):
        return None
    shapes, stated = found
    listed = cast(ConflictList, Answerer(knowledge, lambda _: None).answer(t.Conflicts(_CONFLICTS + 1))).details
    numbers = {name: number for number, name in enumerate(shapes)}
    conflicts = [
        MapConflict(
            [numbers[name] for name in one.names if name in numbers],
            one.names,
            [*map(str, one.assertions)],
            [*map(str, one.axioms)],
        )
        for one in listed[:_CONFLICTS]
    ]
    if not (involved := {name for one in conflicts for name in one.names if name in numbers}):
        return None
    places = [
        MapPlace(name, regions.read(shape).wkb, stated[name], [0] * (name in involved), [0] * (name in involved), {})
        for name, shape in shapes.items()
    ]
    is_geographic = knowledge.document.crs == coordinates.WGS84
    return Map(["in a conflict"], places, [], len(listed) > _CONFLICTS, False, is_geographic, conflicts)


def map_data(knowledge: Knowledge) -> Map | None:
    """Its concepts are those that defaults conclude. Without any, they are the stated ones and the views."""
    if not (found := _places(knowledge)):
        return None
    shapes, stated = found
    concluded = [part for rule in knowledge.rules for assertion in rule.conclusion for part in conjuncts(assertion)]
    views = [entry.item.name for entry in knowledge.document.statements if isinstance(entry.item, s.View)]
    names = [one.concept.name for one in concluded if isinstance(one, s.Member) and isinstance(one.concept, c.Named)]
    concepts = list(dict.fromkeys(names or [*views, *(name for owner in shapes for name in stated[owner])]))[:_CONCEPTS]
    numbers = {name: number for number, name in enumerate(shapes)}
    if knowledge.rules:
        certain, possible, choices, is_cut = _in_extensions(knowledge, concepts, numbers)
    else:
        answer = Answerer(knowledge, lambda _: None).answer
        certain = possible = {
            (name, at) for at, one in enumerate(concepts) for name in cast(list[str], answer(t.Instances(c.Named(one))))
        }
        choices, is_cut = [], False
    absent = [(name, one) for name in shapes for at, one in enumerate(concepts) if (name, at) not in possible]
    reasons = Obstacles(knowledge, shapes).of(absent) if knowledge.rules else {}
    places = [
        MapPlace(
            name,
            regions.read(shape).wkb,
            stated[name],
            [at for at in range(len(concepts)) if (name, at) in certain],
            [at for at in range(len(concepts)) if (name, at) in possible],
            {at: reasons[name, one] for at, one in enumerate(concepts) if (name, one) in reasons},
        )
        for name, shape in shapes.items()
    ]
    return Map(concepts, places, choices, is_cut, bool(knowledge.rules), knowledge.document.crs == coordinates.WGS84)


def _in_extensions(
    knowledge: Knowledge, concepts: list[str], numbers: dict[str, int]
) -> tuple[_Holds, _Holds, list[list[Alternative]], bool]:
    extensions = extensions_of(knowledge, False)
    if not extensions.exist() or extensions.contradictory:
        raise UndecidedError("the theory has no consistent extension")
    goals = {
        (name, at): assumptions
        for at, concept in enumerate(concepts)
        for (name,), assumptions in extensions.goals((s.Member(_X, c.Named(concept)),)).items()
        if name in numbers
    }
    keys, certain, possible, is_cut = list(goals), _Holds(), _Holds(), False
    choices: list[list[Alternative]] = []
    for part, solution in extensions.parts(list(goals.values())):
        certain.update(keys[part.goals[goal]] for goal in solution.in_all("reached"))
        possible.update(keys[part.goals[goal]] for goal in solution.in_some("reached"))
        if len(models := solution.first(_ALTERNATIVES + 1)) > 1:
            is_cut |= len(models) > _ALTERNATIVES
            choices.append([])
            for model in models[:_ALTERNATIVES]:
                applied = extensions.worded(part.instances[at] for (at,) in model["applied"]).defaults
                reached = (keys[part.goals[goal]] for (goal,) in model["reached"])
                choices[-1].append(Alternative(list(applied), [(numbers[name], at) for name, at in reached]))
    return certain, possible, choices, is_cut
