"""What a knowledge base is told besides its statements."""

from typing import NamedTuple


class Settings(NamedTuple):
    database: str | None = None
    views: str | None = None  # an absolute path
