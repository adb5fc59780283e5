"""The names that the package offers."""

from mereon.api.description_query import DescriptionQuery
from mereon.api.knowledge_base import InputWarning, KnowledgeBase, quote
from mereon.language.answers import AnswerSet, Choice, Extension, Overview, UndecidedError, Unknown
from mereon.language.conflict_lists import Citation, ConflictList, DataConflict
from mereon.language.listings import Listing
from mereon.language.origins import InconsistentError, InputError

__all__ = [
    "AnswerSet",
    "Choice",
    "Citation",
    "ConflictList",
    "DataConflict",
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
