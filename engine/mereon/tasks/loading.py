"""Starts a knowledge base, joined to the procedure that can leave its rows in a database."""

from collections.abc import Callable

from mereon.kb.data import Data
from mereon.kb.knowledge import Knowledge
from mereon.kb.loader import Document
from mereon.procedures.dllite.store import LiteStore


def knowledge_of(document: Document, report: Callable[[str], None]) -> Knowledge:
    """The document must be empty or checked. `Knowledge.extended` adds to it. `report` hears of long work."""
    return Knowledge(Data(document, report, LiteStore))
