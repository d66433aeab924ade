"""Finding whole votes on a path, on which the real function can be replayed."""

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
    # The latest bounds are the likeliest to fail, so they come first.
    return all(sign_of(dot(form, point)) & signs for form, signs in reversed(cone.bounds))


def _guesses(cone: Cone) -> Iterator[Form]:
    """Whole votes near the middle of the cone, from small to large. They need not lie in it.

    In an affine cone, a ray whose constant is not zero stands for a corner of the set. Any other is a direction in
    which the set goes on for ever.
    """
    states = explorer.states
    corners = [ray for ray in cone.rays if explorer.affine and ray[states]]
    start = [sum(Fraction(ray[i], ray[states]) for ray in corners) / max(len(corners), 1) for i in range(states)]
    directions = [ray[:states] for ray in cone.rays if ray not in corners]
    onward = [sum(Fraction(ray[i], sum(ray)) for ray in directions) for i in range(states)]
    for distance in (0, 1, 2, 3, 4, 6, 12, 60, 360, 2520, 10**5, 10**7, 10**10, 10**15):
        yield tuple(round(a + distance * b) for a, b in zip(start, onward, strict=True))
    for corner in corners:
        yield tuple(corner[i] // corner[states] + sum(ray[i] for ray in directions) for i in range(states))


def whole_point(cone: Cone, limit: float) -> Form | None:
    """Whole votes in the cone, if possible with a total within the limit. None means that it holds none at all."""
    if not explorer.affine:
        # Only proportions matter, so the middle is a point at any scale.
        common = gcd(*(middle := cone.middle()))
        if sum(middle := tuple([part // common for part in middle])) <= min(limit, 10**12):
            return middle
        return next((votes for votes in _guesses(cone) if contains(cone, votes)), middle)
    if guess := next((votes for votes in _guesses(cone) if contains(cone, votes)), None):
        return guess
    encoding = Encoding()
    votes = [encoding.integer(1) for _ in range(explorer.states)]
    encoding.assume(RegionEncoder(encoding, votes, explorer.floors).all_of(cone.essential_bounds()))
    answer = ask(encoding.script(), votes, limited=True)
    if answer.status == "unknown":
        explorer.stop("the solver could not tell whether a path holds whole votes", "the function")
    return tuple(int(answer.value(vote)) for vote in votes) if answer.status == "sat" else None
