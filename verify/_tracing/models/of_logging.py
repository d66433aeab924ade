"""The models of `logging` and `warnings.warn`. Messages go nowhere, but a test runner may make a failure of one."""

import gc
import inspect
import logging
import sys
import warnings
from functools import partial
from types import FunctionType, GeneratorType, ModuleType, TracebackType
from typing import Any

from ..symbolic import PLACEHOLDER, explorer, is_symbolic, module_of, only_as_modelled, printed_text, unobserved
from .traps import Trap

_LEVELS = {
    "debug": logging.DEBUG,
    "info": logging.INFO,
    "warning": logging.WARNING,
    "error": logging.ERROR,
    "exception": logging.ERROR,
    "critical": logging.CRITICAL,
}
_FIELDS_OF_A_RECORD = {"message", "asctime", *vars(logging.makeLogRecord({}))}
_CALLED_FOR_A_MESSAGE = ("__str__", "__repr__", "__int__", "__index__", "__float__")
_SHOWN_WITHOUT_CONTENTS = (type, FunctionType, ModuleType, TracebackType, GeneratorType, Trap)
_HANDLERS_THAT_WRITE = (
    "logging.StreamHandler",
    "logging.FileHandler",
    "logging.NullHandler",
    "logging.handlers.RotatingFileHandler",
    "logging.handlers.TimedRotatingFileHandler",
    "logging.handlers.WatchedFileHandler",
)


def _warn(message: Any, category: Any = None, stacklevel: Any = 1, source: Any = None) -> None:
    """Tracing stops if a filter may turn the warning into an error."""
    category = type(message) if issubclass(type(message), Warning) else category or UserWarning
    with only_as_modelled("warnings.warn"):
        if not issubclass(category, Warning) or type(stacklevel) is not int:
            raise ValueError("only a subclass of Warning and a plain `stacklevel` are")
        if PLACEHOLDER in (text := printed_text(message)):
            raise ValueError("its text depends on the votes")
    for action, pattern, filtered, module, line in warnings.filters:
        if not issubclass(category, filtered) or (pattern is not None and not pattern.match(text)):
            continue
        if action == "error":
            explorer.stop("it gives a warning, which a filter may turn into an error")
        if module is None and not line:  # This filter is sure to apply, so later ones do not.
            return


def _handlers_of(logger: logging.Logger) -> list[logging.Handler]:
    """The handlers that get its messages. Raises ValueError if something might do more with one than write it out."""
    handlers = list(logger.handlers)
    ancestor = logger
    while ancestor.propagate and ancestor.parent:
        ancestor = ancestor.parent
        handlers += ancestor.handlers
    if logger.filters or any(handler.filters for handler in handlers):
        raise ValueError("filters are not")
    for kind in map(type, handlers):
        if kind.__module__ != "_pytest.logging" and f"{kind.__module__}.{kind.__name__}" not in _HANDLERS_THAT_WRITE:
            raise ValueError(f"a handler of the class {kind.__name__} is not")
    return handlers


def _as_argument(value: Any) -> Any:
    """What `%` can take in place of a value. Both its `__repr__` and its `__str__` are run, since either may raise."""
    printed_text([value])
    if is_symbolic(value):
        return value.kind_(1)
    return value if type(value) in (int, float, bool) else printed_text(value)


def _is_written_by_the_user(function: Any) -> bool:
    """The `__repr__` of a dataclass or a named tuple is not: it only shows the fields."""
    if type(function) is not FunctionType:
        return False
    function = inspect.unwrap(function)
    library = module_of(function.__globals__).partition(".")[0]
    return function.__code__.co_filename != "<string>" and library not in {*sys.stdlib_module_names, "seatproof"}


def _class_with_own_text(values: list[Any]) -> type | None:
    """A class whose code may run when these values, or any that they hold, are put into a message."""
    seen: set[int] = set()
    while values:
        value = values.pop()
        kind: Any = type(value)
        if id(value) in seen or is_symbolic(value) or issubclass(kind, _SHOWN_WITHOUT_CONTENTS):
            continue
        seen.add(id(value))
        if any(_is_written_by_the_user(getattr(kind, name, None)) for name in _CALLED_FOR_A_MESSAGE):
            return type(value)
        if kind.__repr__ is not object.__repr__ and not kind.__module__.startswith("seatproof."):
            values += gc.get_referents(value)
    return None


def _log(logger: logging.Logger, level: Any, message: Any, *values: Any, extra: Any = None, **options: Any) -> None:
    with only_as_modelled("logging"):
        if type(level) is not int or not options.keys() <= {"exc_info", "stack_info", "stacklevel"}:
            raise ValueError("only a plain number as the level is, and the documented keywords")
        if type(options.get("stacklevel", 1)) is not int or type(extra) not in (dict, type(None)):
            raise ValueError("only a plain `stacklevel` and a dict as `extra` are")
        if not _FIELDS_OF_A_RECORD.isdisjoint(extra or ()):
            raise ValueError("`extra` names a field that each record has already")
        with unobserved():
            if not logger.isEnabledFor(level):
                return
            handlers = _handlers_of(logger)
            # Each handler formats the message anew, or does not, and the user's code might change something each time.
            if kind := _class_with_own_text([message, *values, extra, sys.exception()]):
                raise ValueError(f"a {kind.__name__}, which makes its own text, is not")
        # Python's handlers only report a message that cannot be formatted. Those of pytest raise the error.
        if all(type(handler).handleError is logging.Handler.handleError for handler in handlers):
            return
        text = printed_text(message)
        if values:
            text % tuple(map(_as_argument, values))


class _Logger(Trap):
    """The model of a logger. Anything but writing a message is a trap."""

    def __init__(self, real: logging.Logger) -> None:
        super().__init__(real, "a logger for more than messages")
        vars(self).update({name: partial(_log, real, level) for name, level in _LEVELS.items()})
        vars(self)["log"] = partial(_log, real)

    def __bool__(self) -> bool:  # type: ignore[override]
        return True

    def __getattr__(self, name: str) -> Any:
        getattr(self.stands_for, name)  # The real logger may not have it.
        return Trap(None, f"a logger's `{name}`")


def _get_logger(name: Any = None) -> _Logger:
    with only_as_modelled("logging.getLogger"), unobserved():
        return _Logger(logging.getLogger(name))


def model_of(value: Any) -> Any:
    """The model of a logger. It is None for any other value."""
    return _Logger(value) if issubclass(type(value), logging.Logger) else None


MODELS: dict[Any, Any] = {warnings.warn: _warn, logging.getLogger: _get_logger}
MODELS |= {getattr(logging, name): getattr(_Logger(logging.root), name) for name in [*_LEVELS, "log"]}
