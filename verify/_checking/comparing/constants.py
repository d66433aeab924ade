"""The numbers that stand in a user's code. Where two forms of a rule part ways, it is often at one of them."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import isfinite
from types import CodeType, FunctionType

from seatproof.methods._basics import Exact

_MOST_OBJECTS = 5000


def _inside(one: object) -> Iterator[object]:
    if isinstance(one, FunctionType) and not (one.__module__ or "").startswith("seatproof."):
        yield from (one.__code__, one.__defaults__)
        yield from (one.__globals__.get(name) for name in _names(one.__code__))
        for cell in one.__closure__ or ():
            try:
                yield cell.cell_contents
            except ValueError:
                continue
    elif isinstance(one, CodeType):
        yield from one.co_consts
    elif isinstance(one, tuple | list | set | frozenset):
        yield from one
    elif isinstance(one, dict):
        yield from one.items()


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names(inner)


def constants_in(code: object) -> list[Exact]:
    """The positive numbers in its attributes, its class, and the functions and globals that those name."""
    classes = [kind for kind in type(code).__mro__[:-1] if not kind.__module__.startswith("seatproof.")]
    waiting = [value for owner in (code, *classes) for name, value in vars(owner).items() if not name.startswith("__")]
    found: set[Exact] = set()
    seen: dict[int, object] = {}
    while waiting and len(seen) < _MOST_OBJECTS:
        if id(one := waiting.pop()) not in seen:
            seen[id(one)] = one
            if isinstance(one, int | Fraction):
                found.add(one)
            elif isinstance(one, float) and isfinite(one):
                found.add(Fraction(str(one)))
            waiting += _inside(getattr(one, "__func__", one) if isinstance(one, staticmethod | classmethod) else one)
    return sorted(number for number in found if number > 0 and number != 1)
