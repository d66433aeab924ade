"""Whole votes on a path."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import gcd

from seatproof.methods._terms import Encoding

from .._search import ask
from .regions import RegionEncoder
from .symbolic import Cone, Form, dot, explorer, sign_of


def contains(cone: Cone, votes: Form) -> bool:
    point = (*votes, 1)
    for form, divisor in explorer.floors:
        point += (dot(form, point) // divisor,)
    return all(sign_of(dot(form, point)) & signs for form, signs in reversed(cone.bounds))


def _guesses(cone: Cone) -> Iterator[Form]:
    """Points near the middle, from small to large."""
    states = explorer.states
    corners = [ray for ray in cone.rays if explorer.affine and ray[states]]
    start = [sum(Fraction(ray[i], ray[states]) for ray in corners) / max(len(corners), 1) for i in range(states)]
    onward = [ray[:states] for ray in cone.rays if ray not in corners]
    direction = [sum(Fraction(ray[i], sum(ray)) for ray in onward) for i in range(states)]
    for size in (0, 1, 2, 3, 4, 6, 12, 60, 360, 2520, 10**5, 10**7, 10**10, 10**15):
        yield tuple(round(a + size * b) for a, b in zip(start, direction, strict=True))
    for ray in corners:
        yield tuple(ray[i] // ray[states] + sum(other[i] for other in onward) for i in range(states))


def whole_point(cone: Cone, limit: float) -> Form | None:
    """None where the path holds no whole votes at all."""
    middle = cone.middle()
    if not explorer.affine:
        common = gcd(*middle)
        if sum(middle := tuple([part // common for part in middle])) <= min(limit, 10**12):
            return middle
    if found := next((votes for votes in _guesses(cone) if contains(cone, votes)), None):
        return found
    if not explorer.affine:
        return middle
    encoding = Encoding()
    votes = [encoding.integer(1) for _ in range(explorer.states)]
    encoding.assume(RegionEncoder(encoding, votes, explorer.floors).all_of(cone.essential_bounds()))
    answer = ask(encoding.script(), votes, limited=True)
    if answer.status == "unknown":
        explorer.stop("the solver could not tell whether a path holds whole votes", "the function")
    return tuple(int(answer.value(vote)) for vote in votes) if answer.status == "sat" else None
