"""Exact numbers, read from a user's text or Python values."""

import re
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real

from .errors import InputError, LimitError
from .messages import quoted
from .numbers import Exact, simplest

MAX_DIGITS = 100
"""The most digits of a number's numerator or denominator."""

_TOO_LARGE = 10**MAX_DIGITS
_NUMBER = re.compile(r"[+-]?(?:[0-9]+/[0-9]+|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE](?P<exponent>[+-]?[0-9]+))?)")


def exact(value: object, what: str = "a number") -> Exact:
    """Read an integer, decimal or fraction. A float counts as its shortest decimal form.

    `what` names the value in an error message.
    """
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
    """Read a time limit, which is a positive number of seconds."""
    if (seconds := exact(timeout, "The timeout")) <= 0:
        raise InputError(f"The timeout is a positive number of seconds, not {quoted(timeout)}.")
    return float(min(seconds, 2 * 10**6))  # About three weeks, the most that every timer here accepts.
