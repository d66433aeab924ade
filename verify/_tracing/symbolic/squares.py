"""Squares of numbers that depend on the votes, as in Hill's method, which compares `vote**2 / (k * (k + 1))`.

A square is no ratio of linear forms. But positive numbers are in the same order as their squares, so a square is held
as its square root, called its base, and everything is done to the base.
"""

import operator
from collections.abc import Callable
from fractions import Fraction
from math import inf, isqrt
from typing import Any

from .explorer import explorer
from .stand_in import Opaque, kind_of, refuse_operation
from .symbol import Symbol, as_symbol, decline, is_plain, joint_kind, rounds_to_zero
from .value import FINITE_TOTAL, ROUNDING, Value, inverse, multiplied, off_by, square_root


def _base_of(number: Any) -> Any:
    """The exact square root of a square, or of a positive constant."""
    if type(number) is Squared:
        return number.base_
    if type(number) is not Symbol and not is_plain(number):
        return decline(number)
    symbol = as_symbol(number)
    value = symbol.value_
    if not (value.is_constant and value.root == 1 and symbol.always_positive):
        refuse_operation()
    return symbol.compute_once("root", lambda: Symbol(Fraction, off_by(square_root(value.factor), value.relative)))


def _by_base(compare: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    """The operator that compares two squares by comparing their bases."""

    def method(self: "Squared", other: Any) -> Any:
        if is_plain(other) and not 0 < other < inf:
            return compare(self.base_, other)  # Any positive number compares with this one in the same way.
        base = _base_of(other)
        return base if base is NotImplemented else compare(self.base_, base)

    return method


class Squared(Opaque):
    """The square of a positive base. It can be compared, multiplied and divided, and its root can be taken.

    The base is given the whole relative error of the square. That is safe, as a root has only about half of it.
    """

    def __init__(self, kind: type, base: Symbol) -> None:
        self.kind_, self.base_ = kind, base

    def _scaled(self, other: Any, kind: type, *, dividing: bool) -> Any:
        """Its product with a square or a constant, or its quotient, as a number of this class."""
        if is_plain(other) and not other:
            self._converted_for(other)
            return self.base_ / 0 if dividing else kind(0)
        if (base := _base_of(other)) is NotImplemented:
            return base

        def compute() -> Squared:
            factor = inverse(base.value_, negative=False) if dividing else base.value_
            return _rounded_square(kind, multiplied(self.base_.value_, factor))

        return self.base_.compute_once((kind, dividing, base.serial_number), compute)

    def _converted_for(self, other: Any) -> None:
        """Python makes a float of it to compute with one, even with zero. That overflows beyond some total."""
        if type(other) is float:
            self.as_kind(float)

    def __mul__(self, other: Any) -> Any:
        return self._scaled(other, joint_kind(self.kind_, kind_of(other)), dividing=False)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        kind = joint_kind(self.kind_, kind_of(other))
        return self._scaled(other, float if kind is int else kind, dividing=True)

    def __rtruediv__(self, other: Any) -> Any:
        if is_plain(other) and not other:
            self._converted_for(other)
            return other / self.kind_(1)
        return Squared(kind_of(other), _base_of(other)) / self

    def __pow__(self, power: Any) -> Any:
        if not is_plain(power) or power != 0.5:
            refuse_operation()
        return self.square_root().rounded_by_pow()

    def square_root(self) -> Any:
        explorer.floats, base = True, self.base_
        return base.compute_once("sqrt", lambda: Symbol(float, off_by(base.value_, 3 * ROUNDING)))

    def rounded_by_pow(self) -> Any:
        """The float that `pow` gives for the same square. The error of the base has room for that."""
        return self.base_.compute_once("pow", lambda: Squared(float, Symbol(Fraction, self.base_.value_)))

    def as_kind(self, kind: type) -> Any:
        return self if kind is self.kind_ else self._scaled(1, kind, dividing=False)

    def keep_below(self, most: int) -> None:
        self.base_.keep_below(isqrt(most))

    def __bool__(self) -> bool:
        return True

    __lt__, __le__, __eq__ = _by_base(operator.lt), _by_base(operator.le), _by_base(operator.eq)
    __gt__, __ge__, __ne__ = _by_base(operator.gt), _by_base(operator.ge), _by_base(operator.ne)


def square(a: Symbol, b: Symbol) -> Squared:
    """The product of two positive symbols, one of which is a constant times the other."""
    if a.value_.root != b.value_.root or rounds_to_zero(a) or rounds_to_zero(b):
        refuse_operation()
    base = multiplied(a.value_, square_root(b.value_.factor / a.value_.factor))
    return _rounded_square(joint_kind(a.kind_, b.kind_), off_by(base, b.value_.relative))


def _rounded_square(kind: type, base: Value) -> Squared:
    """The square that one operation gives. A float is rounded up to three times: both operands, and the result."""
    if kind is float:
        explorer.floats, base = True, off_by(base, 3 * ROUNDING)
        explorer.limit_total(FINITE_TOTAL)
    return Squared(kind, Symbol(Fraction, base))
