"""What `Symbol` needs in order to round a number down.

There are two ways. A quota such as `vote * house / total` is *bounded*: it has few possible floors, and each gets a
path of its own. So seats, indices and the bounds of loops are ordinary ints. A number such as `total / (house + 1)`
*grows* with the votes, and its floor becomes one more unknown. In a trace for every house, quotas grow too. Rounding
them forks no path, and seats stay symbols.
"""

from fractions import Fraction
from math import floor, inf, sqrt
from typing import Any

from .cone import ZERO, Form, combined, dot
from .explorer import explorer
from .stand_in import Opaque, refuse, refuse_operation
from .unknowns import Floor
from .value import Value, constant, linear, total

_MOST_RESULTS = 20_000
TOO_MANY_RESULTS = "rounds, to one of too many results,"


def is_bounded(value: Value) -> bool:
    """Whether the value stays small on the current path, so that each of its floors can have a path."""
    if value.is_constant or not (value.factor or any(value.powers)):
        return True
    if any(value.powers):
        return False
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


def is_named(value: Value) -> bool:
    """Whether the floor of this value is to be an unknown, and not a path for each result."""
    return (explorer.any_house and value.is_linear and not value.is_constant) or not is_bounded(value)


def named_floor(value: Value, serial: int, *, nearest: bool = False) -> Value:
    """The floor of the symbol with this value and serial, as a form in the explorer's unknowns.

    With `nearest` it is the nearest whole number instead, where a half goes to the even one.
    """
    # Where the value is whole, the computed number may be just below it, unless it is the double nearest to the value.
    is_off = bool(value.error) and not value.nearest
    if not value.is_linear or ((is_off or nearest) and not explorer.any_house):
        refuse(TOO_MANY_RESULTS)
    exact = Value(value.factor, value.top, value.bottom)
    if nearest:
        exact = total(exact, constant(Fraction(1, 2)))
    form, divisor = tuple(part * exact.factor.numerator for part in exact.top), exact.factor.denominator
    # A value that is not whole is at least 1 / divisor away from a whole number, and the error must stay below that.
    explorer.limit_total(1 / (divisor * value.error) if value.error else inf)
    whole = _whole_part(form, divisor)
    rest = combined(1, form, -divisor, whole)
    if not any(rest[: explorer.states] + rest[explorer.states + 1 :]) and (any(rest) or not (is_off or nearest)):
        return total(constant(0), linear(whole))  # What is left is a constant below 1.
    if (is_off or nearest) and explorer.static_signs(rest) & ZERO:  # Or else the unknown could be -1.
        whole, rest = combined(1, whole, -1, explorer.one), combined(1, rest, divisor, explorer.one)
    explorer.ambiguous |= is_off
    named = Floor(rest, divisor, of_float=serial if is_off else 0, even_with=whole if nearest and not is_off else ())
    return total(linear(explorer.name_floor(named)), linear(whole))


def _whole_part(form: Form, divisor: int) -> Form:
    """The largest whole form that passes through the floor of form / divisor, and leaves no negative coefficient.

    Taking it out also makes like floors one.
    """
    whole, states = tuple(part // divisor for part in form), explorer.states
    return (min(whole[:states]),) * states + whole[states:] if explorer.any_house else whole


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
