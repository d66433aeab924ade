"""The model of `Fraction(...)`. The arithmetic of fractions needs none, as it goes through operators."""

from fractions import Fraction
from numbers import Rational
from typing import Any

from ..symbolic import explorer, is_symbolic, kind_of
from .of_builtins import converter


def _as_fraction(number: Any) -> Any:
    if kind_of(number) is int and hasattr(type(number), "stands_for_class"):
        explorer.stop("it puts one of NumPy's ints into a Fraction, where it can overflow. Convert it with int first")
    return number.as_kind(Fraction) if is_symbolic(number) else Fraction(number)


def _fraction(numerator: Any = 0, denominator: Any = None) -> Any:
    if denominator is None:
        return _as_fraction(numerator)
    if not all(issubclass(kind_of(number), Rational) for number in (numerator, denominator)):
        raise TypeError("both arguments should be Rational instances")
    return _as_fraction(numerator) / (denominator if type(denominator) is int else _as_fraction(denominator))


MODELS: dict[Any, Any] = {Fraction: converter(Fraction, _fraction)}
