"""What a knowledge base is told besides its statements."""

import os
from collections.abc import Iterable
from os.path import abspath
from typing import NamedTuple

PathLike = str | os.PathLike[str]


class Settings(NamedTuple):
    """Paths are absolute."""

    database: str | None = None
    views: str | None = None
    rules: tuple[str, ...] = ()
    programs: str | None = None

    @classmethod
    def of(
        cls, database: str | None, views: PathLike | None, rules: Iterable[PathLike], programs: PathLike | None
    ) -> "Settings":
        return cls(
            database,
            abspath(views) if views else None,
            tuple(map(abspath, rules)),
            abspath(programs) if programs else None,
        )
