"""Arithmetic on exact numbers, which are ints and Fractions."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import gcd, isqrt, lcm
from typing import TypeAlias

Exact: TypeAlias = int | Fraction
Votes: TypeAlias = tuple[Exact, ...]


def simplest(value: Exact) -> Exact:
    """A whole number as an int, which is many times faster than a Fraction."""
    return value.numerator if value.denominator == 1 else value


def quotient(top: Exact, bottom: Exact) -> Exact:
    """The exact quotient, as an int where it is whole."""
    if type(top) is int and type(bottom) is int and top % bottom == 0:
        return top // bottom
    return simplest(Fraction(top, bottom))


def in_lowest_terms(values: Sequence[Exact]) -> list[int]:
    """The smallest whole numbers in the same proportions."""
    scale = lcm(*{value.denominator for value in values})
    scaled = [value.numerator * (scale // value.denominator) for value in values]
    common = gcd(*scaled)
    return scaled if common <= 1 else [value // common for value in scaled]


def divisors(number: int, most: int | None = None) -> list[int]:
    """The divisors of a number in rising order. With `most`, only each k up to it and its partner number / k."""
    small = [k for k in range(1, min(isqrt(number), most or number) + 1) if number % k == 0]
    return sorted({divisor for k in small for divisor in (k, number // k)})


def round_down(number: int) -> int:
    """The largest power of ten that is not above the number."""
    power: int = 10 ** (len(str(number)) - 1)
    return power
