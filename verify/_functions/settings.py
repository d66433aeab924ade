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
_LEFT_OUT = {"__main__", "__mp_main__", "seatproof", *sys.stdlib_module_names}
"""The running script travels as code under both its names, and the others hold no settings of the user's."""
_DEPTH = 5


def _is_users(module: str) -> bool:
    """Whether this imported module is neither Python's nor an installed one."""
    file = vars(sys.modules[module]).get("__file__") if type(sys.modules.get(module)) is ModuleType else None
    return bool(file) and not str(file).startswith(_INSTALLED) and not module.startswith("seatproof.")


def users_modules(function: object) -> list[str]:
    """The names of the user's imported modules, and of the function's own module wherever that lies."""
    home = getattr(function, "__module__", None)
    names = (name for name in list(sys.modules) if name == home or _is_users(name))
    return [name for name in names if name.partition(".")[0] not in _LEFT_OUT]


def settings_of(module: str) -> str:
    """The plain values in a module, its classes and its objects, as text that is the same in every process."""

    def text(value: object, depth: int) -> str:
        if value is None or isinstance(value, Number | str | Enum):
            return repr(value)
        if isinstance(value, FunctionType):
            return f"{value.__qualname__} {value.__code__.co_firstlineno}"
        if depth and isinstance(value, set | frozenset):
            return str(sorted(text(item, depth - 1) for item in value))
        if depth and isinstance(value, list | tuple):
            return str([text(item, depth - 1) for item in value])
        if depth and isinstance(value, dict):
            named = (item for item in value.items() if not str(item[0]).startswith(("__", "@")))  # Python's, pytest's.
            return str([(text(key, 0), text(item, depth - 1)) for key, item in named])
        home = (value if isinstance(value, type) else type(value)).__module__
        if depth and (home in (module, "types") or _is_users(home)):
            return text(dict(getattr(value, "__dict__", {})), depth - 1)
        return ""

    return text(vars(sys.modules[module]), _DEPTH)
