"""What a knowledge base is told besides its statements."""

import os
from collections.abc import Iterable
from os.path import abspath
from typing import NamedTuple

MAX_GROUND = 4096  # MB
PathLike = str | os.PathLike[str]


class Settings(NamedTuple):
    """The options that shape reasoning: `--database`, `--views`, `--rules`, `--programs` and `--max-ground`.

    Paths are absolute.
    """

    database: str | None = None
    views: str | None = None
    rules: tuple[str, ...] = ()
    programs: str | None = None
    max_ground: int = MAX_GROUND

    @classmethod
    def of(
        cls,
        database: str | None,
        views: PathLike | None,
        rules: Iterable[PathLike],
        programs: PathLike | None,
        max_ground: int,
    ) -> "Settings":
        return cls(
            database,
            abspath(views) if views else None,
            tuple(map(abspath, rules)),
            abspath(programs) if programs else None,
            max_ground,
        )
