"""The concept names that `types` chooses from, in their hierarchy."""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.trees import find
from mereon.procedures.descriptions.locality import Locality

Classifier = Callable[[Sequence[str]], dict[str, list[str]]]  # as the task `classify`, for the given names
_UNUSED = "\0unused"  # classified in place of all the names that no statement constrains


class NameHierarchy:
    """The names that statements constrain are classified once, when they are first needed.

    Those are the names in the axioms and, if no concept is local, the names in the facts too. Any other name has
    nothing below it, and above it only the names that hold of everything.
    """

    def __init__(self, locality: Locality, classify: Classifier) -> None:
        self._locality, self._classify = locality, classify

    @cached_property
    def _in_facts(self) -> list[str]:
        return _names(self._locality.facts)

    @cached_property
    def _above(self) -> dict[str, set[str]]:
        axioms = self._locality.axioms
        names = {*_names(axioms), *(one.name for one in axioms if isinstance(one, s.View))}
        names.update(() if self._locality.has_local_concepts else self._in_facts)
        classified = self._classify([*sorted(names), _UNUSED])
        return {name: set(uppers) for name, uppers in classified.items() if uppers != ["Nothing"]}

    @cached_property
    def _children(self) -> dict[str | None, list[str]]:
        """The names directly below each name. Those at the top are under None."""
        above = {name: uppers for name, uppers in self._above.items() if name != _UNUSED}
        strict = {name: {upper for upper in uppers if name not in above[upper]} for name, uppers in above.items()}
        children: dict[str | None, list[str]] = {}
        for name, uppers in strict.items():
            for parent in uppers.difference(*(strict[upper] for upper in uppers)) or [None]:
                children.setdefault(parent, []).append(name)
        return children

    def roots(self, concept: c.Concept) -> list[str]:
        """The classified names at the top, and the concept's own names that are not classified."""
        return [*self._children.get(None, ()), *(name for name in _names(concept) if name not in self._above)]

    @cached_property
    def only_in_facts(self) -> list[str]:
        """The names in the facts that are not classified. Only a test that is not local can find them entailed."""
        return [name for name in self._in_facts if name not in self._above]

    def children(self, names: Iterable[str]) -> set[str]:
        return {child for name in names for child in self._children.get(name, ())}

    def most_specific(self, names: Collection[str]) -> set[str]:
        """The names that none of the others is below. Of equivalent names, the first in the alphabet stays."""
        kept = set(names)
        for name in sorted(kept, reverse=True) if len(kept) > 1 else ():
            if any(name in self._above.get(other, self._above.get(_UNUSED, ())) for other in kept - {name}):
                kept.remove(name)
        return kept


def _names(tree: object) -> list[str]:
    return [one.name for one in find(tree, c.Named)]
