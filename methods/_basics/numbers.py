"""Exact numbers from text and from Python values."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from math import gcd, isqrt, lcm
from numbers import Integral, Rational, Real
from typing import TypeAlias

from .errors import InputError, LimitError, quoted

Exact: TypeAlias = int | Fraction
Votes: TypeAlias = tuple[Exact, ...]

MAX_DIGITS = 100
"""The most digits of a number's numerator or denominator."""

_TOO_LARGE = 10**MAX_DIGITS
_NUMBER = re.compile(r"[+-]?(?:[0-9]+/[0-9]+|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE](?P<exponent>[+-]?[0-9]+))?)")


def simplest(value: Exact) -> Exact:
    """A whole number as an int, which is many times faster than a Fraction."""
    return value.numerator if value.denominator == 1 else value


def quotient(top: Exact, bottom: Exact) -> Exact:
    if type(top) is int and type(bottom) is int and top % bottom == 0:
        return top // bottom
    return simplest(Fraction(top, bottom))


def exact(value: object, what: str = "a number") -> Exact:
    """Read an integer, decimal or fraction. A float counts as its shortest decimal form."""
    if type(value) is int:
        number: Exact = value
    elif isinstance(value, bool):
        raise InputError(f"{what} must be a number, not {value}.")
    elif isinstance(value, Integral):
        number = int(value)
    elif isinstance(value, Rational):
        number = simplest(Fraction(int(value.numerator), int(value.denominator)))
    elif isinstance(value, str | Decimal | Real):
        number = _from_text(str(value).strip(), what)
    else:
        raise InputError(f"{what} must be a number, not {quoted(value)}.")
    if abs(number.numerator) >= _TOO_LARGE or number.denominator >= _TOO_LARGE:
        raise LimitError(f"{what} has more than {MAX_DIGITS} digits. Scale it or round it.")
    return number


def _from_text(text: str, what: str) -> Exact:
    match = _NUMBER.fullmatch(text[: 3 * MAX_DIGITS])
    # Both tests come before the conversion: 1e999999999 would take minutes to expand.
    if match and (len(text) > 3 * MAX_DIGITS or abs(int(match["exponent"] or 0)) > 3 * MAX_DIGITS):
        raise LimitError(f"{what} has more than {MAX_DIGITS} digits: {quoted(text)}. Scale it or round it.")
    if not match:
        raise InputError(f"{what} must be a number such as 12, 0.5 or 1/3, not {quoted(text)}.")
    if text.isdigit():
        return int(text)
    try:
        return simplest(Fraction(text))
    except ZeroDivisionError:
        raise InputError(f"{what} divides by zero: {quoted(text)}.") from None


def whole(value: object, what: str, least: int = 0) -> int:
    """Read a whole number that is at least `least`."""
    number = exact(value, what)
    if not isinstance(number, int) or number < least:
        raise InputError(f"{what} must be a whole number, {least} or more, not {quoted(value)}.")
    return number


def seconds_of(timeout: object) -> float:
    if (seconds := exact(timeout, "The timeout")) <= 0:
        raise InputError(f"The timeout is a positive number of seconds, not {quoted(timeout)}.")
    return float(min(seconds, 2 * 10**6))  # About three weeks, the most that every timer here accepts.


def in_lowest_terms(values: Sequence[Exact]) -> list[int]:
    """The smallest whole numbers in the same proportions."""
    scale = lcm(*{value.denominator for value in values})
    scaled = [value.numerator * (scale // value.denominator) for value in values]
    common = gcd(*scaled)
    return scaled if common <= 1 else [value // common for value in scaled]


def divisors(number: int, most: int | None = None) -> list[int]:
    """In rising order. With `most`, only those up to it and their partners."""
    small = [k for k in range(1, min(isqrt(number), most or number) + 1) if number % k == 0]
    return sorted({one for k in small for one in (k, number // k)})


def round_down(number: int) -> int:
    """To a power of ten."""
    power: int = 10 ** (len(str(number)) - 1)
    return power
