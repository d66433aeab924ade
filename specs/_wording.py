"""Phrases that the sentences of several properties share."""

from __future__ import annotations

from collections.abc import Sequence

from seatproof.methods._numbers import Exact


def count(number: int, noun: str = "seat") -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def listed(seats: Sequence[int]) -> str:
    return f"({', '.join(map(str, seats))})"


def decimal(value: Exact, places: int = 3) -> str:
    """A number that is not negative, cut off after `places`. An ellipsis shows that digits were dropped."""
    whole, rest = divmod(value.numerator * 10**places, value.denominator)
    text = f"{whole // 10**places}.{whole % 10**places:0{places}}"
    return text + "…" if rest else text.rstrip("0").rstrip(".")


def differing(a: Sequence[int], b: Sequence[int]) -> list[int]:
    """The positions where `a` has fewer seats than `b`, then those where it has more."""
    return sorted((i for i, (x, y) in enumerate(zip(a, b, strict=True)) if x != y), key=lambda i: a[i] > b[i])
