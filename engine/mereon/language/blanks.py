"""Tells `_x` as a variable from `_x` as a name.

In `select` it is always a variable. In other patterns of tasks, and in the prerequisite of a default, the parser reads
it as one too, but it is the name if the knowledge base has an individual or a role that is called so.
"""

from typing import TypeVar

from mereon.language import concepts as c
from mereon.language.trees import rewrite
from mereon.language.vocabulary import Vocabulary

T = TypeVar("T")


def with_known_names(tree: T, vocabulary: Vocabulary) -> T:
    """The tree with a name in place of each `_` variable that the vocabulary knows."""

    def as_role(node: object) -> object:
        match node:
            case c.Chain(c.Blank(name), steps, feature) if name in vocabulary.roles:
                return c.Chain(None, (c.RoleName(name), *steps), feature)
        return node

    def as_individual(node: object) -> object:
        return c.Individual(node.name) if isinstance(node, c.Blank) and node.name in vocabulary.individuals else node

    tree = rewrite(tree, lambda node: rewrite(node, as_role) if isinstance(node, c.Bracket) else node)
    return rewrite(tree, as_individual)
