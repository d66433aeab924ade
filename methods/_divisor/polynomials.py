"""The little polynomial arithmetic that signposts need. Coefficients are whole, the constant first."""

from __future__ import annotations

from itertools import zip_longest
from typing import Any, TypeAlias

from .._basics import Exact, LimitError
from .._terms import Term

Polynomial: TypeAlias = tuple[int, ...]

_MOST_POINTS = 100_000


def evaluate(poly: Polynomial, k: int | Term) -> Any:
    """The value at k, by Horner's rule. It is an int for an int, and a term for a term."""
    result: Any = 0
    for coefficient in reversed(poly):
        result = result * k + coefficient
    return result


def sign_of(value: Exact) -> int:
    if value == 0:
        return 0
    return 1 if value > 0 else -1


def _trimmed(coefficients: list[int]) -> Polynomial:
    while len(coefficients) > 1 and not coefficients[-1]:
        coefficients.pop()
    return tuple(coefficients)


def add(a: Polynomial, b: Polynomial, sign: int = 1) -> Polynomial:
    """The polynomial a + sign × b."""
    return _trimmed([x + sign * y for x, y in zip_longest(a, b, fillvalue=0)])


def multiply(a: Polynomial, b: Polynomial) -> Polynomial:
    result = [0] * (len(a) + len(b) - 1)
    for i, x in enumerate(a):
        for j, y in enumerate(b):
            result[i + j] += x * y
    return _trimmed(result)


def signs(poly: Polynomial, start: int = 0) -> dict[int, int]:
    """Each sign (-1, 0, 1) that the polynomial takes on the whole numbers from `start`, with its first place."""
    first_places: dict[int, int] = {}
    shifted = list(poly)
    for k in range(_MOST_POINTS):
        # `shifted` is the polynomial in x − k. Once its coefficients share a sign, that sign lasts.
        if k >= start:
            sign = sign_of(shifted[0])
            first_places.setdefault(sign, k)
            if not any(shifted) or (sign and all(sign * c >= 0 for c in shifted)):
                return first_places
        # A Taylor shift by one, which leaves the polynomial in x − (k + 1).
        for first in range(len(shifted) - 1):
            for i in range(len(shifted) - 2, first - 1, -1):
                shifted[i] += shifted[i + 1]
    raise LimitError(f"The formula's signposts do not settle within {_MOST_POINTS:,} seats. Use smaller numbers.")
