"""Decides whether the views in a file can be reused, by a fingerprint of everything that their members depend on.

A fingerprint looks like `2:9f86d081...`: the revision of Mereon's reasoning, and then a digest of the statements, the
data, the images and any replaced programs. It does not depend on where files lie, or on Mereon's source text, so a
release that gives the same answers reuses the views of the one before it.
"""

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache

from mereon.backends.databases import addresses
from mereon.backends.databases.view_store import ViewStore
from mereon.backends.domains import values
from mereon.backends.solvers import program_loader
from mereon.kb.knowledge import Knowledge
from mereon.kb.mappings.sources import digest
from mereon.kb.settings import Settings
from mereon.language import value_types
from mereon.language.concepts import QuotedConstant
from mereon.language.origins import InputError
from mereon.language.syntax.statement_printer import statement
from mereon.language.trees import rewrite

# Raise this with every change that can alter the instances of a concept, such as a corrected wrong answer or a
# different reading of a data file. Revision 1 is the first release, whose fingerprints are a bare digest.
REVISION = 2


def open_store(knowledge: Knowledge) -> ViewStore:
    """The store for the views of this knowledge base: the file of `--views`, or else memory. Raises InputError."""
    path = _file(knowledge.document.settings)
    return ViewStore(path, fingerprint(knowledge) if path else "")


def fingerprint(knowledge: Knowledge) -> str:
    import hashlib

    total = hashlib.sha256()
    for part in _dependencies(knowledge):
        total.update(b"%d:%b" % (len(part), part))
    return f"{REVISION}:{total.hexdigest()}"


def upgrade_warnings(settings: Settings) -> list[str]:
    """Says so if the file of `--views` was written under another revision, whose members are not trusted."""
    if (path := _file(settings)) and os.path.exists(path):
        with suppress(InputError):  # a foreign file is refused when a view is first needed
            if names := ViewStore(path, f"{REVISION}:").set_aside:
                return [
                    f"warning: {path} is from a release of Mereon that may have given other answers, so its views "
                    f"({', '.join(names)}) are computed anew as they are needed; the members that it stored stay in "
                    "the file, in the table earlier_views"
                ]
    return []


def _file(settings: Settings) -> str | None:
    """Nothing tells when the tables of another database engine change, so views over them are not kept."""
    return settings.views if addresses.is_embedded(settings.database) else None


def _dependencies(knowledge: Knowledge) -> Iterator[bytes]:
    file_digest = cache(digest)

    def by_content(node: object) -> object:
        if isinstance(node, QuotedConstant) and (files := values.files_in(node)):
            return type(node)(" ".join(file_digest(file).hex() for file in files))
        return node

    for name, rules in sorted(program_loader.replaced_rules().items()):
        yield f"{name}\n{rules}".encode()
    keywords = value_types.quoted_constants()
    for entry in knowledge.document.statements:
        may_name_files = any(keyword in entry.origin.text for keyword in keywords)
        item = rewrite(entry.item, by_content) if may_name_files else entry.item
        yield statement(item).encode("utf-8", "backslashreplace")
    yield from knowledge.document.digests.values()
    # The cells of a table can name further files.
    if not all(map(value_types.is_scalar_or_geometric, knowledge.data.declared.types.values())):
        yield from map(file_digest, values.files_in(tuple(entry.item for entry in knowledge.statements)))
