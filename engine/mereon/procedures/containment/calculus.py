"""Decides whether a view contains a query, that is, whether one concept is included in another under the schema.

The query is turned into a small database with one instance of it, and the view is evaluated there. Θ is the paper's
name for `[formula over this and that] some C`, and the individual that `that` stands for is its *partner*.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.procedures.containment.completion import Completion
from mereon.procedures.containment.containment_problem import ContainmentProblem, OutsideLanguageError
from mereon.procedures.containment.visual_schema import VisualSchema

_LEVELS = (0, 1, 2, 4)
_NOTHING = c.Named("\0")  # a name that nothing implies


class ContainmentResult(NamedTuple):
    """The outcome of one containment test, with the run of the calculus from which `why` draws its evidence."""

    holds: bool
    completion: Completion
    node: int  # the instance of the query
    goal: int
    input: str  # that repeats the run


def decide(problem: ContainmentProblem, wanted: str) -> tuple[set[int], Completion, str]:
    """The wanted nodes at which the view is entailed, unless the facts clash; and the run, with its input.

    A Θ may take any individual for its partner, so it also sees the one that stands for all successors not made. If
    that alone decides an answer, more of them are made. Raises OutsideLanguageError if that does not end.
    """
    for levels in _LEVELS:
        given = f"{wanted}spare({levels})."
        real = Completion(problem, given)
        found = set() if real.has_clash else real.entailed()
        if real.has_clash or not problem.thetas or Completion(problem, given + "closed.").entailed() <= found:
            return found, real, given
    raise OutsideLanguageError(f"the search for the partner of a Θ did not end within {_LEVELS[-1]} levels")


class ContainmentCalculus:
    """Tests containment between concepts under one schema.

    `facts` gives the assertions, which matter only where a nominal or a Θ can reach them.
    """

    def __init__(self, schema: VisualSchema, facts: Callable[[], Iterable[s.Assertion]]) -> None:
        self.schema = schema
        self._facts = facts

    def problem(self, query: c.Concept, view: c.Concept) -> tuple[ContainmentProblem, int, int]:
        problem = ContainmentProblem(self.schema)
        problem.assume(node := problem.node(), query)
        goal = problem.goal(_NOTHING if isinstance(view, c.Nothing) else view)
        if problem.is_global:
            problem.state(self._facts())
        return problem, node, goal

    def contains(self, query: c.Concept, view: c.Concept) -> ContainmentResult:
        """A no is right only if the schema left nothing out. Raises OutsideLanguageError."""
        problem, node, goal = self.problem(query, view)
        found, completion, given = decide(problem, f"wanted({node},{goal}).")
        return ContainmentResult(completion.has_clash or bool(found), completion, node, goal, given)
