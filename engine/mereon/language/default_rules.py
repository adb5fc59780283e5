"""Defaults in the one form that reasoning uses, with every part a pattern."""

from dataclasses import dataclass, replace

from mereon.language import concepts as c
from mereon.language.blanks import with_known_names
from mereon.language.origins import InputError, Located, Origin
from mereon.language.rolling_up import without_blanks
from mereon.language.statements import Default, Member, Pattern
from mereon.language.trees import variables
from mereon.language.vocabulary import Vocabulary


@dataclass(frozen=True, slots=True)
class DefaultRule:
    """A default whose prerequisite, justifications and conclusion are all patterns.

    default d: if bird assume flies    becomes    if ?x : bird consistent ?x : flies then ?x : flies
    """

    name: str
    variables: tuple[str, ...]
    prerequisite: Pattern
    justifications: tuple[Pattern, ...]
    conclusion: Pattern
    origin: Origin
    source: "DefaultRule | None" = None  # of one in normal form

    @property
    def written(self) -> "DefaultRule":
        """With its roles as the user wrote them, for printing."""
        return self.source or self

    def normal(self, vocabulary: Vocabulary) -> "DefaultRule":
        """With its roles in normal form, and no `_` variable. Raises UndecidedError if those form a cycle."""
        tree = vocabulary.normaliser.tree
        prerequisite = tree(with_known_names(self.prerequisite, vocabulary))
        return replace(
            self,
            prerequisite=without_blanks(prerequisite, vocabulary.individuals),
            justifications=tree(self.justifications),
            conclusion=tree(self.conclusion),
            source=self,
        )

    @classmethod
    def of(cls, entry: Located[Default]) -> "DefaultRule":
        """A part that is a concept speaks of the default's only variable, or else of `?x`."""
        default = entry.item
        names = variables(default)

        def as_pattern(part: c.Concept | Pattern) -> Pattern:
            if isinstance(part, tuple):
                return part
            if len(names) > 1 and "x" not in names:
                message = "with several variables, say which one each concept is about, as in `?x : C`"
                raise InputError.at(entry.origin, message, default.name)
            return (Member(c.Variable(names[0] if len(names) == 1 else "x"), part),)

        prerequisite = () if default.prerequisite is None else as_pattern(default.prerequisite)
        parts = (prerequisite, tuple(map(as_pattern, default.justifications)), as_pattern(default.conclusion))
        return cls(default.name, variables(parts), *parts, entry.origin)
