"""The native module's warnings as Python's, and its other remarks as records of the logger "photism"."""

import logging
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from . import _native


def warn(message: str) -> None:
    """At the line of the user's own code."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in ("photism", "contextlib"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def _pass_on() -> None:
    for is_warning, message in _native.take_remarks():
        if is_warning:
            warn(message)
        else:
            logging.getLogger("photism").info("%s", message)


@contextmanager
def passed_on() -> Iterator[None]:
    _pass_on()
    try:
        yield
    finally:
        _pass_on()
