"""What `Symbol` needs in order to round a number down.

There are two ways. A quota such as `vote * house / total` is *bounded*: it has few possible floors, and each gets a
path of its own. So seats, indices and the bounds of loops are ordinary ints. A number such as `total / (house + 1)`
*grows* with the votes, and its floor becomes one more unknown.
"""

from fractions import Fraction
from math import floor, inf, sqrt
from typing import Any

from .cone import dot
from .explorer import explorer
from .stand_in import Opaque, refuse, refuse_operation
from .value import Value, linear, total

_MOST_RESULTS = 20_000
TOO_MANY_RESULTS = "rounds, to one of too many results,"


def is_bounded(value: Value) -> bool:
    """Whether the value stays small on the current path, so that each of its floors can have a path."""
    if value.is_constant or not value.factor:
        return True
    explorer.require_coordinates(value.top)
    explorer.require_coordinates(value.bottom)
    most = _MOST_RESULTS * value.factor.denominator
    pairs = zip(explorer.cone.values(value.top), explorer.cone.values(value.bottom), strict=True)
    return all(abs(top * value.factor.numerator) <= most * bottom for top, bottom in pairs)


def guess_floor(value: Value) -> int:
    """The floor at one point of the current path, or a number close to it. Comparisons then settle the true one."""
    number = value.factor * Fraction(sqrt(value.root))
    if number and not value.is_constant:
        point = explorer.cone.middle()
        number *= Fraction(dot(value.top, point), dot(value.bottom, point))
    return floor(number)


def growing_floor(value: Value) -> Value:
    """The floor of a linear form over a constant, as a form in the votes and the explorer's named floors."""
    if value.bottom != explorer.one or value.root > 1 or (value.error and not value.nearest):
        refuse(TOO_MANY_RESULTS)
    divisor = value.factor.denominator
    # A value that is not whole is at least 1 / divisor away from a whole number, and the error must stay below that.
    explorer.limit_total(1 / (divisor * value.error) if value.error else inf)
    if divisor == 1:
        return Value(value.factor, value.top, explorer.one)
    # Whole multiples pass through a floor. Taking them out leaves no negative coefficient, and makes like floors one.
    form = [part * value.factor.numerator for part in value.top]
    whole, rest = tuple(part // divisor for part in form), tuple(part % divisor for part in form)
    if (rest, divisor) not in explorer.floors:
        explorer.restart((rest, divisor))
    named = explorer.unit(explorer.states + 1 + explorer.floors.index((rest, divisor)))
    return total(linear(named), linear(whole))


class FractionPart(Opaque):
    """The numerator or the denominator of a Fraction, of which only the quotient is known.

    It supports the two idioms that are rounding in disguise: `q.denominator == 1` and `q.numerator // q.denominator`.
    """

    kind_ = int

    def __init__(self, fraction: Any, part: str) -> None:
        self._fraction, self._part = fraction, part

    def __eq__(self, other: Any) -> Any:
        if self._part == "denominator" and type(other) is int and other == 1:
            return self._fraction == floor(self._fraction)
        return refuse_operation()

    def __floordiv__(self, other: Any) -> Any:
        same_fraction = type(other) is FractionPart and other._fraction is self._fraction
        if same_fraction and (self._part, other._part) == ("numerator", "denominator"):
            return floor(self._fraction)
        return refuse_operation()
