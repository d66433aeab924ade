"""The built-in functions that operators alone do not reach."""

from __future__ import annotations

import builtins
import types
from collections.abc import Callable, Iterable
from typing import Any, get_args

from ..symbolic import explorer, is_symbolic, kind_of, library_sum

PURE = frozenset(
    """abs all any ascii bin bool bytearray bytes callable chr classmethod complex delattr dict divmod enumerate filter
    format frozenset getattr hasattr hex iter len list map max min next object oct ord pow property range repr reversed
    round set setattr slice sorted staticmethod str super tuple zip __build_class__
    """.split()  # noqa: SIM905
)
"""These depend on their arguments alone, and reach a number only through its operators."""


class Converter(type):
    """A class of numbers that also converts stand-ins."""

    real: type

    def __instancecheck__(cls, given: object) -> bool:
        return _isinstance(given, cls.real)

    def __subclasscheck__(cls, given: type) -> bool:
        return issubclass(real_class(given), cls.real)

    def __getattr__(cls, name: str) -> Any:
        if name == "dtype":  # NumPy takes any object that has one.
            import numpy

            return numpy.dtype(cls.real)
        return getattr(cls.real, name)

    def __eq__(cls, other: object) -> bool:
        return cls.real is real_class(other) or NotImplemented

    def __hash__(cls) -> int:
        return hash(cls.real)


_CONVERTERS: dict[type, Converter] = {}


def converter(real: type, convert: Callable[..., Any]) -> Converter:
    def new(cls: Converter, *given: Any, **options: Any) -> Any:
        if cls is not _CONVERTERS[real]:
            explorer.stop(f"it makes a subclass of {real.__name__}")
        make = convert if any(map(is_symbolic, (*given, *options.values()))) else real
        return make(*given, **options)

    return _CONVERTERS.setdefault(real, Converter(real.__name__, (), {"real": real, "__new__": new}))


def real_class(given: Any) -> Any:
    if type(given) is tuple or type(given) is types.UnionType:
        return tuple(map(real_class, given if type(given) is tuple else get_args(given)))
    if type(given) is Converter:
        return given.real
    if hasattr(type(given), "stands_for"):
        return vars(given).get("stands_for", given)
    return type if given is _type else given


def _isinstance(given: Any, classes: Any) -> bool:
    real = real_class(classes)
    if hasattr(type(given), "stands_for_class"):
        return issubclass(given.stands_for_class, real)
    return issubclass(kind_of(given), real) if is_symbolic(given) else isinstance(given, real)


def _type(*given: Any) -> Any:
    if len(given) == 1 and (is_symbolic(given[0]) or hasattr(type(given[0]), "stands_for_class")):
        explorer.stop("it reads the type of a number that depends on the votes")
    found = type(*given)
    return _CONVERTERS.get(found, found)


def _sum(items: Iterable[Any], /, start: Any = 0) -> Any:
    listed = list(items)
    if not any(map(is_symbolic, (start, *listed))):
        return sum(listed, start)
    return library_sum(listed, start, library="builtins")


def nothing(*_: Any, **__: Any) -> None:
    """What is printed or logged is discarded anyway."""


def _print(*given: Any, file: Any = None, **_: Any) -> None:
    if file is not None and not hasattr(type(file), "stands_for"):
        explorer.stop("it prints to a file of its own")


MODELS: dict[Any, Any] = {
    # `as_kind` turns one of NumPy's numbers into Python's own.
    int: converter(int, lambda number, /: number.as_kind(number.kind).__trunc__()),
    float: converter(float, lambda number, /: number.as_kind(float)),
    isinstance: _isinstance,
    issubclass: lambda given, classes: issubclass(real_class(given), real_class(classes)),
    type: _type,
    sum: _sum,
    builtins.print: _print,
}
