"""Yes/no questions about concepts with fixpoints, beside facts. Each tree of facts is rolled up into one concept."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import islice

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.answers import UndecidedError
from mereon.language.assertions import conjuncts
from mereon.language.trees import individuals
from mereon.language.vocabulary import Vocabulary
from mereon.procedures.graphs.fixpoint_tbox import FixpointTBox


class FixpointReasoner:
    """Reduces yes/no tasks to the satisfiability of concepts. Raises UndecidedError unless the facts form trees."""

    def __init__(self, items: Sequence[s.Statement], vocabulary: Vocabulary) -> None:
        self.terminology, self._vocabulary = FixpointTBox(items, vocabulary), vocabulary
        self._facts = [
            part
            for one in items
            if isinstance(one, s.Facts)
            for assertion in one.pattern
            for part in conjuncts(assertion)
        ]
        self._satisfiable: dict[c.Concept, bool] = {}

    def check(self, concepts: Iterable[c.Concept]) -> None:
        """Raises UndecidedError unless these, the facts and the axioms are all in μALCQ."""
        self.terminology.check([*self.trees(), *concepts])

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
