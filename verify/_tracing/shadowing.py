"""Putting models in place of libraries, in all that a function can reach, and watching that it keeps no state.

It happens as code is first entered, so it also covers the modules that the function imports. Whatever is written in C
and not known to be pure becomes a trap. Everything is put back afterwards.
"""

from __future__ import annotations

import builtins
import dis
import gc
import re
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, partial
from itertools import pairwise
from operator import is_
from types import (
    BuiltinFunctionType,
    CodeType,
    FrameType,
    FunctionType,
    MemberDescriptorType,
    MethodType,
    MethodWrapperType,
    ModuleType,
)
from typing import Any

from .models import Trap, is_pure, stand_in_for
from .symbolic import is_symbolic, is_watched, now

_FIXED: tuple[type, ...] = (
    type(None),
    bool,
    int,
    float,
    complex,
    str,
    bytes,
    range,
    slice,
    Fraction,
    Decimal,
    re.Pattern,
    CodeType,
    object,
)
_FIXED += (type(NotImplemented), type(...), MemberDescriptorType, type(str.join), type(int.__add__), type(int.real))
_ABSENT = object()
_IN_C, _MOST_OBJECTS = 1 << 8, 200_000
"""The flag of a class that cannot be changed."""
_QUIET_ERRORS = (TypeError, AttributeError, NotImplementedError)


class _Module:
    def __init__(self, shadow: Shadow, real: ModuleType) -> None:
        vars(self).update(_shadow=shadow, _real=real, __name__=real.__name__)

    def __getattr__(self, name: str) -> Any:
        with _unobserved():
            self._shadow.where = now.place(), f"{self._real.__name__}.{name}"
            self._shadow.watch(lambda: [vars(self._real).get(name, _ABSENT)] if name in vars(self._real) else [])
            value = getattr(self._real, name)
            vars(self)[name] = found = Trap(value, "sys.modules") if value is sys.modules else self._shadow.admit(value)
        return found

    def __setattr__(self, name: str, _: object) -> None:
        now.escape(f"it keeps state between calls, in `{name}`")


@contextmanager
def _unobserved() -> Iterator[None]:
    tracer = sys.gettrace()
    sys.settrace(None)
    try:
        yield
    finally:
        sys.settrace(tracer)


def _uncached(function: Callable[..., Any]) -> Callable[..., Any]:
    """A cache changes nothing, unless what it hands out can be changed."""

    def is_fixed(value: Any) -> bool:
        if issubclass(type(value), tuple | frozenset):
            return all(map(is_fixed, value))
        return type(value) in _FIXED or is_symbolic(value)

    def call(*given: Any, **options: Any) -> Any:
        if not is_fixed(result := function(*given, **options)):
            now.escape("it may keep state between calls, in an object that a cache hands out")
        return result

    return call


def _cell_value(cell: Any) -> Any:
    try:
        return cell.cell_contents
    except ValueError:
        return _ABSENT


class Shadow:
    def __init__(self) -> None:
        self.where = "the function", "its own variables"
        self._undo: list[Callable[[], None]] = []
        self._watched: list[tuple[Callable[[], list[Any]], list[Any], tuple[str, str]]] = []
        self._seen: dict[int, tuple[Any, Any]] = {}
        self._codes: dict[int, tuple[CodeType, bool]] = {}
        self._names: set[tuple[int, str]] = set()
        self._spaces: set[int] = set()
        self._import = builtins.__import__
        self.caught = ""
        """Where this run met an error that a stand-in may have caused."""

    # State.

    def watch(self, read: Callable[[], Iterable[Any]]) -> None:
        self._watched.append((lambda: list(read()), list(read()), self.where))

    @property
    def size(self) -> int:
        return sum(1 + len(items) // 20 for _, items, _ in self._watched)

    def check_state(self) -> None:
        for read, before, (place, name) in self._watched:
            if len(after := read()) != len(before) or not (
                all(map(is_, before, after)) or (type(before[0]) is bytes and before == after)
            ):
                now.escape(f"it keeps state between calls, in `{name}`", place)

    # What stands in for what.

    def _slot(self, value: Any, put: Callable[[Any], None]) -> None:
        if value is not _ABSENT and (model := self.admit(value)) is not value:
            put(model)
            self._undo.append(partial(put, value))

    def _items(self, container: Any) -> None:
        is_map = isinstance(container, dict)
        for key in list(container) if is_map else range(len(container)):
            self._slot(container[key], partial(container.__setitem__, key))
        self.watch(lambda: [*container, *container.values()] if is_map else container)

    def admit(self, value: Any) -> Any:
        """What the traced code gets in place of a value."""
        if type(value) in _FIXED:
            return value
        if id(value) not in self._seen:
            if len(self._seen) > _MOST_OBJECTS:
                now.escape("it reaches too many objects to watch", self.where[0])
            self._seen[id(value)] = value, value
            model = stand_in_for(value)
            model = self._walk(value) if model is None else model
            self._seen[id(value)], self._seen[id(model)] = (value, model), (model, model)
        return self._seen[id(value)][1]

    def _walk(self, value: Any) -> Any:
        kind = type(value)
        if issubclass(kind, ModuleType):
            return _Module(self, value)
        if issubclass(kind, type):
            return self._class(value)
        if kind is FunctionType:
            return self._function(value)
        if kind is MethodType:
            return MethodType(self.admit(value.__func__), self.admit(value.__self__))
        if kind in (BuiltinFunctionType, MethodWrapperType):
            owner = value.__self__
            pure = is_pure(value) if owner is None or type(owner) is ModuleType else self.admit(owner) is owner
            return value if pure else Trap(value, f"`{value.__name__}`")
        if kind is partial:
            return partial(self.admit(value.func), *self.admit(value.args), **self.admit(value.keywords))
        if kind in (staticmethod, classmethod):
            return value if (inner := self.admit(value.__func__)) is value.__func__ else kind(inner)
        if kind in (property, cached_property):
            self.admit(tuple(getattr(value, name, None) for name in ("fget", "fset", "func")))
            return value
        if hasattr(kind, "cache_info"):
            return _uncached(self.admit(value.__wrapped__))
        if issubclass(kind, tuple | frozenset):
            items = list(map(self.admit, value))
            base: Any = tuple if issubclass(kind, tuple) else frozenset
            return value if all(map(is_, items, value)) else base.__new__(kind, items)
        return self._instance(value)

    def _function(self, value: FunctionType) -> Any:
        if is_watched(value.__module__):
            self._slot(value.__defaults__, partial(setattr, value, "__defaults__"))
            self.admit((value.__kwdefaults__, vars(value)))
            for cell in value.__closure__ or ():
                self._slot(_cell_value(cell), partial(setattr, cell, "cell_contents"))
            if cells := value.__closure__:
                self.watch(lambda: map(_cell_value, cells))
        else:
            self.admit(getattr(value, "__wrapped__", None))
        return value

    def _class(self, value: type) -> Any:
        if value.__flags__ & _IN_C:
            return value if is_pure(value) else Trap(value, f"`{value.__name__}`")
        if any(type(self.admit(base)) is Trap for base in value.__bases__):
            return Trap(value, f"`{value.__name__}`")
        if is_watched(value.__module__) and not issubclass(value, BaseException):
            for name, member in list(vars(value).items()):
                if not (name.startswith(("__", "_abc_")) and not callable(member)):
                    self._slot(member, partial(type.__setattr__, value, name))
            self.watch(lambda: [member for name, member in vars(value).items() if name != "__slotnames__"])
        return value

    def _instance(self, value: Any) -> Any:
        kind = type(value)
        if hasattr(kind, "__next__") and kind.__flags__ & _IN_C:
            return Trap(value, f"an iterator or a file that it keeps between calls ({kind.__name__})")
        if kind.__module__ == "numpy":
            self.watch(lambda: [value.tobytes()] if hasattr(value, "tobytes") else [])
            return value
        if type(self.admit(kind)) is Trap:
            return Trap(value, f"a {kind.__name__}")
        if issubclass(kind, dict | list | deque):
            self._items(value)
        elif issubclass(kind, set | bytearray):
            self.watch(lambda: value)
        if kind.__module__.startswith("seatproof."):  # What these work out on first use is no state.
            for name in (name for name in dir(kind) if type(getattr(kind, name, None)) is cached_property):
                getattr(value, name)
        if kind.__module__ != "typing":
            self.admit(getattr(value, "__dict__", None))
            slots = [one for base in kind.__mro__ for one in vars(base).values() if type(one) is MemberDescriptorType]
            slots = [one for one in slots if not one.__objclass__.__flags__ & _IN_C]
            for one in slots:
                self._slot(getattr(value, one.__name__, _ABSENT), partial(one.__set__, value))
            if slots:
                self.watch(lambda: (getattr(value, one.__name__, _ABSENT) for one in slots))
        return value

    # Entering code.

    def _enter(self, frame: FrameType) -> bool:
        """Prepare all that this code names. Gives whether it can catch an exception."""
        code, space = frame.f_code, frame.f_globals
        module = str(space.get("__name__"))
        if not is_watched(module):
            return False
        self._spaces.add(id(space))
        # Generated code, the standard library and seatproof's own use `is` only on objects that are no numbers.
        careful = module.partition(".")[0] in {*sys.stdlib_module_names, "seatproof"}
        careful |= code.co_filename == "<string>" and code.co_name.startswith("__")
        for before, one in pairwise([None, *dis.get_instructions(code)]):
            assert one is not None
            place = f"{code.co_filename}, line {one.positions and one.positions.lineno}"
            if one.opname.endswith(("_GLOBAL", "_NAME")) and one.opname != "IMPORT_NAME":
                self._global(space, one.argval, place)
            elif one.opname == "IS_OP" and before and not careful and _may_be_a_number(before, space):
                now.escape("it compares with `is`, which tells equal numbers apart", place)
            elif (
                one.opname == "LOAD_ATTR"
                and one.argval in ("__globals__", "f_globals", "__builtins__", "__class__")
                and not careful
            ):
                now.escape(f"it reads `{one.argval}`", place)
        return bool(code.co_exceptiontable)

    def _global(self, space: dict[str, Any], name: str, place: str) -> None:
        if (id(space), name) in self._names:
            return
        self._names.add((id(space), name))
        self.where = place, name
        if name in space:
            self._slot(space[name], partial(space.__setitem__, name))
        elif hasattr(builtins, name) and (model := self.admit(real := getattr(builtins, name))) is not real:
            space[name] = model
            self._undo.append(partial(space.__delitem__, name))
        self.watch(lambda: [space.get(name, _ABSENT)])

    def _on_call(self, frame: FrameType, _event: str, _argument: Any) -> Any:
        try:
            catches = self._codes[id(frame.f_code)][1]
        except KeyError:
            catches = self._enter(frame)
            self._codes[id(frame.f_code)] = frame.f_code, catches
        if not catches:
            return None
        frame.f_trace_lines = False
        return self._on_event

    def _on_event(self, frame: FrameType, event: str, argument: Any) -> Any:
        if event == "exception" and issubclass(argument[0], _QUIET_ERRORS) and not self.caught:
            self.caught = f"{frame.f_code.co_filename}, line {frame.f_lineno}"
        return self._on_event

    def _imported(self, name: str, space: Any = None, *rest: Any, **options: Any) -> Any:
        with _unobserved():
            module = self._import(name, space, *rest, **options)
            return self.admit(module) if id(space) in self._spaces else module

    def _outside(self, function: Callable[..., Any], *given: Any) -> Any:
        with _unobserved():
            return self.admit(function(*given))

    def run(self, call: Callable[[], Any]) -> Any:
        self.caught, before = "", sys.gettrace()
        collecting = gc.isenabled()
        gc.disable()  # A collection would run destructors that have nothing to do with the function.
        sys.settrace(self._on_call)
        try:
            return call()
        finally:
            sys.settrace(before)
            if collecting:
                gc.enable()

    def __enter__(self) -> Shadow:
        now.outside = self._outside
        builtins.__import__ = self._imported  # type: ignore[assignment]
        return self

    def __exit__(self, *_: object) -> None:
        builtins.__import__ = self._import
        for undo in reversed(self._undo):
            undo()


def _may_be_a_number(operand: dis.Instruction, space: dict[str, Any]) -> bool:
    """Whether what an instruction loads may be one. A constant, a global or an attribute is mostly a marker."""
    if operand.opname not in ("LOAD_CONST", "LOAD_GLOBAL"):
        return operand.opname != "LOAD_ATTR" or not operand.argval[:1].isupper()
    value = operand.argval if operand.opname == "LOAD_CONST" else space.get(operand.argval)
    return type(value) in (int, float, Fraction)
