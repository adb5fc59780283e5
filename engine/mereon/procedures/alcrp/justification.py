"""Finds a justification: statements that prove something by the tableau, with none to spare.

Every try needs a new reasoner. So among many statements the search first finds a circle of individuals, around those in
question, whose facts suffice, and minimises only within it.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cached_property

from mereon.backends.algorithms.quickxplain import minimal_subset
from mereon.kb.knowledge import Knowledge
from mereon.language import statements as s
from mereon.language.answers import BrokeOffError, UndecidedError
from mereon.language.trees import individuals
from mereon.procedures import proofs
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.alcrp.reasoner import Reasoner
from mereon.procedures.measured_values import MeasuredValues, commented
from mereon.procedures.proofs import Entry, closed_by
from mereon.procedures.surroundings import Surroundings

_FEW = 60  # statements, among which the search does not look for a circle


class Justifier:
    """Finds and words justifications among the premises in some statements.

    The premise `closed Park` brings the values of all stated parks with it. Otherwise the proof that no park is near
    would have to cite every one of them.
    """

    def __init__(self, knowledge: Knowledge, entries: Sequence[Entry]) -> None:
        self._knowledge = knowledge
        self.premises = proofs.closures_apart(proofs.premises(entries))
        self.surroundings = Surroundings(self.premises)

    @cached_property
    def _members(self) -> dict[str, list[str]]:
        """Of each closed concept name."""
        stated = self._knowledge.stated.items()
        return {name: [member for (member,) in members] for (kind, name), members in stated if kind == "concept"}

    def _confined(self, entries: Sequence[Entry], with_features: bool) -> list[str]:
        """The individuals whose values the closed names among the entries bring."""
        closed = [name for entry in entries for name in closed_by(entry.item)]
        if with_features and any(name in self._knowledge.data.declared.types for name in closed):
            return list(self.surroundings.about)
        return [member for name in closed for member in self._members.get(name, ())]

    def with_values(self, entries: Sequence[Entry], *, with_features: bool = False) -> list[Entry]:
        """With the values that its closed names bring. If `with_features`, a closed feature brings all values."""
        return [*entries, *self.surroundings.values(dict.fromkeys(self._confined(entries, with_features)))]

    def find(self, proves: Callable[[Reasoner], bool], centre: Collection[str]) -> list[Entry]:
        """`proves` must hold of a reasoner for all premises. A tolerance is in the result if the proof needs it."""
        self._knowledge.report("looking for the statements that matter")
        factory, entries, with_features = tableaux(self._knowledge), self.premises, False

        def suffices(some: Sequence[Entry], *, exact: bool = False) -> bool:
            return proves(factory.partial(self.with_values(some, with_features=with_features), exact=exact))

        if len(entries) > _FEW:
            circles = map(self.surroundings.statements, self.surroundings.circles(centre))
            inner = next(filter(suffices, circles), None)
            entries, with_features = (entries, True) if inner is None else (inner, False)
        found = set(minimal_subset(sorted(entries, key=lambda entry: bool(closed_by(entry.item))), suffices))
        if self._knowledge.data.declared.tolerances and not suffices([*found], exact=True):
            found.update(one for one in entries if isinstance(one.item, s.ValueFeature) and one.item.tolerance)
        confined = set(self._confined([*found], with_features))
        for name in (name for name in centre if name in confined):
            origins = {value.origin for value in self.surroundings.values([name])}
            found.update(entry for entry in self.surroundings.facts([name]) if entry.origin in origins)
        return [entry for entry in self.premises if entry in found]

    def refutation(self, assumptions: Callable[[Reasoner], list[int]], centre: Collection[str]) -> list[Entry]:
        """The statements by which all these assumptions are refuted."""

        def proves(reasoner: Reasoner) -> bool:
            wanted = assumptions(reasoner)
            return len(reasoner.known_refuted(wanted)) == len(set(wanted))

        return self.find(proves, centre)

    def lines(self, found: Sequence[Entry], asked: object, remarks: Mapping[Entry, Sequence[str]] = {}) -> list[str]:
        """Cites the statements, with the measured values as comments. `asked` is the task or pattern in question."""
        found, centre = proofs.closures_joined(found), individuals(asked)
        trees = (asked, *(entry.item for entry in found))
        measured = MeasuredValues(self._knowledge, trees)
        comments = {entry: list(remarks.get(entry, ())) for entry in found}
        for name, phrases in measured.comments(individuals(trees), centre).items() if found else ():
            origins = {value.origin for value in self.surroundings.values([name])}
            comments[next((entry for entry in found if entry.origin in origins), found[-1])] += phrases
        for entry in found:
            for name in (name for name in closed_by(entry.item) if name in self._members):
                members = dict.fromkeys(self._members[name])
                comments[entry].append(f"{name} is stated of {len(members):,}")
                others = (member for member in members if member not in individuals(trees))
                for nearest in self.surroundings.by_distance(centre[:1], others, roughly=False)[:1]:
                    comments[entry] += measured.between(centre[0], nearest)
        return [commented(proofs.cited(entry), comments[entry]) for entry in found]


def justifier(knowledge: Knowledge) -> Justifier:
    """For the statements of the knowledge base."""
    return knowledge.service(_whole)


def _whole(knowledge: Knowledge) -> Justifier:
    return Justifier(knowledge, knowledge.statements)


def _suspects(knowledge: Knowledge) -> Collection[str]:
    """The individuals of some conflict. One search for them is far quicker than a reasoner for each try."""
    from mereon.procedures.diagnosis.conflict_finder import ConflictFinder

    try:
        return [name for conflict in knowledge.service(ConflictFinder).conflicts(1) for name in conflict.names]
    except BrokeOffError:
        raise
    except UndecidedError:
        return ()


def conflict(knowledge: Knowledge, entries: Sequence[Entry] | None = None) -> list[str]:
    """Of statements that have no model, some that still have none. By default they are those of the knowledge base."""
    finder = justifier(knowledge) if entries is None else Justifier(knowledge, entries)
    centre = _suspects(knowledge) if entries is None and len(finder.premises) > _FEW else ()
    return finder.lines(finder.find(Reasoner.is_refuted, centre), ())
