"""One line of progress, in a terminal or a notebook."""

import sys
import time
from typing import Any

# Shorter work shows nothing.
_SECONDS_BEFORE_FIRST = 0.5
_SECONDS_BETWEEN = 0.2
_WIDTH = 24


def _notebook() -> Any:
    """IPython's module, if this is a notebook's kernel."""
    ipython = sys.modules.get("IPython")
    return ipython if ipython and hasattr(ipython.get_ipython(), "kernel") else None


class Progress:
    def __init__(self, is_wanted: bool | None) -> None:
        """None shows it where somebody watches."""
        self._notebook = _notebook()
        is_watched = bool(self._notebook) or sys.stderr is not None and sys.stderr.isatty()
        self._is_shown = is_watched if is_wanted is None else is_wanted
        self._began = time.monotonic()
        self._due = self._began + (0 if is_wanted else _SECONDS_BEFORE_FIRST)
        self._display: Any = None
        self._line = ""
        self._written = 0

    def show(self, place: str, share: float | None = None) -> None:
        now = time.monotonic()
        self._line = place
        if share is not None:
            full = int(_WIDTH * share)
            self._line = f"[{'#' * full:.<{_WIDTH}}] {share:4.0%}  {place}"
            # The first steps are often far shorter than the rest, and would foretell years.
            if 0.02 < share < 1:
                left = (now - self._began) * (1 - share) / share
                self._line += f"  {left:.0f} s left" if left < 120 else f"  {left / 60:.0f} min left"
        if self._is_shown and now >= self._due:
            self._due = now + _SECONDS_BETWEEN
            self._write()

    def _write(self) -> None:
        if not self._notebook:
            print(f"\r{self._line:{self._written}}", end="", file=sys.stderr, flush=True)
        elif self._display:
            self._display.update({"text/plain": self._line}, raw=True)
        else:
            self._display = self._notebook.display.display({"text/plain": self._line}, raw=True, display_id=True)
        self._written = len(self._line)

    def close(self) -> None:
        if self._written:
            self._write()
            if not self._notebook:
                print(file=sys.stderr)
