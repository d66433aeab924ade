"""Errors in users' code, as messages."""

from __future__ import annotations

import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from seatproof.methods._basics import InputError, SeatproofError, quoted

from .files import where


@contextmanager
def user_errors() -> Iterator[None]:
    """Turn an exception that passed through a loaded file into a message that names its line."""
    try:
        yield
    except (SeatproofError, TimeoutError):
        raise
    except Exception as error:
        for frame, _ in reversed(list(traceback.walk_tb(error.__traceback__))):
            if frame.f_globals.get("__name__", "").startswith("_seatproof_user_"):
                file = frame.f_code.co_filename
                raise InputError(f"The code in {quoted(file, 200)} failed{where(error, file)}") from error
        raise
