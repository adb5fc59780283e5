"""Definition 6 and Theorem 1 of Pound, Toman, Weddell and Wu, word for word."""

from itertools import combinations, product

from hypothesis import reject

from mereon.language import concepts as c
from mereon.language import tasks as t
from mereon.language.trees import find


def projected(concept, projection, terminology, below):
    """`below` says for each of some pairs of concepts whether the first is below the second."""

    def along(path, inner):
        return c.Some(path[0], along(path[1:], inner)) if path else inner

    def entailed(path, candidates):
        verdicts = below([(concept, along(path, one)) for one in candidates])
        return [one for one, verdict in zip(candidates, verdicts, strict=True) if verdict]

    def reduced(path, found):
        pairs = list(product(found, repeat=2))
        lower = dict(zip(pairs, below([(along(path, x), along(path, y)) for x, y in pairs]), strict=True))
        return [one for one in found if not any(lower[other, one] and not lower[one, other] for other in found)]

    def project(projection, path):
        match projection:
            case t.KeepConcept(kept):
                return entailed(path, [kept])
            case t.KeepTypes(without):
                names = find((terminology, concept), c.Named)
                excluded = below([(along(path, name), along(path, without or c.Nothing())) for name in names])
                return entailed(path, [name for name, verdict in zip(names, excluded, strict=True) if not verdict])
            case t.KeepFeature(feature):
                chain, constants = c.Chain(None, (), feature), find((terminology, concept), c.Number)
                return entailed(path, [c.Bracket(c.Comparison((chain, constant), ("=",))) for constant in constants])
            case t.KeepJoined("and", operands):
                return entailed(
                    path, [c.And(row) for row in product(*(project(operand, path) for operand in operands))]
                )
            case t.KeepJoined("or", operands):
                return list(dict.fromkeys(one for operand in operands for one in project(operand, path)))
        if len(inner := project(projection.projection, (*path, projection.role))) > 5:
            reject()
        subsets = (subset for size in range(len(inner) + 1) for subset in combinations(inner, size))
        return reduced(
            path, entailed(path, [c.Some(projection.role, c.And((c.Thing(), *subset))) for subset in subsets])
        )

    return c.And((c.Thing(), *reduced((), project(projection, ()))))
