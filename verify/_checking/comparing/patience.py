"""Giving up on a user's code that takes too long, without a process of its own."""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class TooSlow(BaseException):
    """Not an Exception, so that the code's own `except Exception` lets it through."""


@contextmanager
def patience(seconds: float) -> Iterator[None]:
    """Raise TooSlow in this thread once the time is up, as soon as it next runs Python."""
    thread, done, lock = ctypes.c_ulong(threading.get_ident()), threading.Event(), threading.Lock()

    def watch() -> None:
        wait = seconds
        while not done.wait(wait):
            with lock:
                if not done.is_set():
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(TooSlow))
            wait = 0.5  # The exception is lost if it lands in a destructor.

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        with lock:
            done.set()
