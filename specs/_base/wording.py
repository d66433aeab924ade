"""Phrases that the sentences of several properties share."""

from __future__ import annotations

from collections.abc import Sequence

from seatproof.methods._basics import Exact, round_down


def count(number: int, noun: str = "seat") -> str:
    """A number with its noun, as in `1 seat` and `2 seats`."""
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


def number(value: Exact) -> int | str:
    """For JSON: whole numbers as they are, fractions as strings."""
    return value.numerator if value.denominator == 1 else str(value)


def written(value: Exact) -> str:
    """As a decimal where that is exact, else as a fraction."""
    text = decimal(value, 30) if value.denominator > 1 else str(value)
    return str(value) if text.endswith("…") else text


def some(names: Sequence[str], most: int = 12) -> str:
    """A list for a sentence, cut short where it is long."""
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most:,} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def numbered(states: int) -> tuple[str, ...]:
    return tuple(f"state {i + 1}" for i in range(states))


def shown_names(names: Sequence[str]) -> tuple[str, ...]:
    """Bare numbers, as `--votes` gives, would be taken for seats."""
    return numbered(len(names)) if all(name == str(i) for i, name in enumerate(names, 1)) else tuple(names)


def short(number: int) -> str:
    """A large power of ten as 10^9."""
    return f"10^{len(str(number)) - 1}" if number > 10**5 and number == round_down(number) else str(number)
