"""Telling whether a module holds the same values in two processes that each import it.

A function from an importable module is sent by name. Had the caller changed that module or its file since importing it,
the other process would run, and a proof would cover, other code than the caller's. And a value that differs from one
import to the next, such as a lot, is no constant that a proof could rest on.
"""

import gc
import re
import sys
import sysconfig
from collections import deque
from collections.abc import Container, Mapping
from decimal import Context
from enum import Enum
from functools import cmp_to_key, partial
from hashlib import sha256
from io import IOBase
from numbers import Number
from operator import attrgetter, itemgetter, methodcaller
from pathlib import PurePath
from types import (
    BuiltinFunctionType,
    CellType,
    CodeType,
    FunctionType,
    MappingProxyType,
    MethodDescriptorType,
    MethodType,
    ModuleType,
)
from typing import Any, TypeAlias

Settings: TypeAlias = dict[str, dict[str, str]]
"""For each module, its variables with their values as text."""

_INSTALLED = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))
_LEFT_OUT = {"__main__", "__mp_main__", "seatproof", *sys.stdlib_module_names}
"""The running script travels as code under both its names, and the others hold no settings of the user's."""
_WITHOUT_SETTINGS = {*_LEFT_OUT, "_pytest", "hypothesis", "numpy", "pandas"} - {"argparse", "collections"}
"""The objects of these libraries hold records of their own use, which differ from process to process."""
_SHOWN_WHOLE = (Number, str, bytes, bytearray, range, slice, Enum, re.Pattern, PurePath, itemgetter, attrgetter)
_HOLDERS = (CellType, MethodType, staticmethod, classmethod, property, methodcaller, type(cmp_to_key(min)))
_CODE = "@code"
"""Among the settings of a module, this name has a digest of the code of its functions."""
_DEPTH = 30


def _is_users(module: str) -> bool:
    """Whether this imported module is neither Python's nor an installed one."""
    file = vars(sys.modules[module]).get("__file__") if type(sys.modules.get(module)) is ModuleType else None
    return bool(file) and not str(file).startswith(_INSTALLED) and not module.startswith("seatproof.")


def settings_now(function: object, known: Container[str] = ()) -> Settings:
    """The settings of the user's imported modules and of the function's own module, except those that are `known`."""
    home = getattr(function, "__module__", None)
    modules = (name for name in list(sys.modules) if name not in known and (name == home or _is_users(name)))
    return {module: _settings_of(module) for module in modules if module.partition(".")[0] not in _LEFT_OUT}


def _settings_of(module: str) -> dict[str, str]:
    namespace, settings, functions = vars(sys.modules[module]), {}, []
    for name, value in _named(namespace):
        seen: dict[int, object] = {}
        settings[name] = _text(value, module, seen, _DEPTH)
        functions += [one for one in seen.values() if type(one) is FunctionType and one.__globals__ is namespace]
    if "@pytest_ar" not in namespace:  # pytest rewrites the code of a test module, and only in its own process.
        code = _text([function.__code__ for function in functions], module, {}, _DEPTH)
        settings[_CODE] = sha256(code.encode()).hexdigest()
    return settings


def are_alike(first: Mapping[str, str], second: Mapping[str, str]) -> bool:
    """Whether two processes have found the same in one module. Its code counts if both could describe it."""
    names = first.keys() | second.keys()
    return all(first.get(name) == second.get(name) for name in names if name != _CODE or name in first.keys() & second)


def _named(entries: Mapping[Any, object]) -> list[tuple[Any, object]]:
    """The entries, less the records that Python and pytest add. A method such as `__lt__` is no record."""
    return [
        (name, value)
        for name, value in list(entries.items())
        if not str(name).startswith(("__", "@")) or type(value) in (FunctionType, staticmethod, classmethod, property)
    ]


def _text(value: Any, module: str, seen: dict[int, object], depth: int) -> str:
    """A value as text that is the same in every process. `seen` has the objects that the text already describes."""
    if value is None or isinstance(value, _SHOWN_WHOLE):
        return repr(value)
    if not depth or id(value) in seen or isinstance(value, IOBase):  # A test runner has its own standard streams.
        return ""
    if isinstance(value, set | frozenset):
        return str(sorted(_text(item, module, dict(seen), depth - 1) for item in value))
    if not isinstance(value, tuple):  # Equal tuples may be one object in one process, and two in another.
        seen[id(value)] = value
    parts = (_text(part, module, seen, depth - 1) for part in _parts(value, module))
    return f"{_name_of(value)}[{', '.join(parts)}]"


def _name_of(value: Any) -> str:
    """The name of a class, a function or a module, and for any other object that of its class."""
    if type(value) is ModuleType:
        return value.__name__
    is_named = isinstance(value, type | FunctionType | BuiltinFunctionType | MethodDescriptorType)
    named = value if is_named or type(value).__name__ in ("ufunc", "_ArrayFunctionDispatcher") else type(value)
    return f"{getattr(named, '__module__', '')}.{named.__name__}"


def _parts(value: Any, module: str) -> list[object]:
    """What an object holds, as far as that can decide a result that tracing would follow."""
    if isinstance(value, FunctionType):
        code = value.__qualname__, value.__code__.co_firstlineno
        return [code, value.__defaults__, value.__kwdefaults__, value.__closure__, *_named(vars(value))]
    if isinstance(value, CodeType):
        return [value.co_code, value.co_names, value.co_consts]
    if isinstance(value, list | tuple | deque):
        return [*value, *_attributes(value, module)]
    if isinstance(value, dict | MappingProxyType):
        return [getattr(value, "default_factory", None), *_named(value), *_attributes(value, module)]
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, Context):
        return [value.prec, value.rounding, value.Emin, value.Emax, value.clamp, list(value.traps.values())]
    if isinstance(value, _HOLDERS):
        return [part for part in gc.get_referents(value) if not isinstance(part, dict) or type(value) is CellType]
    if hasattr(type(value), "tolist"):
        return [repr(value.tolist())]
    return _attributes(value, module)


def _attributes(value: Any, module: str) -> list[object]:
    """The attributes of a class or another object. A library's own classes, and most of Python's objects, have none."""
    home = (value if isinstance(value, type) else type(value)).__module__
    is_own = home in (module, "types") or _is_users(home)
    if not is_own and (isinstance(value, type) or str(home).partition(".")[0] in _WITHOUT_SETTINGS):
        return [getattr(value, "__wrapped__", None)] if home == "functools" else []
    slots = [getattr(value, name, None) for kind in type(value).__mro__ for name in vars(kind).get("__slots__", ())]
    return [*_named(getattr(value, "__dict__", {})), *slots]
