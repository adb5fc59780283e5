"""Certain answers under DL-Lite: apply the axioms to the facts until nothing changes, then match the query."""

from collections import defaultdict

from mereon.language import concepts as c
from mereon.language import statements as s


class Chase:
    """Named individuals are strings. Below each, and below the first unnamed one of each kind, it goes `depth` deep."""

    def __init__(self, statements, depth):
        self.members, self.edges = defaultdict(set), defaultdict(lambda: defaultdict(set))
        self.budget, self.kinds, self.depth = {}, set(), depth
        self.forbidden = []
        inclusions, subroles = [], []
        for statement in statements:
            match statement:
                case s.Inclusion(below, above):
                    inclusions.append((below, above))
                case s.Equivalence(left, right):
                    inclusions += [(left, right), (right, left)]
                case s.RoleInclusion(below, above):
                    subroles.append((below, above))
                case s.Facts(pattern):
                    for fact in pattern:
                        self.budget[fact.subject.name] = depth
                        if isinstance(fact, s.Related):
                            self.budget[fact.target.name] = depth
                            self.link(fact.subject.name, fact.role, fact.target.name)
                        else:
                            inclusions.append((c.Nominal(fact.subject), fact.concept))
        size = -1
        while size < (size := self.size()):
            for below, above in subroles:
                for x, y in self.pairs(below):
                    self.link(x, above, y)
            for below, above in inclusions:
                for x in self.instances(below):
                    self.enforce(x, above)
        self.is_consistent = not any(x in self.instances(concept) for x, concept in set(self.forbidden))

    def size(self):
        edges = sum(len(targets) for role in self.edges.values() for targets in role.values())
        return len(self.budget) + sum(map(len, self.members.values())) + edges

    def link(self, x, role, y):
        self.edges[role][x].add(y)
        self.edges[role.role if isinstance(role, c.Inverse) else c.Inverse(role)][y].add(x)

    def pairs(self, role):
        return [(x, y) for x, targets in self.edges[role].items() for y in targets]

    def instances(self, concept):
        match concept:
            case c.Thing():
                return set(self.budget)
            case c.Nominal(subject):
                return {subject.name}
            case c.Or(operands):
                return set().union(*map(self.instances, operands))
            case c.Some(role, c.Thing()):
                return {x for x, _ in self.pairs(role)}
        assert isinstance(concept, c.Named | c.Nothing), concept
        return set(self.members[concept])

    def enforce(self, x, concept):
        match concept:
            case c.And(operands):
                for operand in operands:
                    self.enforce(x, operand)
            case c.Not(operand):
                self.forbidden.append((x, operand))
            case c.Nothing():
                self.forbidden.append((x, c.Thing()))
            case c.Only(role, filler):
                for y in list(self.edges[role][x]):
                    self.enforce(y, filler)
            case c.Some(role, filler):
                if (y := (x, concept)) not in self.budget and (self.budget[x] > 0 or concept not in self.kinds):
                    self.budget[y] = self.budget[x] - 1 if concept in self.kinds else self.depth
                    self.kinds.add(concept)
                    self.link(x, role, y)
                if y in self.budget:
                    self.enforce(y, filler)
            case c.Named():
                self.members[concept].add(x)
            case _:
                assert concept == c.Thing(), concept

    def select(self, selected, pattern):
        """The pattern has concept names and roles, between variables and blanks."""

        def ends(atom):
            return [atom.subject, atom.target] if isinstance(atom, s.Related) else [atom.subject]

        rows, bound, left = {()}, [], list(pattern)
        while left:
            left.remove(atom := max(left, key=lambda one: sum(end in bound for end in ends(one)) / len(ends(one))))
            table = (
                self.pairs(atom.role) if isinstance(atom, s.Related) else [(x,) for x in self.instances(atom.concept)]
            )
            old, index = [end for end in ends(atom) if end in bound], defaultdict(list)
            for cells in table:
                given = dict(zip(ends(atom), cells, strict=True))
                named = all(isinstance(x, str) for end, x in given.items() if isinstance(end, c.Variable))
                if named and tuple(given[end] for end in ends(atom)) == cells:
                    index[tuple(given[end] for end in old)].append(given)
            wanted = list(dict.fromkeys([*selected, *(end for one in left for end in ends(one))]))
            kept = [end for end in wanted if end in (*bound, *ends(atom))]
            matches = (dict(zip(bound, row, strict=True)) for row in rows)
            rows = {
                tuple((one | more)[end] for end in kept)
                for one in matches
                for more in index[tuple(one[end] for end in old)]
            }
            bound = kept
        return sorted(rows)
