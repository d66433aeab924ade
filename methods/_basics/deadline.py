"""Time limits. Running out of time is always a TimeoutError, so that it can never pass for an answer."""

from __future__ import annotations

from threading import Event
from time import monotonic

from .parsing import seconds_of

INTERRUPTED = Event()
"""Ctrl-C has been pressed, and is still to be acted on."""


def deadline_after(timeout: object) -> float | None:
    """The moment on the monotonic clock at which a timeout in seconds runs out, or None without one."""
    return None if timeout is None else monotonic() + seconds_of(timeout)


def time_left(deadline: float | None) -> float | None:
    """The seconds that remain, or None without a limit. Raises TimeoutError if none do."""
    if INTERRUPTED.is_set():
        raise KeyboardInterrupt
    if deadline is None:
        return None
    if (left := deadline - monotonic()) <= 0:
        raise TimeoutError
    return left


def why_stopped(error: BaseException, timeout: object) -> str:
    """The reason for an `unknown` that a TimeoutError or a KeyboardInterrupt has caused."""
    if isinstance(error, KeyboardInterrupt):
        return "interrupted"
    return str(error) or f"the time limit of {timeout} s ran out"
