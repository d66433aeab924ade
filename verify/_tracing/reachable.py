"""Walking all the objects that the traced code can reach, to put models in place and to watch for state.

To *admit* an object is to walk all that it refers to. On the way, whatever has a model is replaced by it, and whatever
can change is put under watch. Whatever is written in C and not known to be pure becomes a trap, which stops the
tracing when it is used.
"""

from __future__ import annotations

import builtins
import gc
import importlib
import re
import sys
import types
from collections import defaultdict, deque
from collections.abc import Callable
from decimal import Decimal
from enum import Flag
from fractions import Fraction
from functools import cache, cached_property, partial
from numbers import Number
from operator import is_
from typing import Any

from .caches import cache_model, compares_like
from .models import Trap, WatchedContext, is_pure, stand_in_for
from .restoring import ABSENT, restore_cell, restore_class, restore_items, restore_slots
from .state import StateWatcher
from .symbolic import explorer, is_symbolic, is_watched, module_of, unobserved

_IMMUTABLE = {type(None), bool, int, float, complex, str, bytes, range, slice, Fraction, Decimal, re.Pattern, object}
_IMMUTABLE |= {types.CodeType, types.NotImplementedType, types.EllipsisType, types.MemberDescriptorType}
_IMMUTABLE |= {types.MethodDescriptorType, types.WrapperDescriptorType, types.GetSetDescriptorType}
_CACHE = type(cache(len))
IN_C = 1 << 8
"""The flag of a class that cannot be changed, which is how a class that is written in C is recognised."""
_MOST_OBJECTS = 200_000
_RECORDS = re.compile(r"_abc_impl|__(dict|weakref|slotnames|annotations|annotations_cache|(attrs|pydantic)_\w+)__")
"""What Python and two libraries of classes note in a class, some of it only on first use."""
_RECORDS_OF_ENUMS = ("_value2member_map_", "_member_type_")
"""With these an enum makes a combination of its flags, and keeps it."""


class ModuleView:
    """A module as the traced code sees it. The real one stays as it is, since the models use it too."""

    def __init__(self, reachable: Reachable, real: types.ModuleType) -> None:
        vars(self).update(_reachable=reachable, _real=real, _first_values={}, __name__=real.__name__)

    def _read(self, name: str) -> Any:
        return self._reachable.admit(vars(self._real).get(name, self._first_values[name]))

    def __getattr__(self, name: str) -> Any:
        if name not in self._first_values:
            with unobserved():
                self._first_values[name] = getattr(self._real, name)
                state = self._reachable.state
                state.place, state.name = explorer.place(), f"{self._real.__name__}.{name}"
                state.watch(lambda: [self._read(name)])
        return self._read(name)

    def __setattr__(self, name: str, _: object) -> None:
        explorer.stop(f"it keeps state between calls, in `{name}`")


def _members(kind: type) -> dict[str, Any]:
    """The attributes of a class, less the records that Python keeps there and may fill in on first use."""
    members = {name: member for name, member in vars(kind).items() if name not in _RECORDS_OF_ENUMS}
    return {name: member for name, member in members.items() if callable(member) or not _RECORDS.fullmatch(name)}


def _is_watched_class(kind: type) -> bool:
    """A class may name a library as its module and not be from there, as one from `make_dataclass` does."""
    if is_watched(kind.__module__):
        return True
    namespace = getattr(sys.modules.get(kind.__module__), "__dict__", {})
    is_of_python = kind.__module__.partition(".")[0] in sys.stdlib_module_names
    return is_of_python and (namespace.get(kind.__name__) is not kind or is_watched(module_of(namespace)))


def _is_namespace(value: Any) -> bool:
    return type(value) is dict and (value is vars(builtins) or "__builtins__" in value)


def _give_name(model: Any, real: Any) -> None:
    """Code may choose by a function's name, so a function of the tracer's takes that of the one that it replaces."""
    if type(model) is types.FunctionType and model.__module__.startswith(__name__.rpartition(".")[0]):
        for attribute in ("__name__", "__qualname__"):
            setattr(model, attribute, getattr(real, attribute, getattr(model, attribute)))


class Reachable:
    """The objects that the traced code has reached so far, each with what stands in for it."""

    def __init__(self, start: str, on_exit: Callable[..., object]) -> None:
        """`on_exit(function, *args)` has a call made when the tracing ends, to put a real object back."""
        self.state, self._on_exit = StateWatcher(start), on_exit
        self._seen: dict[int, tuple[Any, Any]] = {}
        """By its id, each object and what the code gets in its place. Holding the object keeps the id its own."""
        self._replaced: dict[int, Any] = {}
        """By the id of each model, trap or copy, the object that it replaces."""
        self._code_ids: set[int] = set()
        """The ids of the code of each admitted function, and of all the code that is defined inside it."""
        self.has_caches = False

    def admit(self, value: Any) -> Any:
        """What the traced code gets in place of a value. That is the value itself unless it needs a model or a trap."""
        if type(value) in _IMMUTABLE:
            return value
        if id(value) not in self._seen:
            if len(self._seen) > _MOST_OBJECTS:
                explorer.stop("it reaches too many objects to watch", self.state.place)
            if is_symbolic(value):  # Only an earlier call can have left a stand-in here.
                explorer.stop(f"it keeps state between calls, in `{self.state.name}`", self.state.place)
            self._seen[id(value)] = value, value  # This ends the walk where objects refer to each other.
            if (model := stand_in_for(value)) is None:
                model = self._walk(value)
            elif type(model) is WatchedContext:
                self.state.watch(model.state_)
            self._seen[id(value)], self._seen[id(model)] = (value, model), (model, model)
            if model is not value:
                self._replaced[id(model)] = value
                _give_name(model, value)
        return self._seen[id(value)][1]

    def real_behind(self, model: Any) -> Any:
        return self._replaced.get(id(model), model)

    def replace(self, value: Any, put: Callable[[Any], None]) -> None:
        """Admit the value of a variable, an item or an attribute. `put` stores another there."""
        if (model := self.admit(value)) is not value:
            self._on_exit(put, value)  # This comes first, since Ctrl-C may land between the two lines.
            put(model)

    def call_outside(self, function: Callable[..., Any], *args: Any, **options: Any) -> Any:
        """Call a function without tracing it, and admit its result."""
        with unobserved():
            return self.admit(function(*args, **options))

    def has_admitted(self, code: types.CodeType) -> bool:
        """Whether this is the code of a function whose defaults and closure are watched, or is made by one."""
        return id(code) in self._code_ids

    def _note_code(self, code: types.CodeType) -> None:
        self._code_ids.add(id(code))
        if code.co_name == "__annotate__":  # From Python 3.14 on, this makes annotations, which then outlive the call.
            return
        for constant in code.co_consts:
            if type(constant) is types.CodeType:
                self._note_code(constant)

    def _is_constant(self, value: Any) -> bool:
        """Whether it is immutable, or else a watched object that equals no other, such as a member of an enum."""
        return type(value) in _IMMUTABLE or (id(value) in self._seen and compares_like(value, object))

    def _walk(self, value: Any) -> Any:
        """Admit all that a value without a model refers to, and give the value, a copy with models, or a trap."""
        kind = type(value)
        if value is sys.modules:
            return Trap(value, "sys.modules")
        if _is_namespace(value):  # Models in there would reach the tracer's own code.
            return Trap(value, "the globals of a module as a dict")
        if issubclass(kind, types.ModuleType):
            return ModuleView(self, value)
        if issubclass(kind, type):
            return self._class(value)
        if kind is types.FunctionType:
            return partial(self.call_outside, value) if value is importlib.import_module else self._function(value)
        if kind is types.MethodType:
            return types.MethodType(self.admit(value.__func__), self.admit(value.__self__))
        if kind in (types.BuiltinFunctionType, types.MethodWrapperType):
            return self._function_in_c(value)
        if kind is partial:
            return self._partial(value)
        if kind in (staticmethod, classmethod, property):
            parts = (value.fget, value.fset, value.fdel) if kind is property else (value.__func__,)
            return value if self.admit(parts) is parts else kind(*self.admit(parts))
        if kind is cached_property:  # What it stores in an object that outlives the call is seen as state.
            self.replace(value.func, partial(setattr, value, "func"))
            return value
        if kind is _CACHE:
            self.has_caches = True
            model = cache_model(value, self.admit(value.__wrapped__), self._is_constant, self.state.check)
            self.state.watch(vars(model).values)
            return model
        return self._tuple(value) if issubclass(kind, tuple | frozenset) else self._instance(value)

    def _function_in_c(self, value: Any) -> Any:
        """A function or a bound method that is written in C. It is a trap unless it is known to be pure."""
        owner = value.__self__
        if type(value) is types.MethodWrapperType and isinstance(owner, Number):  # `by_name.py` says why.
            return Trap(value, f"a number's `{value.__name__}`")
        pure = is_pure(value) if owner is None or type(owner) is types.ModuleType else self.admit(owner) is owner
        return value if pure else Trap(value, f"`{value.__name__}`")

    def _partial(self, value: partial[Any]) -> partial[Any]:
        """A `partial` has to be made anew with models. The code can keep state in that copy as in the real one."""
        copy = partial(self.admit(value.func), *self.admit(value.args), **self.admit(value.keywords))
        vars(copy).update(vars(value))
        self.admit((copy.keywords, vars(copy)))
        return copy

    def _function(self, value: types.FunctionType) -> Any:
        """Admit a function's defaults, attributes and closure. Its globals are left until its code is entered."""
        # `functools.wraps` gives a wrapper the `__module__` of what it wraps.
        if not (is_watched(value.__module__) or is_watched(module_of(value.__globals__))):
            self.admit(getattr(value, "__wrapped__", None))
            self.admit(tuple(getattr(value, "registry", {}).values()))  # These are the cases of a `singledispatch`.
            return value
        self._note_code(value.__code__)
        self.replace(value.__defaults__, partial(setattr, value, "__defaults__"))
        self.state.watch(lambda: [value.__defaults__], lambda saved: setattr(value, "__defaults__", saved[0]))
        self.admit((value.__kwdefaults__, vars(value)))
        # Annotations may refer to the dictionary of their class, which must be changed only through the class.
        named = zip(value.__code__.co_freevars, value.__closure__ or (), strict=True)
        for cell in (cell for name, cell in named if name != "__classdict__"):
            for content in gc.get_referents(cell):  # A variable that has no value yet has none.
                self.replace(content, partial(setattr, cell, "cell_contents"))
            self.state.watch(partial(gc.get_referents, cell), partial(restore_cell, cell))
        return value

    def _class(self, value: type) -> Any:
        """Admit a class with its bases, its metaclass and its attributes."""
        if value.__flags__ & IN_C:
            return value if is_pure(value) else Trap(value, f"`{value.__name__}`")
        if any(type(self.admit(base)) is Trap for base in value.__bases__):
            return Trap(value, f"`{value.__name__}`")
        if _is_watched_class(value):
            self.admit(type(value))
            for name, member in _members(value).items():
                self.replace(member, partial(type.__setattr__, value, name))
            saved = _members(value)
            self.state.watch(lambda: _members(value).values(), lambda _: restore_class(value, saved, _members(value)))
        return value

    def _tuple(self, value: Any) -> Any:
        """A tuple or a frozenset has to be made anew where an item needs a model."""
        self.admit(type(value))
        self._attributes(value)
        items = list(map(self.admit, value))
        base: Any = tuple if isinstance(value, tuple) else frozenset
        return value if all(map(is_, items, value)) else base.__new__(type(value), items)

    def _instance(self, value: Any) -> Any:
        """Admit any other object, with its class, its items and its attributes."""
        kind = type(value)
        if hasattr(kind, "__next__") and kind.__flags__ & IN_C:
            return Trap(value, f"an iterator or a file that it keeps between calls ({kind.__name__})")
        if any(base.__module__ == "numpy" for base in kind.__mro__):
            return self._of_numpy(value)
        if type(self.admit(kind)) is Trap:
            return Trap(value, f"a {kind.__name__}")
        if kind.__module__ == "typing":
            return value
        if issubclass(kind, dict | list | deque | set | bytearray):
            self._items(value)
        elif kind.__flags__ & IN_C and any(self.admit(part) is not part for part in gc.get_referents(value)):
            return Trap(value, f"a {kind.__name__}")  # Such as a view of a dict, in which no model can be put.
        self._attributes(value)
        return value

    def _of_numpy(self, value: Any) -> Any:
        """Watch the bytes of an array. Those say nothing of the objects in it, or of what a subclass adds."""
        if type(value).__module__ != "numpy" and hasattr(value, "tobytes"):
            return Trap(value, f"a {type(value).__name__}")
        if getattr(getattr(value, "dtype", None), "hasobject", False):
            cells = tuple(value.flat)
            if value.dtype != object or self.admit(cells) is not cells:
                return Trap(value, "an array of objects")
        self.state.watch(lambda: [value.tobytes()] if hasattr(value, "tobytes") else [])
        return value

    def _items(self, container: Any) -> None:
        """Admit and watch the contents of a container that can change."""
        if isinstance(container, set | dict):
            self.admit(tuple(container))  # Members and keys cannot be replaced, but they can hold state.
        if isinstance(container, defaultdict):
            self.replace(container.default_factory, partial(setattr, container, "default_factory"))
        if isinstance(container, dict | list | deque):
            for key in list(container) if isinstance(container, dict) else range(len(container)):
                self.replace(container[key], partial(container.__setitem__, key))
        self.state.watch(
            lambda: [*container, *container.values()] if isinstance(container, dict) else container,
            partial(restore_items, container),
        )

    def _attributes(self, value: Any) -> None:
        """Admit and watch an object's `__dict__` and its slots."""
        kind = type(value)
        # What a flag and seatproof's own objects work out on first use is no state, so it is worked out beforehand.
        if isinstance(value, Flag):
            Flag.__invert__(value)
        if kind.__module__.startswith("seatproof."):
            for name in (name for name in dir(kind) if type(getattr(kind, name, None)) is cached_property):
                getattr(value, name)
        self.admit(getattr(value, "__dict__", None))
        members = [member for base in kind.__mro__ if not base.__flags__ & IN_C for member in vars(base).values()]
        if slots := [member for member in members if type(member) is types.MemberDescriptorType]:
            for slot in slots:
                self.replace(getattr(value, slot.__name__, ABSENT), partial(slot.__set__, value))
            self.state.watch(
                lambda: (getattr(value, slot.__name__, ABSENT) for slot in slots), partial(restore_slots, value, slots)
            )
