"""`fractions`."""

from fractions import Fraction
from numbers import Rational
from typing import Any

from ..symbolic import explorer, is_symbolic, kind_of
from .of_builtins import converter


def exactly(number: Any) -> Any:
    if kind_of(number) is int and hasattr(type(number), "stands_for_class"):
        explorer.stop("it puts one of NumPy's ints into a Fraction, where it can overflow. Convert it with int first")
    return number.as_kind(Fraction) if is_symbolic(number) else Fraction(number)


def _fraction(numerator: Any = 0, denominator: Any = None) -> Any:
    if denominator is None:
        return exactly(numerator)
    if not all(issubclass(kind_of(one), Rational) for one in (numerator, denominator)):
        raise TypeError("both arguments should be Rational instances")
    return exactly(numerator) / (denominator if type(denominator) is int else exactly(denominator))


MODELS: dict[Any, Any] = {Fraction: converter(Fraction, _fraction)}
