"""A comparison that is called by its name, as in `map(CAP.__eq__, votes)`.

A plain number answers NotImplemented to a stand-in, which is never asked and so cannot notice. Just before such a
method is fetched, its owner is therefore looked at.
"""

from contextlib import suppress
from numbers import Number
from types import CodeType, FrameType
from typing import NamedTuple

from .models import Converter
from .operands import Reader, unread, with_readers
from .symbolic import StandIn

_COMPARISONS = ("__eq__", "__ne__", "__lt__", "__le__", "__gt__", "__ge__")


class ComparisonByName(NamedTuple):
    """One place where the traced code fetches such a method, with a reader for the object that it is fetched from."""

    owner: Reader

    @property
    def problem(self) -> str:
        return "it calls a comparison of a number by its name. Write the operator"

    def is_followed(self, frame: FrameType, *, has_caches: bool) -> bool:
        with suppress(LookupError):
            return not issubclass(type(self.owner(frame)), Number | StandIn | Converter)
        return "super" in frame.f_code.co_names  # That is the usual owner which cannot be read.


def comparisons_by_name(code: CodeType) -> dict[int, ComparisonByName]:
    """Each such place in the code, by the offset of its instruction."""
    return {
        step.offset: ComparisonByName(stack[-1] if stack else unread)
        for step, stack in with_readers(code)
        if step.opname in ("LOAD_ATTR", "LOAD_METHOD") and step.argval in _COMPARISONS
    }
