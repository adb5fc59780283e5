"""Answers tasks about concepts with fixpoints, which the tableau has no rules for."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import islice

from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.answers import Answer, UndecidedError
from mereon.language.assertions import conjuncts
from mereon.language.origins import Located
from mereon.language.trees import individuals, walk
from mereon.language.vocabulary import Vocabulary

PLAN = "μALCQ; decided; procedure: a tableau, a parity automaton on its traces, and a game"
TASKS = (t.Consistent, t.Satisfiable, s.Inclusion, s.Equivalence, t.Entailed, t.Instances, t.Classify)


def occur_in(tree: object) -> bool:
    """Counting over alternatives belongs here too."""
    return any(
        isinstance(node, c.Fixpoint) or (isinstance(node, c.Counting) and len(node.alternatives) > 1)
        for node in walk(tree)
    )


def are_stated(knowledge: Knowledge) -> bool:
    return occur_in(
        tuple(one.item for one in knowledge.document.statements if not isinstance(one.item, s.Schema | s.Graph))
    )


class Fixpoints:
    """Facts must form trees. Methods raise UndecidedError."""

    def __init__(self, statements: Sequence[Located[s.Statement]], vocabulary: Vocabulary) -> None:
        from mereon.procedures.graphs.fixpoint_tbox import FixpointTBox

        items = [entry.item for entry in statements]
        self.terminology, self._vocabulary = FixpointTBox(items, vocabulary), vocabulary
        self._facts = [
            part
            for one in items
            if isinstance(one, s.Facts)
            for assertion in one.pattern
            for part in conjuncts(assertion)
        ]
        self._satisfiable: dict[c.Concept, bool] = {}

    @classmethod
    def of(cls, knowledge: Knowledge) -> "Fixpoints":
        return cls(knowledge.statements, knowledge.vocabulary)

    @classmethod
    def fitting(cls, knowledge: Knowledge, task: t.Task) -> "Fixpoints | None":
        """None if the statements or the task go beyond μALCQ."""
        try:
            game = knowledge.service(cls.of)
            asked = (
                [[task.concept]]
                if isinstance(task, t.Instances)
                else []
                if isinstance(task, t.Classify)
                else game.counterexamples(task)
            )
            game.terminology.check([*game.trees(), *(concept for concepts in asked for concept in concepts)])
        except UndecidedError:
            return None
        return game

    def is_satisfiable(self, concept: c.Concept) -> bool:
        if concept not in self._satisfiable:
            self._satisfiable[concept] = self.terminology.model(concept) is not None
        return self._satisfiable[concept]

    def trees(self, *more: s.Assertion) -> list[c.Concept]:
        """The facts as concepts, which are all satisfiable exactly if the facts are."""
        own: defaultdict[str, list[c.Concept]] = defaultdict(list)
        children: defaultdict[str, list[tuple[c.Role, str]]] = defaultdict(list)
        facts = list(dict.fromkeys([*self._facts, *more]))
        for fact in facts:
            if isinstance(fact, s.Member):
                own[fact.subject.name].append(fact.concept)
            elif isinstance(fact, s.Related):
                children[fact.subject.name].append((fact.role, fact.target.name))
        targets = [name for edges in children.values() for _, name in edges]
        roots, reached = sorted(set(individuals(tuple(facts))).difference(targets)), set[str]()

        def rolled(name: str) -> c.Concept:
            """Siblings get names that exclude each other, since they are different individuals."""
            reached.add(name)
            marks = [c.Named(f"\0{at}") for at in range(len(children[name]))]
            successors = (
                c.Some(role, c.And((rolled(child), *([marks[at], *map(c.Not, marks[:at])] if len(marks) > 1 else ()))))
                for at, (role, child) in enumerate(children[name])
            )
            return c.And((c.Thing(), *own[name], *successors))

        is_forest = len(set(targets)) == len(targets) and not (targets and self._vocabulary.aliases)
        found = [*map(rolled, roots)] if is_forest else []
        if not reached.issuperset(targets) or any(isinstance(fact, s.Holds) for fact in facts):
            raise UndecidedError("with fixpoints, Mereon decides only facts whose roles form trees")
        return found or [c.Thing()]

    @cached_property
    def is_consistent(self) -> bool:
        return all(map(self.is_satisfiable, self.trees()))

    def counterexamples(self, task: t.Task) -> Iterable[list[c.Concept]]:
        """A yes/no task fails, or is a yes for `satisfiable`, exactly if all concepts of one list are satisfiable."""
        match task:
            case t.Satisfiable(concept):
                return [[concept, *self.trees()]]
            case s.Inclusion(below, above):
                return self.counterexamples(t.Satisfiable(c.And((below, c.Not(above)))))
            case s.Equivalence(left, right):
                return [
                    *self.counterexamples(s.Inclusion(left, right)),
                    *self.counterexamples(s.Inclusion(right, left)),
                ]
            case t.Entailed(pattern) if all(isinstance(one, s.Member) for one in pattern):
                return [
                    self.trees(s.Member(one.subject, c.Not(one.concept)))
                    for one in pattern
                    if isinstance(one, s.Member)
                ]
            case t.Consistent():
                return [self.trees()]
        raise UndecidedError("Mereon has no procedure for this task with fixpoints")

    def example(self, task: t.Task) -> list[c.Concept] | None:
        return next(
            (concepts for concepts in self.counterexamples(task) if all(map(self.is_satisfiable, concepts))), None
        )

    def model(self, concept: c.Concept, limit: int) -> list[str]:
        return list(islice(self.terminology.lines(self.terminology.model(concept) or {}), limit))

    def answer(self, task: t.Task) -> Answer:
        def holds(asked: t.Task) -> bool:
            return self.example(asked) is None

        if isinstance(task, t.Instances):
            return sorted(
                name
                for name in self._vocabulary.individuals
                if holds(t.Entailed((s.Member(c.Individual(name), task.concept),)))
            )
        if not isinstance(task, t.Classify):
            return holds(task) != isinstance(task, t.Consistent | t.Satisfiable)
        names = sorted(self._vocabulary.concepts)
        return {
            name: ["Nothing"]
            if holds(t.Satisfiable(c.Named(name)))
            else [other for other in names if other != name and holds(s.Inclusion(c.Named(name), c.Named(other)))]
            for name in names
        }
