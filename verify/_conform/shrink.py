"""From a failing input to a small one that fails in the same way."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import combinations, islice
from math import isqrt

from .boundaries import boundary_cases
from .domain import Case
from .judge import Failure, Judge

_SOURCE = "shrinking"
_MOST_CALLS = 4000
_MOST_RESTARTS = 16
_SEARCHES = 24
_MOST_PAIRS = 70
_LARGE_TOTAL = 200


def shrink(first: Failure, judge: Judge, seed: int) -> tuple[Failure, bool]:
    """The smallest failure found, and whether it also fails as the first call of a fresh process."""
    trail, restarts = [first], 0
    # A hang costs its whole limit each time, so candidates get a tenth. The last one is confirmed in full.
    seconds = judge.runner.seconds / 10 if first.reply.kind == "hang" else None

    def improve(candidates: Iterable[Case]) -> bool:
        nonlocal restarts
        for case in candidates:
            if judge.tried[_SOURCE] >= _MOST_CALLS or restarts >= _MOST_RESTARTS:
                break
            if case.size < trail[-1].case.size and (found := judge.test(case, _SOURCE, seconds)):
                restarts += found.reply.kind in ("hang", "crash")
                if found.is_like(first):
                    trail.append(found)
                    return True
        return False

    if (total := sum(first.case.votes)) > _LARGE_TOTAL:
        # A rounding error needs a boundary, and most steps towards a smaller input leave it. So look for new ones.
        narrow = replace(judge.domain, max_total=min(judge.domain.max_total, total * max(1000, first.case.house)))
        improve(boundary_cases(narrow, _SEARCHES, seed, least=isqrt(total), small=True))
    while improve(_smaller(trail[-1])):
        pass
    for failure in [trail[-1], first][: len(trail)]:
        if again := judge.repeat(failure):
            return again, True
    return first, False


def _smaller(failure: Failure) -> Iterator[Case]:
    """The boldest steps come first: a candidate that passes is cheap, and one that fails may cost a restart."""
    votes, house = failure.case
    seats, states = failure.outcomes.first, range(len(votes))
    pairs = list(islice(combinations(states, 2), _MOST_PAIRS))
    for kept in [*pairs, *([j for j in states if j != i] for i in states)] if len(votes) > 1 else ():
        for size in (sum(seats[i] for i in kept), house):
            yield Case(tuple(votes[i] for i in kept), size)
    for i, j in pairs:  # Merging two states keeps the quotas of the others.
        yield Case(tuple(votes[k] + votes[j] * (k == i) for k in states if k != j), house)
    for size in _below(house):
        yield Case(votes, size)
    for top in _below(largest := max(votes)):
        yield Case(tuple(max(min(vote, 1), (2 * vote * top + largest) // (2 * largest)) for vote in votes), house)
    for group in [tuple(states), *pairs, *((i,) for i in states)]:
        least = min(votes[i] for i in group)
        for lower in [0, *_below(least)]:
            yield Case(tuple(votes[i] - (least - lower) * (i in group) for i in states), house)
    yield Case(tuple(sorted(votes)), house)


def _below(number: int) -> list[int]:
    """Positive numbers below this one, rising: the first few, powers of two, and then ever closer to it."""
    bits = range(number.bit_length())
    steps = {*range(1, 13), *(1 << bit for bit in bits), *(number - (number >> bit) for bit in bits)}
    return sorted(step for step in steps if 0 < step < number)
