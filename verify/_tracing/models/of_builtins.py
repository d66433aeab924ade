"""The built-in functions that operators alone do not reach."""

import sys
import types
from collections.abc import Callable, Iterable
from functools import reduce
from numbers import Number
from operator import add
from typing import Any, get_args

from ..symbolic import NumberText, explorer, is_symbolic, kind_of, library_sum, refuse, unobserved
from .traps import Trap

PURE = frozenset(
    """abs all any ascii bin bool bytearray bytes chr classmethod complex delattr dict divmod enumerate filter
    format frozenset hex iter len list map max min next object oct ord pow property range repr reversed
    round set setattr slice sorted staticmethod str super tuple zip __build_class__
    """.split()  # noqa: SIM905
)
"""These depend on their arguments alone, and reach a number only through its operators."""
_HOMES_OF_MODELS = ("seatproof.verify._tracing.", "seatproof.verify._elections.traced")


class Alias:
    """A model of a function or class that compares, hashes and has attributes as the real one, `stands_for`, does."""

    stands_for: Any = None

    def __getattr__(self, name: str) -> Any:
        if name == "dtype":  # NumPy takes any object that has one for that dtype.
            import numpy

            return numpy.dtype(self.stands_for)
        return getattr(self.stands_for, name)

    def __eq__(self, other: object) -> Any:
        return self.stands_for == real_class(other)

    def __hash__(self) -> int:
        return hash(self.stands_for)

    def __repr__(self) -> str:
        return repr(self.stands_for)


class Converter(Alias, type):
    """The metaclass of the models of int, float and Fraction. They convert stand-ins too, and serve in `isinstance`."""

    def __instancecheck__(cls, value: object) -> bool:
        return _isinstance(value, cls.stands_for)

    def __subclasscheck__(cls, other: type) -> bool:
        return issubclass(real_class(other), cls.stands_for)


_CONVERTERS: dict[type, Converter] = {}


def converter(real: type, convert: Callable[..., Any]) -> Converter:
    """The model of a class of numbers. A call goes to `convert` if an argument is a stand-in, and else to the class."""

    def new(cls: Converter, *args: Any, **options: Any) -> Any:
        if cls is not _CONVERTERS[real]:
            explorer.stop(f"it makes a subclass of {real.__name__}")
        make = (
            convert if any(is_symbolic(arg) or type(arg) is NumberText for arg in (*args, *options.values())) else real
        )
        return make(*args, **options)

    return _CONVERTERS.setdefault(real, Converter(real.__name__, (), {"stands_for": real, "__new__": new}))


def real_class(classes: Any) -> Any:
    """A class, or a tuple or union of classes, with the real ones in place of their models."""
    if type(classes) is tuple or type(classes) is types.UnionType:
        return tuple(map(real_class, classes if type(classes) is tuple else get_args(classes)))
    if hasattr(type(classes), "stands_for"):
        return vars(classes).get("stands_for", classes)
    return type if classes is _type else explorer.real_behind(classes)


def _class_stood_for(value: Any) -> Any:
    """The class of the real number, array or generator in whose place the code has this value. Otherwise it is None."""
    if hasattr(type(value), "stands_for_class"):
        return value.stands_for_class
    return kind_of(value) if is_symbolic(value) else None


def _real_object(value: Any) -> Any:
    """The object that a model or a trap replaces, which is the one to ask about its class. Else the value itself."""
    real = value.stands_for if issubclass(type(value), Trap) else explorer.real_behind(value)
    if real is None and value is not None:
        value.spring_()
    return real


def _isinstance(value: Any, classes: Any) -> bool:
    kind, real = _class_stood_for(value), real_class(classes)
    return issubclass(kind, real) if kind else isinstance(_real_object(value), real)


def _callable(value: Any, /) -> bool:
    return not _class_stood_for(value) and callable(_real_object(value))


def _check_attribute(value: Any, name: str) -> None:
    """Stop the tracing if only one of a model and the object that it replaces has this attribute."""
    if (real := _real_object(value)) is not value:
        with unobserved():
            real_has_it = hasattr(real, name)
        if hasattr(value, name) != real_has_it:
            explorer.stop(f"it asks a {type(real).__name__} for `{name}`, which is not modelled")


def _hasattr(value: Any, name: str, /) -> bool:
    """A stand-in has other attributes than the real thing. That for a float has `__index__`, for example."""
    if kind := _class_stood_for(value):
        return name in dir(kind)
    _check_attribute(value, name)
    return hasattr(value, name)


def _getattr(value: Any, name: str, /, *default: Any) -> Any:
    if kind := _class_stood_for(value):
        if name not in dir(kind):
            return getattr(object(), name, *default)  # It lacks the name too, so this gives the default or the error.
        if name == "__class__" or not hasattr(value, name):
            refuse(f"reads `{name}` of")
    else:
        _check_attribute(value, name)
    return getattr(value, name, *default)


def _is_of_another_class(value: Any) -> bool:
    """Whether the real code has an object of another class here. A model may also be made during the call."""
    return type(_real_object(value)) is not type(value) or type(value).__module__.startswith(_HOMES_OF_MODELS)


def _type(*args: Any) -> Any:
    if len(args) == 1 and _class_stood_for(args[0]):
        refuse("reads the type of")
    kind = type(*args)
    is_asked_by_seatproof = sys._getframe(1).f_globals.get("__name__", "").startswith("seatproof.")
    if len(args) == 1 and not is_asked_by_seatproof and _is_of_another_class(args[0]):
        explorer.stop("it reads the type of an object for which it has only a model")
    return _CONVERTERS.get(kind, kind)


def _sum(items: Iterable[Any], /, start: Any = 0) -> Any:
    numbers: list[Any] = []
    for item in (remaining := iter(items)):
        if not issubclass(_class_stood_for(item) or type(item), Number):
            # A generator may yet change a list or an array, so from here on each item is added as it comes.
            return reduce(add, remaining, _sum(numbers, start) + item)
        numbers.append(item)
    if not any(map(is_symbolic, (start, *numbers))):
        return sum(numbers, start)
    return library_sum(numbers, start, library="builtins")


MODELS: dict[Any, Any] = {
    # `as_kind` turns one of NumPy's numbers into Python's own.
    int: converter(int, lambda number, /: number.as_kind(number.kind_).__trunc__()),
    float: converter(float, lambda number, /: number.as_kind(float)),
    isinstance: _isinstance,
    callable: _callable,
    hasattr: _hasattr,
    getattr: _getattr,
    issubclass: lambda kind, classes: issubclass(real_class(kind), real_class(classes)),
    type: _type,
    sum: _sum,
}
