"""Absorption: prepares axioms so that each unfolds only where it can matter.

Taken literally, `A and B <= C` puts the disjunction `not A or not B or C` on every node. Absorbed, it hangs on the
*trigger* `A`, and only the nodes that have `A` get `not B or C`.
"""

from collections.abc import Iterator, Sequence
from operator import neg

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.definitions import acyclic, equation
from mereon.procedures.alcrp.translation.concept_table import (
    ALONE,
    BOTTOM,
    TOP,
    Atom,
    Counted,
    Move,
    RegionTest,
    Restriction,
)
from mereon.procedures.alcrp.translation.translator import ConceptTranslator
from mereon.procedures.role_hierarchy import RoleHierarchy


class AbsorbedTBox:
    """Enters the axioms among some statements into a translator's table, and sets the table's role hierarchy."""

    def __init__(self, translator: ConceptTranslator, statements: Sequence[s.Statement]) -> None:
        self.statements = tuple(one for one in statements if not isinstance(one, s.Facts | s.Default | s.Description))
        self._translator = translator
        self._table = translator.table
        equations = [pair for statement in statements if (pair := equation(statement))]
        for left, right in self._without_definitions(equations):
            self._include(left, right)
            self._include(right, left)
        for statement in statements:
            self._add(statement)
        translator.subroles.add_plain_inclusions()
        self._close_roles()

    def _close_roles(self) -> None:
        """Have hierarchy.lp work out the role axioms, and enter the domains and ranges that it finds for inverses."""
        table = self._table
        inverted = set(table.inverses.values())
        ends = list(self._ends()) if inverted else []
        table.hierarchy = hierarchy = RoleHierarchy(
            [(table.directed(lower), table.directed(upper)) for lower, upper in table.inclusions],
            sorted(map(table.directed, table.transitive)),
            neg,
            domains=[(role, concept) for end, role, concept in ends if end == "domain"],
            ranges=[(role, concept) for end, role, concept in ends if end == "range"],
        )
        for directed, concept in hierarchy.inverse_domains:
            if abs(directed) in inverted:
                table.axioms[table.undirected(directed)].append(table.first(concept))
        for directed, concept in hierarchy.inverse_ranges:
            if abs(directed) in inverted:
                role = table.undirected(directed)
                table.axioms[role].append(table.first(table.only(role, concept)))

    def _ends(self) -> Iterator[tuple[str, int, int]]:
        """The absorbed axioms that give a plain role a range, or a concept name as its domain."""
        table = self._table
        for role in filter(table.is_plain, table.axioms):
            for entry in (table.entries[axiom] for axiom in table.axioms[role]):
                if isinstance(entry, Move) and entry.where == ("beside", ALONE):
                    match table.entries[entry.inner]:
                        case Restriction("only", restricted, filler) if restricted == role:
                            yield "range", table.directed(role), filler
                        case Atom("name"):
                            yield "domain", table.directed(role), entry.inner

    def _without_definitions(self, equations: list[tuple[c.Concept, c.Concept]]) -> list[tuple[c.Concept, c.Concept]]:
        """Let each name stand for its first definition unless it is closed or cyclic. Returns the other equations."""
        closed = self._translator.closed.names
        bodies = acyclic(pair for pair in equations if not (isinstance(pair[0], c.Named) and pair[0].name in closed))
        for name, body in bodies.items():
            self._translator.definitions[name] = self._translator.concept(body)
            self._table.negate(self._translator.definitions[name])  # in this order the recursion stays shallow
        used = {(c.Named(name), body) for name, body in bodies.items()}
        return [pair for pair in equations if pair not in used]

    def _add(self, statement: s.Statement) -> None:
        translator, table = self._translator, self._table
        match statement:
            case s.Inclusion(below, above):
                self._include(below, above)
            case s.ValueFeature(name, _, True):
                self._imply(TOP, translator.has_value(name))
            case s.FunctionalRole(name, ends, total):
                self._add_ends(c.RoleName(name), ends)
                if total:
                    self._include(ends[0] if ends else c.Thing(), c.Some(c.RoleName(name), c.Thing()))
            case s.PlainRole(name, ends, transitive):
                self._add_ends(c.RoleName(name), ends)
                if transitive and table.is_plain(role := translator.role(c.RoleName(name))):
                    table.transitive.add(role)
                elif transitive:
                    self._leave_out(statement, "transitivity of a defined role")
            case s.RoleInclusion(lower, upper):
                self._include_role(translator.role(lower), translator.role(upper))
            case s.RoleChain(steps, above):
                self._add_chain(statement, [translator.role(role) for role in (*steps, above)])
            case s.DisjointRoles(one, other) if table.is_plain(translator.role(one)):
                table.axioms[translator.role(one)].append(table.negate(translator.role(other)))
            case s.DisjointRoles(one, other) if table.is_plain(translator.role(other)):
                table.axioms[translator.role(other)].append(table.negate(translator.role(one)))
            case s.DisjointRoles(one, other):
                translator.subroles.imply(translator.role(one), table.negate(translator.role(other)))
            case s.Unsupported(_, wherever):
                self._imply(translator.concept(wherever), translator.opaque("an axiom", statement))

    def _leave_out(self, statement: s.Statement, what: str) -> None:
        """Without a statement refutations still stand, but no model does."""
        self._table.axioms[TOP].append(self._translator.opaque(what, statement))

    def _add_ends(self, role: c.Role, ends: tuple[c.Concept, c.Concept] | None) -> None:
        if ends:
            self._include(c.Some(role, c.Thing()), ends[0])
            self._include(c.Thing(), c.Only(role, ends[1]))

    def _include_role(self, lower: int, upper: int) -> None:
        """A defined role below a plain one is left to `add_plain_inclusions`."""
        table = self._table
        if table.is_plain(lower) and table.is_plain(upper):
            table.inclusions.append((lower, upper))
        elif table.is_plain(lower):
            table.axioms[lower].append(upper)
        elif not table.is_plain(upper):
            self._translator.subroles.imply(lower, upper)

    def _add_chain(self, statement: s.Statement, roles: list[int]) -> None:
        """`roles` ends with the implied one. A long chain is joined two roles at a time."""
        table = self._table
        if not all(map(table.is_plain, roles)):
            self._leave_out(statement, "a chain with a defined role")
            return
        first = roles[0]
        for position, second in enumerate(roles[1:-1], 2):
            joined = roles[-1] if position == len(roles) - 1 else table.atom("role", tuple(roles[:position]))
            table.chains.append((first, second, joined))
            first = joined

    def _include(self, below: c.Concept, above: c.Concept) -> None:
        self._imply(self._translator.concept(below), self._translator.concept(above))

    def _imply(self, below: int, above: int) -> None:
        table = self._table
        for case in table.leaves(below, conjunctive=False):
            clause = table.any_of([table.negate(case), above])
            for part in table.leaves(clause, conjunctive=True):
                self._absorb(table.leaves(part, conjunctive=False), table.leaves(table.negate(case), conjunctive=False))

    def _absorb(self, options: list[int], preferred: list[int]) -> None:
        """Hang a disjunction on a trigger without which one of its options is true anyway."""
        table = self._table
        options = sorted(options, key=lambda option: (option not in preferred, self._weakness(option)))
        for option in options:
            rest = table.any_of(other for other in options if other != option)
            match table.entries[option]:
                case Atom("name" | "region" | "value" | "nominal", _, False):
                    table.axioms[table.negate(option)].append(rest)
                case Restriction("only", role, filler) if table.is_plain(role):
                    table.axioms[role].append(table.first(rest if filler == BOTTOM else table.any_of(options)))
                case Counted("max", _, role, _):
                    table.axioms[role].append(table.first(table.any_of(options)))
                case Restriction("only", role, _) if isinstance(test := table.entries[role], RegionTest):
                    table.axioms[test.left].append(table.any_of(options))
                case Atom("count", _, False) if (trigger := self._trigger_of_limit(option)) != TOP:
                    clause = table.any_of(options)
                    table.axioms[trigger].append(table.first(clause) if table.is_plain(trigger) else clause)
                case _:
                    continue
            return
        table.axioms[TOP].append(table.any_of([*options, table.negate(self._translator.individuality)]))

    def _trigger_of_limit(self, limit: int) -> int:
        """What a node has if it has any successor that the limit counts."""
        role = self._translator.neighbours.counts[limit].role
        return role if self._table.is_plain(role) else next(iter(self._translator.closed.features(role, "this")), TOP)

    def _weakness(self, option: int) -> bool:
        """A concept name is the best trigger, since fewest nodes have it."""
        entry = self._table.entries[option]
        return not (isinstance(entry, Atom) and entry.kind == "name")
