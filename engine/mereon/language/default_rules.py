"""Defaults in the one form that reasoning uses, with every part a pattern."""

from dataclasses import dataclass

from mereon.language import concepts as c
from mereon.language.origins import InputError, Located, Origin
from mereon.language.statements import Default, Member, Pattern
from mereon.language.trees import variables


@dataclass(frozen=True, slots=True)
class DefaultRule:
    name: str
    variables: tuple[str, ...]
    prerequisite: Pattern
    justifications: tuple[Pattern, ...]
    conclusion: Pattern
    origin: Origin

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
