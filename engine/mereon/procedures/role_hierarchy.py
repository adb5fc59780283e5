"""The consequences of role axioms, as `programs/alcrp/hierarchy.lp` derives them."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable
from typing import Generic, TypeVar

from mereon.backends.algorithms.partition import Partition
from mereon.backends.solvers import answer_sets

_Role = TypeVar("_Role", bound=Hashable)


class RoleHierarchy(Generic[_Role]):
    """Says which roles include which, and which are transitive. A role is any hashable value.

    With the inclusions `[("child", "descendant"), ("descendant", "relative")]` and the transitive role `"descendant"`,
    `above("child")` has all three roles, and `travels_along("relative")` is `["descendant"]`.

    A caller that has inverse roles passes the function `inverse`. It may then pass domains and ranges too, as pairs of
    a role and the number of a concept, and finds those that follow for the inverses in `inverse_domains` and
    `inverse_ranges`. Without any axiom, nothing is grounded.
    """

    def __init__(
        self,
        inclusions: Collection[tuple[_Role, _Role]] = (),
        transitive: Collection[_Role] = (),
        inverse: Callable[[_Role], _Role] | None = None,
        domains: Collection[tuple[_Role, int]] = (),
        ranges: Collection[tuple[_Role, int]] = (),
    ) -> None:
        stated = [
            *(role for pair in inclusions for role in pair),
            *transitive,
            *(one for one, _ in (*domains, *ranges)),
        ]
        roles = list(dict.fromkeys([*stated, *(map(inverse, stated) if inverse else ())]))
        number = {role: position for position, role in enumerate(roles)}
        facts = [f"role({position})." for position in range(len(roles))]
        facts += [f"inclusion({number[lower]},{number[upper]})." for lower, upper in inclusions]
        facts += [f"declared_transitive({number[role]})." for role in transitive]
        facts += [f"inverse({number[role]},{number[inverse(role)]})." for role in roles] if inverse else []
        facts += [f"domain({number[role]},{concept})." for role, concept in domains]
        facts += [f"range({number[role]},{concept})." for role, concept in ranges]
        derived: defaultdict[str, list[tuple[int, ...]]] = defaultdict(list)
        for model in answer_sets.shown(["alcrp/hierarchy"], "".join(facts)) if roles else ():
            derived.update((predicate, sorted(rows)) for predicate, rows in model.items())

        self.transitive = frozenset(roles[role] for (role,) in derived["transitive"])
        self.composite = frozenset(roles[role] for (role,) in derived["composite"])  # at or above a transitive role
        self.inverse_domains = [(roles[role], concept) for role, concept in derived["inverse_domain"]]
        self.inverse_ranges = [(roles[role], concept) for role, concept in derived["inverse_range"]]
        self.families: Partition[_Role] = Partition()  # roles that inclusions connect, and that may share a successor
        self._above: defaultdict[_Role, set[_Role]] = defaultdict(set)
        self._travels: defaultdict[_Role, list[_Role]] = defaultdict(list)
        for lower, upper in derived["above"]:
            self._above[roles[lower]].add(roles[upper])
            self.families.join(roles[lower], roles[upper])
        for role, along in derived["travels"]:
            self._travels[roles[role]].append(roles[along])

    def above(self, role: _Role) -> frozenset[_Role]:
        """The role itself, and every role that includes it."""
        return frozenset([role, *self._above.get(role, ())])

    def travels_along(self, role: _Role) -> list[_Role]:
        """The transitive roles along which a value restriction on this role is handed down."""
        return self._travels.get(role, [])
