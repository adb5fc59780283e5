"""The least subsumer of Pound, Toman, Weddell and Wu, by listing every entailed concept that a projection allows.

It follows the cases of their Definition 6, but drops nothing as redundant, and tries every given name and value.
"""

from itertools import product

from hypothesis import reject

from mereon.language import concepts as c
from mereon.language import tasks as t

MOST = 40  # entailed sets of rows on one role; an example with more is rejected


def projected(concept, projection, names, values, below):
    """`names` and `values` are all that may be entailed. `below` answers a list of subsumption tests."""

    def along(path, inner):
        return c.Some(path[0], along(path[1:], inner)) if path else inner

    def entailed(path, candidates, meaning=lambda one: one):
        verdicts = below([(concept, along(path, meaning(one))) for one in candidates])
        return [one for one, verdict in zip(candidates, verdicts, strict=True) if verdict]

    def project(projection, path):
        match projection:
            case t.KeepConcept(kept):
                return entailed(path, [kept])
            case t.KeepTypes(without):
                found = entailed(path, [c.Named(name) for name in names])
                excluded = below([(along(path, name), along(path, without or c.Nothing())) for name in found])
                return [name for name, verdict in zip(found, excluded, strict=True) if not verdict]
            case t.KeepFeature(feature):
                chain = c.Chain(None, (), feature)
                return entailed(path, [c.Bracket(c.Comparison((chain, c.Number(one)), ("=",))) for one in values])
            case t.KeepJoined("and", operands):
                rows = product(*(project(operand, path) for operand in operands))
                return entailed(path, [c.And(row) for row in rows])
            case t.KeepJoined("or", operands):
                return list(dict.fromkeys(one for operand in operands for one in project(operand, path)))
        rows = project(projection.projection, (*path, projection.role))

        def successor(subset):
            return c.Some(projection.role, c.And((c.Thing(), *(rows[at] for at in subset))))

        found, level = [], [()]
        while level := entailed(path, level, successor):
            if len(found := found + level) > MOST:
                reject()
            level = [(*subset, at) for subset in level for at in range(max(subset, default=-1) + 1, len(rows))]
        return [*map(successor, found)]

    return c.And((c.Thing(), *project(projection, ())))
