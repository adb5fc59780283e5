"""Takes statements out of a knowledge base."""

from collections.abc import Sequence
from dataclasses import replace

from mereon.language import statements as s
from mereon.language.assertions import conjuncts
from mereon.language.origins import InputError, Located


def without(statements: Sequence[Located[s.Statement]], unwanted: Located[object]) -> list[Located[s.Statement]]:
    """A fact may also be one conjunct of an assertion. Raises InputError if something is not there."""
    if not isinstance(unwanted.item, s.Facts):
        if len(kept := [entry for entry in statements if entry.item != unwanted.item]) == len(statements):
            raise InputError.at(unwanted.origin, "there is no such statement")
        return kept
    gone = {part for assertion in unwanted.item.pattern for part in conjuncts(assertion)}
    kept, missing = [], set(gone)
    for entry in statements:
        parts = (
            [part for one in entry.item.pattern for part in conjuncts(one)] if isinstance(entry.item, s.Facts) else []
        )
        missing.difference_update(parts)
        if gone.isdisjoint(parts):
            kept.append(entry)
        elif left := tuple(part for part in parts if part not in gone):
            kept.append(replace(entry, item=s.Facts(left)))
    if missing:
        raise InputError.at(unwanted.origin, "no statement says this; a row of a table goes only with its mapping")
    return kept
