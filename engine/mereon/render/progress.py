"""Shows on standard error that long work is going on."""

import sys
import time
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.status import Status

_SPINNER_AFTER = 0.5  # seconds
_LINE_EVERY = 2.0  # at first; the wait grows with the time spent


class Progress:
    """A spinner on a terminal, and otherwise a line now and then. Quick work shows nothing."""

    def __init__(self) -> None:
        self._status: Status | None = None
        self.start("")

    def start(self, work: str) -> None:
        self._work = work if len(work) <= 50 else work[:47] + "..."
        self._step = "working"
        self._started = self._quiet_since = time.monotonic()

    def update(self, step: str | None) -> None:
        self._step = step or self._step
        now = time.monotonic()
        text = f"{self._work}: {self._step} ({now - self._started:.0f} s)"
        if sys.stderr.isatty():
            if now - self._quiet_since > _SPINNER_AFTER:
                self._spin(text)
        elif now - self._quiet_since > max(_LINE_EVERY, (now - self._started) / 4):
            self._quiet_since = now
            print(text, file=sys.stderr, flush=True)

    def _spin(self, text: str) -> None:
        from rich.console import Console
        from rich.text import Text

        if self._status is None:
            self._status = Console(stderr=True).status(Text(text))
            self._status.start()
        self._status.update(Text(text))

    def clear(self) -> None:
        """Make way for other output."""
        if self._status is not None:
            self._status.stop()
            self._status = None
        self._quiet_since = time.monotonic()
