"""Telling seatproof's own methods and properties from users', whose code is cross-checked and may raise."""

from __future__ import annotations

import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from seatproof.methods import InputError, Method, SeatproofError
from seatproof.methods._errors import quoted
from seatproof.methods._registry import METHODS
from seatproof.methods._rules import RuledMethod
from seatproof.specs import Property
from seatproof.specs._property import PROPERTIES

from ._loading import where


def needs_crosscheck(one: Method | Property) -> bool:
    """True unless seatproof's own tests cross-check it. Methods from parts or formulas count as users'."""
    if isinstance(one, Property):
        return not PROPERTIES.is_built_in(one.name, one)
    if isinstance(one, RuledMethod):
        return needs_crosscheck(one.base)
    composed = one.name.startswith("parts:") or "k" in one.name.partition("divisor:")[2]
    return composed or not METHODS.is_built_in(one.name, one)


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
