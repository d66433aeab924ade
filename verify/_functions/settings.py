"""Telling whether a module that another process imports afresh holds the same settings as it does in this one.

A function from an importable module is sent by name. Had the caller changed that module since importing it, the other
process would run, and a proof would cover, other code than the caller's.
"""

import sys
import sysconfig
from enum import Enum
from numbers import Number
from types import FunctionType, ModuleType

_INSTALLED = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))
_DEPTH = 5


def users_modules(function: object) -> list[str]:
    """The names of the function's own module, and of all imported ones that are neither Python's nor installed."""
    files = {
        name: vars(module).get("__file__") for name, module in list(sys.modules.items()) if type(module) is ModuleType
    }
    home = getattr(function, "__module__", None)
    names = (name for name, file in files.items() if file and (name == home or not file.startswith(_INSTALLED)))
    return [name for name in names if name.partition(".")[0] not in ("__main__", "seatproof", *sys.stdlib_module_names)]


def settings_of(module: str) -> str:
    """The plain values in a module, its classes and its objects, as text that is the same in every process."""

    def text(value: object, depth: int) -> str:
        if value is None or isinstance(value, Number | str | Enum):
            return repr(value)
        if isinstance(value, FunctionType):
            return value.__qualname__
        if depth and isinstance(value, list | tuple):
            return str([text(item, depth - 1) for item in value])
        if depth and isinstance(value, dict):
            named = (item for item in value.items() if not str(item[0]).startswith(("__", "@")))  # Python's, pytest's.
            return str([(text(key, 0), text(item, depth - 1)) for key, item in named])
        if depth and getattr(value, "__module__", "types") in (module, "types") and not isinstance(value, ModuleType):
            return text(dict(getattr(value, "__dict__", {})), depth - 1)
        return ""

    return text(vars(sys.modules[module]), _DEPTH)
