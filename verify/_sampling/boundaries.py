"""Elections on and beside the boundary between two outcomes, found by bisection."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from random import Random
from typing import TypeAlias

from seatproof.methods._base import Outcomes, Seats
from seatproof.methods._basics import Exact

from .bounds import Sample, scaled_to

Solve: TypeAlias = Callable[[Sequence[Exact], int], Outcomes | None]
"""The outcomes of votes and a house, or None where there are none."""
_REACH = 2
"""How far a line goes, in seats' worth of votes."""


@dataclass(frozen=True)
class Line:
    """The elections that differ from `start` by votes that `giver` hands to `taker`. A point is the taker's votes."""

    solve: Solve
    start: Sample
    taker: int
    giver: int

    @property
    def pooled(self) -> int:
        return self.start.votes[self.taker] + self.start.votes[self.giver]

    def at(self, point: int, scale: int = 1) -> Sample:
        """The election at point / scale, with all votes multiplied by the scale."""
        votes = [vote * scale for vote in self.start.votes]
        votes[self.taker], votes[self.giver] = point, self.pooled * scale - point
        return Sample(tuple(votes), self.start.house)

    def _has_outcome(self, point: Exact, seats: Seats) -> bool:
        votes: list[Exact] = list(self.start.votes)
        votes[self.taker], votes[self.giver] = point, self.pooled - point
        found = self.solve(votes, self.start.house)
        return found is not None and seats in found

    def edge(self, seats: Seats) -> int | None:
        """A whole point that has this outcome of the start, while the next point does not."""
        low = self.start.votes[self.taker]
        high = min(self.pooled - 1, low + _REACH * sum(self.start.votes) // self.start.house + 1)
        if high <= low or self._has_outcome(high, seats):
            return None
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if self._has_outcome(middle, seats) else (low, middle)
        return low

    def tie(self, seats: Seats, edge: int) -> Fraction:
        """The point, between the edge and the next whole one, at which the outcome changes.

        A rational one has a denominator of about the square of the house at most, and so is found exactly.
        """
        bits = max(self.pooled.bit_length(), 4 * self.start.house.bit_length()) + 16
        point = Fraction(edge)
        for bit in range(1, bits + 1):
            if self._has_outcome(further := point + Fraction(1, 2**bit), seats):
                point = further
        return point.limit_denominator(2 ** (bits // 2 - 1))


def boundary_samples(
    solve: Solve, states: int, house: int, total: int, most_each: int, random: Random, *, finely: bool
) -> Iterator[Sample]:
    """One search from random votes of about this total: the last whole point before a boundary, and its neighbours.

    `finely` adds exact ties and near misses, for which `solve` must take fractions of a vote.
    """
    if states < 2 or total <= states:
        return
    start = Sample(_start(states, house, total, most_each, random), house)
    if (found := solve(*start)) is None:
        return
    first, second = random.sample(range(states), 2)
    for line in (Line(solve, start, first, second), Line(solve, start, second, first)):
        if (edge := line.edge(found.first)) is not None:
            yield from (line.at(edge + step) for step in (0, 1, -1))
            if finely:
                tie = line.tie(found.first, edge)
                yield from _near_misses(line, tie / line.pooled)
                yield from _whole_tie(line, tie.denominator, found.first)
            return


def _start(states: int, house: int, total: int, most_each: int, random: Random) -> tuple[int, ...]:
    """Votes with every digit random. Squared weights make states so small that a first seat is at stake."""
    power = random.choice([1, 1, 2])
    weights = [random.randint(1, 100 * total) ** power for _ in range(states)]
    room = min(total, most_each * sum(weights) // max(weights))
    votes = list(scaled_to(weights, max(states + 1, random.randint(3 * room // 4, room))))
    # Remainders can tie across different quotas only if the total shares a factor with the house.
    largest, rest = votes.index(max(votes)), sum(votes) % house
    if random.getrandbits(1) and rest < votes[largest]:
        votes[largest] -= rest
    return tuple(votes)


def _whole_tie(line: Line, scale: int, seats: Seats) -> Iterator[Sample]:
    """For a tie between two whole points: search again with fewer votes, and clear the denominator."""
    if not 1 < scale <= min(line.start.votes):
        return
    coarse = replace(line, start=Sample(tuple(vote // scale for vote in line.start.votes), line.start.house))
    if (edge := coarse.edge(seats)) is not None:
        tie = coarse.tie(seats, edge)
        yield from (coarse.at(tie.numerator + step, tie.denominator) for step in (0, 1, -1))


def _near_misses(line: Line, share: Fraction) -> Iterator[Sample]:
    """The two fractions on either side of the taker's share of the pool, with no larger a denominator.

    They miss the tie by far less than one vote does, so floats fail at much smaller totals. Where the tie is
    irrational, as most of Hill's are, they are the nearest that whole votes can get.
    """
    p, q = share.limit_denominator(line.pooled).as_integer_ratio()
    for side in (0, 1, -1):
        # Neighbours a/b of p/q have pb − aq = ±1.
        pooled = line.pooled - (line.pooled - side * pow(p, -1, q)) % q
        votes = [vote * pooled // line.pooled for vote in line.start.votes]
        votes[line.taker] = (p * pooled - side) // q
        votes[line.giver] = pooled - votes[line.taker]
        yield Sample(tuple(votes), line.start.house)
