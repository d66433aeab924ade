"""Giving up on a user's code that takes too long, without a process of its own."""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic


class TooSlow(BaseException):
    """Not an Exception, so that the code's own `except Exception` lets it through."""


@contextmanager
def patience(seconds: float) -> Iterator[Callable[[], None]]:
    """Raise TooSlow in this thread once the time is up, as soon as it next runs Python. Gives a way to start anew."""
    thread, done, lock = ctypes.c_ulong(threading.get_ident()), threading.Event(), threading.Lock()
    until = monotonic() + seconds

    def renew() -> None:
        nonlocal until
        until = monotonic() + seconds

    def watch() -> None:
        # Again and again, as the exception is lost if it lands in a destructor.
        while not done.wait(left if (left := until - monotonic()) > 0 else 0.5):
            with lock:
                if not done.is_set() and monotonic() >= until:
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(TooSlow))

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield renew
    finally:
        with lock:
            done.set()
