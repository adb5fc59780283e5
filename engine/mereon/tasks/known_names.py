"""Replaces `known C`, wherever it stands in a task, by a fresh concept name with the entailed instances of C.

    ask instances near some known Park    becomes    p1 : `known Park`, p2 : `known Park`
                                                     ask instances near some `known Park`

The name is closed, unless it only occurs positively in a query, where further instances could not change an answer.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import cast

from mereon.kb.knowledge import Knowledge
from mereon.kb.version_cache import VersionCache
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.answers import Answer, UndecidedError
from mereon.language.origins import Located, Origin
from mereon.language.syntax import printer
from mereon.language.trees import find, signed, walk
from mereon.procedures.interface import Context, Plan
from mereon.procedures.proofs import Entry, cited
from mereon.tasks.row_filters import Query, pattern_of

_LISTED = 64  # instances, up to which a query on descriptions gets nominals, which its answer can show
_ORIGIN = Origin("<known>", 1, "")


class _Derived:
    """The latest knowledge base with such names, which the next task will often need again."""

    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge = knowledge
        self._latest: tuple[list[Entry], Knowledge] = [], knowledge

    def with_statements(self, added: list[Entry]) -> Knowledge:
        if not added:
            return self._knowledge
        if added != self._latest[0]:
            old = self._knowledge
            statements, settings = [*old.document.statements, *added], old.document.settings._replace(views=None)
            new = Knowledge(
                old.data.following(replace(old.document, statements=statements, settings=settings)), old.spatial_index
            )
            new.memory = VersionCache(old.memory)
            self._latest = added, new
        return self._latest[1]


class WithKnownNames(Plan):
    """Plans a task that has `known`. `onward` plans the task without it, on the knowledge base that it is given."""

    assumes_model = False

    def __init__(
        self, context: Context, quiet: Context, task: t.Task, onward: Callable[[Knowledge, t.Task], Plan]
    ) -> None:
        self._note, self._quiet, self._task = context.note, quiet, task
        self._added: list[Entry] = []
        self._reasons: dict[str, s.Member] = {}  # for each added fact as it is cited, what is entailed
        self._worked_out: list[c.Known] = []
        reduced = self._replaced(task)
        self.inner = onward(context.knowledge.service(_Derived).with_statements(self._added), reduced)

    def _replaced(self, task: t.Task) -> t.Task:
        stand_ins: dict[c.Known, c.Concept] = {}

        def visit(node: object) -> object:
            """From the root down, since what is inside a `known` is a question of its own."""
            if isinstance(node, c.Known):
                return stand_ins.get(node) or stand_ins.setdefault(node, self._stand_in(node))
            if isinstance(node, tuple):
                return tuple(map(visit, node))
            fields = getattr(type(node), "__match_args__", None)
            return node if fields is None else type(node)(*(visit(getattr(node, field)) for field in fields))

        return cast(t.Task, visit(task))

    def _is_positive(self, known: c.Known) -> bool:
        if not isinstance(self._task, Query):
            return False
        concepts = (one.concept for one in pattern_of(self._task) if isinstance(one, s.Member))
        return all(sign for one in concepts for other, sign in signed(one, True, c.Known) if other == known)

    def _stand_in(self, known: c.Known) -> c.Concept:
        bound = {fixpoint.variable for fixpoint in find(known, c.Fixpoint)}
        has_variables = any(isinstance(node, c.Variable | c.Blank) for node in walk(known))
        if has_variables or {one.name for one in find(known, c.Recursion)} - bound:
            raise UndecidedError(f"a variable within `known` needs it to be a conjunct: {printer.concept(known)}")
        self._worked_out.append(known)
        further = [c.Nominal(one) for one in self._unlisted if self._is_entailed(s.Member(one, known.operand))]
        listed = self._listed(known)
        return c.Or((listed, *further)) if further else listed

    @cached_property
    def _unlisted(self) -> list[c.Individual]:
        """Those of the task that `instances` never lists: new names and blank nodes."""
        found = find(self._task, c.Individual)
        names = self._quiet.knowledge.names(one.name for one in found)
        return [one for one in found if one.name not in names.individuals or names.is_blank(one.name)]

    def _is_entailed(self, assertion: s.Member) -> bool:
        return self._quiet.plan(t.Entailed((assertion,))).answer() is True

    def _listed(self, known: c.Known) -> c.Concept:
        """A concept for the answers of `instances`."""
        members = [*map(c.Individual, cast(list[str], self._quiet.plan(t.Instances(known.operand)).answer()))]
        if not members:
            return c.Nothing()
        if isinstance(self._task, t.Descriptions) and len(members) <= _LISTED:
            return c.Or(tuple(map(c.Nominal, members))) if members[1:] else c.Nominal(members[0])
        name, taken = printer.concept(known), self._quiet.knowledge.names().concepts
        while name in taken:
            name += "'"
        for member in members:
            self._added.append(fact := Located(s.Facts((s.Member(member, c.Named(name)),)), _ORIGIN))
            self._reasons[cited(fact)] = s.Member(member, known.operand)
        if not self._is_positive(known):
            self._added.append(Located(s.Declaration("closed", (name,)), _ORIGIN))
        return c.Named(name)

    def describe(self) -> str:
        steps = (
            f"{printer.concept(known)} ({self._quiet.plan(t.Instances(known.operand)).describe()})"
            for known in self._worked_out
        )
        return f"{self.inner.describe()}; after working out {', '.join(steps)}"

    def answer(self) -> Answer:
        if isinstance(self._task, t.Sql):
            self._note("this SQL lists the individuals that are `known` now, and does not follow changes in the data")
        return self.inner.answer()

    def explain(self) -> list[str]:
        """Under each fact that something is known stands its own proof."""
        lines = []
        for line in self.inner.explain():
            proof = self._quiet.plan(t.Entailed((self._reasons[line],))).explain() if line in self._reasons else []
            lines += [line, *(f"  {step}" for step in proof)]
        return lines
