"""Has the concrete domains read the constants that are written `keyword("text")`, such as `image("beach.png")`."""

from pathlib import Path
from typing import TypeVar

from mereon.backends.domains import values
from mereon.backends.domains.concrete_domain import CellContext
from mereon.kb.formats.text_files import on_disk
from mereon.language import value_types
from mereon.language.concepts import QuotedConstant
from mereon.language.origins import InputError, Located
from mereon.language.trees import rewrite

T = TypeVar("T")


def read_constants(entry: Located[T], folder: Path) -> Located[T]:
    """The statement or task with each such constant checked, and in its domain's own form. Raises InputError.

    An image, for example, gets the absolute path of its file, which is looked for in the folder.
    """
    written = entry.origin.text
    if not any(keyword in written for keyword in value_types.quoted_constants()):
        return entry
    context = CellContext(lambda name: on_disk(folder / name), warn=lambda _: None)

    def read(node: object) -> object:
        if not isinstance(node, QuotedConstant) or not (domain := values.domain_of_value(node)):
            return node
        sort = domain.signature.constants[type(node)]
        kind = next(kind for kind, own in domain.signature.types.items() if own == sort)
        try:
            if (constant := domain.read_text(node.text, kind, context)) is None:
                raise ValueError("this constant is empty")
        except ValueError as error:
            raise InputError.at(entry.origin, str(error), written.find(f"{node.keyword}(")) from None
        return constant

    return Located(rewrite(entry.item, read), entry.origin)
