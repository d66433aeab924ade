"""`is`, which no stand-in can notice, and which tells equal numbers apart.

It has the same answer in a traced run as in a real one if one operand is a *marker*: an object that nothing stands in
for, and whose identity is part of what the code means. None is one, and so are a member of an enum, a list and an
object of the user's own class. A number, a string and a plain tuple are not.

So just before each `is` runs, its operands are looked at. One that `operands.py` cannot read is no marker.
"""

import dis
import inspect
import re
from collections import Counter, OrderedDict, defaultdict, deque
from enum import Enum
from itertools import pairwise
from numbers import Number
from types import BuiltinFunctionType, CodeType, FrameType, FunctionType, SimpleNamespace
from typing import Any, NamedTuple

from .models import Converter, is_pure, stand_in_for
from .operands import Reader, unread, with_readers
from .reachable import IN_C
from .symbolic import is_watched

_SINGLETONS = {"None": None, "True": True, "False": False, "Ellipsis": ...}
_MARKER_CLASSES = {object, list, dict, set, deque, defaultdict, Counter, OrderedDict, SimpleNamespace}
_MARKER_CLASSES |= set(map(type, (*_SINGLETONS.values(), NotImplemented)))
_INLINED_BUILT_INS = re.compile(r"(<.*[ '])?(all|any|frozenset|list|set|tuple)('?>)?")


def _loads_a_marker(step: dis.Instruction) -> bool:
    """Whether it loads a constant such as None. From 3.14 on, the compiler also tests `any is any`, to inline it."""
    if step.opname == "LOAD_COMMON_CONSTANT" and _INLINED_BUILT_INS.fullmatch(step.argrepr):
        return True
    return step.opname in ("LOAD_CONST", "LOAD_COMMON_CONSTANT") and step.argrepr in _SINGLETONS


def _is_marker(value: Any, has_caches: bool) -> bool:
    kind = type(value)
    if kind in _MARKER_CLASSES or issubclass(kind, Enum):
        return True
    if stand_in_for(value) is not None:
        return False
    if kind is BuiltinFunctionType:
        return is_pure(value) and inspect.ismodule(value.__self__)
    if kind is FunctionType:
        return is_watched(value.__globals__.get("__name__"))
    if issubclass(kind, type):
        is_container = value in (list, tuple, dict, set, frozenset, str, bool, type(None)) if kind is type else False
        is_own = not value.__flags__ & IN_C and is_watched(value.__module__)
        return is_container or is_own or issubclass(value, BaseException)
    # The model of a cache may make a named tuple anew, where the real cache hands out the one that it has.
    if issubclass(kind, Number | str | bytes | frozenset) or (has_caches and issubclass(kind, tuple)):
        return False
    return not kind.__flags__ & IN_C and is_watched(kind.__module__)


class IdentityTest(NamedTuple):
    """One `is` in the traced code, with a reader for each operand."""

    first: Reader
    second: Reader

    @property
    def problem(self) -> str:
        advice = "Where these are no numbers, keep each in a variable first"
        return f"it compares with `is`, which tells equal numbers apart. {advice}"

    def is_followed(self, frame: FrameType, *, has_caches: bool) -> bool:
        """Whether it is about to give the answer of a real run."""
        try:
            # Unless the second is read, working it out may have changed the variable that the first came from.
            if _is_marker(second := self.second(frame), has_caches):
                return True
            first = self.first(frame)
        except LookupError:
            return False
        # Each class of numbers has one model, so two of those are the same exactly where the classes are.
        return _is_marker(first, has_caches) or type(first) is type(second) is Converter


def identity_tests(code: CodeType) -> dict[int, IdentityTest]:
    """Each `is` in the code that has to be watched as it runs, by the offset of its instruction."""
    return {
        step.offset: IdentityTest(*[unread, unread, *stack][-2:])
        for (before, _), (step, stack) in pairwise(with_readers(code))  # The first only sets up the frame.
        if step.opname == "IS_OP" and (step.is_jump_target or not _loads_a_marker(before))
    }
