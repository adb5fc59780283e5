"""Mereon, a reasoner for knowledge about space."""

from mereon.api import InputWarning, KnowledgeBase, quote
from mereon.logic.answers import Choice, Extension, Overview, UndecidedError, Unknown
from mereon.logic.sources import InconsistentError, InputError

__all__ = [
    "Choice",
    "Extension",
    "InconsistentError",
    "InputError",
    "InputWarning",
    "KnowledgeBase",
    "Overview",
    "UndecidedError",
    "Unknown",
    "quote",
]
