"""Mereon, a reasoner for knowledge about space."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mereon.api.public import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        """The interface is imported at its first use, so that the command and its worker start without it."""
        if (name[0].isupper() or name in ("quote", "__all__")) and hasattr(
            public := import_module("mereon.api.public"), name
        ):
            return getattr(public, name)
        raise AttributeError(f"module 'mereon' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*globals(), *__getattr__("__all__")]
