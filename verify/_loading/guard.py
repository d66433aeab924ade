"""The guard around all work that may run a user's code."""

from __future__ import annotations

import os
import sys
import traceback
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext, redirect_stdout
from time import monotonic

from seatproof.methods._basics import InputError, SeatproofError, TooSlow, patience, printable, quoted

from .neighbours import neighbours_in_place

USER_MODULE = "_seatproof_user_"
"""The start of the module name of every loaded file."""
_GRACE = 1
"""Seconds after a deadline in which seatproof's own code notices it and ends in good order."""


@contextmanager
def guarded(deadline: float | None = None, used: Iterable[object] = ()) -> Iterator[None]:
    """Make sure that a user's code can neither outlast the deadline nor end the program.

    Work that runs past the deadline raises TimeoutError. An exception or an exit that passed through a loaded file
    becomes a message that names its line. The methods and properties that are `used` import their own neighbours.
    """
    try:
        limit = nullcontext() if deadline is None else patience(deadline - monotonic() + _GRACE)
        with neighbours_in_place(used), limit:
            yield
    except TooSlow:
        if deadline is None or monotonic() < deadline:  # It was the limit of an outer block that ran out.
            raise
        raise TimeoutError from None
    except (SeatproofError, TimeoutError):
        raise
    except (Exception, SystemExit) as error:
        for frame, _ in reversed(list(traceback.walk_tb(error.__traceback__))):
            if frame.f_globals.get("__name__", "").startswith(USER_MODULE):
                file = frame.f_code.co_filename
                raise InputError(f"The code in {quoted(file, 200)} failed{where(error, file)}") from error
        raise


def where(error: BaseException, file: str | None = None) -> str:
    """The end of a message about an exception in a user's code: its line, its kind and its text."""
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if file in (None, frame.filename)]
    line, text = lines[-1] if lines else None, str(error)
    if isinstance(error, SyntaxError):
        line, text = error.lineno, error.msg
    return f"{f' at line {line}' if line else ''}: {type(error).__name__}: {printable(text[:300])}"


@contextmanager
def prints_diverted() -> Iterator[None]:
    """Send what is printed to standard error, also by C code and child processes. Standard output is for results."""
    with ExitStack() as stack:
        if sys.stdout is not None and sys.stderr is not None:
            results, saved = sys.stdout, os.dup(1)
            stack.callback(os.close, saved)
            stack.callback(os.dup2, saved, 1)
            stack.callback(results.flush)  # A logger that was made earlier still writes to this object.
            os.dup2(2, 1)
        stack.enter_context(redirect_stdout(sys.stderr))
        yield
