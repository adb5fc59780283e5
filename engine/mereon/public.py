"""The names that the package offers."""

from mereon.api import InputWarning, KnowledgeBase, quote
from mereon.description_query import DescriptionQuery
from mereon.logic.answers import AnswerSet, Choice, Extension, Overview, UndecidedError, Unknown
from mereon.logic.listings import Listing
from mereon.logic.sources import InconsistentError, InputError

__all__ = [
    "AnswerSet",
    "Choice",
    "DescriptionQuery",
    "Extension",
    "InconsistentError",
    "InputError",
    "InputWarning",
    "KnowledgeBase",
    "Listing",
    "Overview",
    "UndecidedError",
    "Unknown",
    "quote",
]
