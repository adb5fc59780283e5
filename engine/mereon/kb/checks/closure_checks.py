"""Checks the names after `closed`: each must be a concept name, a plain role or a feature."""

from collections.abc import Iterator, Sequence

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.origins import InputError, Located, suggestion
from mereon.language.roles import plain_name
from mereon.language.trees import find, walk
from mereon.language.vocabulary import Vocabulary


def check_closures(statements: Sequence[Located[s.Statement]], vocabulary: Vocabulary) -> None:
    """Raises InputError for a role whose pairs cannot be stated one by one."""
    for entry in statements:
        for name in _closed_names(entry.item):
            role = vocabulary.normaliser.role(c.RoleName(name))
            if not plain_name(role):
                features = ", ".join(dict.fromkeys(chain.feature for chain in find(role, c.Chain)))
                advice = "close the concepts that it links" + f", or what it reads: `closed {features}`" * bool(
                    features
                )
                raise InputError.at(entry.origin, f"a formula defines `{name}`, so it cannot be closed; {advice}", name)
            if name in vocabulary.literal_roles:
                raise InputError.at(entry.origin, f"`{name}` leads to literals, so it cannot be closed", name)


def doubtful_closures(
    new: Sequence[Located[s.Statement]], statements: Sequence[Located[s.Statement]], vocabulary: Vocabulary
) -> Iterator[str]:
    """Warnings about closed names that nothing else mentions. A mapping counts even if it has no rows."""
    for entry in new:
        for name in _closed_names(entry.item):
            known = {*vocabulary.concepts, *vocabulary.roles, *vocabulary.types}
            mappings = tuple(one.item for one in statements if isinstance(one.item, s.Mapping))
            known.update(node.name for node in walk(mappings) if isinstance(node, c.Named | c.RoleName))
            if name in known:
                continue
            if name in vocabulary.individuals:
                message = f"`{name}` is an individual; `closed` takes concept names, plain roles and features"
            else:
                message = f"`{name}` occurs only here, so it holds of nothing{suggestion(name, known)}"
            yield entry.origin.report("warning", message, name)


def _closed_names(statement: s.Statement) -> tuple[str, ...]:
    return statement.names if isinstance(statement, s.Declaration) and statement.kind == "closed" else ()
