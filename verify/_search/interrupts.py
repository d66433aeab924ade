"""Ctrl-C, wherever it lands. The command line has SIGTERM count as Ctrl-C too.

Python acts on a signal only between its own steps, and drops the exception if it lands in a destructor. Z3's own
handler can lose one too. So a thread learns of the signal from the wakeup descriptor, cancels the query that is
running, and makes every later look at a deadline raise.
"""

from __future__ import annotations

import signal
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from typing import Any

from seatproof.methods._basics import INTERRUPTED

_watching = False
_running: list[Any] = []
"""The Z3 context of the main thread's query, while it has one."""


def _stop_signals() -> set[int]:
    """The signals that raise KeyboardInterrupt at present."""
    return {one for one in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(one) is signal.default_int_handler}


def is_watched() -> bool:
    return _watching and threading.current_thread() is threading.main_thread()


@contextmanager
def cancellable(context: Any) -> Iterator[None]:
    """Let Ctrl-C cancel what Z3 does in this context, if this is the thread that is watched."""
    if not is_watched():
        yield
        return
    _running.append(context)
    try:
        yield
    finally:
        _running.clear()


def _watch(signals: socket.socket) -> None:
    """The watching thread. It reads the number of each signal from the socket, until that is closed."""
    signals.settimeout(None)
    while True:
        with suppress(TimeoutError):
            if not (numbers := signals.recv(64)):
                return
            if not _stop_signals().isdisjoint(numbers):
                INTERRUPTED.set()
                signals.settimeout(0.05)  # Z3 forgets a cancellation that comes just before it starts.
        if INTERRUPTED.is_set():
            for context in list(_running):
                context.interrupt()


@contextmanager
def _watcher() -> Iterator[None]:
    global _watching
    ours, theirs = socket.socketpair()
    ours.setblocking(False)
    earlier, hook = signal.set_wakeup_fd(ours.fileno(), warn_on_full_buffer=False), sys.unraisablehook
    thread = threading.Thread(target=_watch, args=(theirs,), daemon=True)
    try:
        thread.start()
        if earlier == -1:
            _watching = True
            sys.unraisablehook = lambda lost: None if lost.exc_type is KeyboardInterrupt else hook(lost)
        else:  # An event loop needs it. Z3 then handles the signal itself.
            signal.set_wakeup_fd(earlier)
        yield
    finally:
        _watching, sys.unraisablehook = False, hook
        signal.set_wakeup_fd(earlier)
        with suppress(OSError):
            ours.shutdown(socket.SHUT_RDWR)
        ours.close()
        thread.join()
        theirs.close()


@contextmanager
def interruptible() -> Iterator[None]:
    """A Ctrl-C inside leaves this block as a KeyboardInterrupt, whatever became of it on the way."""
    ours = threading.current_thread() is threading.main_thread()
    if not ours or not _stop_signals():
        yield
        return
    try:
        with nullcontext() if _watching else _watcher():
            yield
    except Exception:
        if not INTERRUPTED.is_set():
            raise
    except KeyboardInterrupt:
        INTERRUPTED.wait(0.05 if _watching else 0)  # Or the watcher would report this one again.
        INTERRUPTED.set()
    if INTERRUPTED.is_set():
        INTERRUPTED.clear()
        raise KeyboardInterrupt from None
