"""Inputs on and beside a method's decision boundaries, at every scale that the domain allows."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from random import Random

from seatproof.methods._base import ProvableMethod, Seats
from seatproof.methods._divisor import DivisorMethod
from seatproof.methods._rules import RuledMethod

from .domain import Case, Domain
from .line import GaveUp, Line
from .samples import scaled_to

_PATIENCE = 5
"""Searches in a row that the solver may give up on before the rest are dropped."""


def boundary_cases(domain: Domain, searches: int, seed: int, *, least: int = 20, small: bool = False) -> Iterator[Case]:
    """Totals rise from `least` to the domain's largest. `small` keeps to the fewest states and seats."""
    random, counts, lost = Random(seed), [count for count in domain.counts() if count > 1], 0
    for search in range(searches if counts else 0):
        count, house = _size(domain, counts, random, small)
        most = min(domain.max_total, count * domain.max_votes)
        # The last tenth stays at the top, where floats are weakest.
        height = min(1.0, (search + 1) / (0.9 * searches))
        total = min(most, max(2 * count, int(least * (most / least) ** height)))
        if total <= count:
            continue
        # Among states of like size the rules seldom bite, and the boundaries are those of the plain method.
        stated = _stated(domain.method, count, house)
        votes = _votes(count, house, total, domain.max_votes, random, alike=stated is None)
        line = Line(stated or domain.plain, Case(votes, house), *random.sample(range(count), 2))
        try:
            yield from _around(line, replace(domain, method=line.method))
            lost = 0
        except GaveUp:
            if (lost := lost + 1) == _PATIENCE:
                return


def _stated(method: ProvableMethod, count: int, house: int) -> ProvableMethod | None:
    """The method as the solver gets it; None where its rules make too many cases.

    Rules give a case for every set of states. Sharing quotas within such a set takes a further case for each seat.
    """
    if not isinstance(method, RuledMethod):
        return method
    if not isinstance(method.base, DivisorMethod):
        return method if count <= 3 and house <= 8 else None
    if not method.threshold:
        return method.for_states(range(count))  # Limits are part of its rounding.
    return method if count <= 4 else None


def _size(domain: Domain, counts: list[int], random: Random, small: bool) -> tuple[int, int]:
    if small:
        few, spans = [2], [5]
    elif domain.plain.costly:  # Its constraints grow with every seat and state.
        few, spans = [3], [6, 14]
    else:
        few, spans = [2, 4, 4, 11], [6, 20, 100, 1000, 10**6, domain.house.up_to(0)[-1]]
    count = random.choice(counts[: random.choice(few)])
    low, high = domain.houses(count)
    return count, random.randint(low, min(high, low + random.choice(spans)))


def _votes(count: int, house: int, total: int, most: int, random: Random, *, alike: bool) -> tuple[int, ...]:
    """Votes with every digit random. Squared weights make states so small that a first seat is at stake."""
    power = 1 if alike else random.choice([1, 1, 2])
    weights = [random.randint(40 * total if alike else 1, 100 * total) ** power for _ in range(count)]
    room = min(total, most * sum(weights) // max(weights))
    votes = list(scaled_to(weights, max(count + 1, random.randint(3 * room // 4, room))))
    # Remainders can tie across different quotas only if the total shares a factor with the house.
    largest, rest = votes.index(max(votes)), sum(votes) % house
    if random.getrandbits(1) and rest < votes[largest]:
        votes[largest] -= rest
    return tuple(votes)


def _around(line: Line, domain: Domain) -> Iterator[Case]:
    """The solver only proposes inputs. What is right for each is always decided by the exact method."""
    if line.pooled < 3 or (outcomes := domain.solved(line.start)) is None:
        return
    seats = outcomes.first
    if (edge := line.edge(seats)) is None:
        line = replace(line, taker=line.giver, giver=line.taker)
        if (edge := line.edge(seats)) is None:
            return
    yield from (line.at(edge + step) for step in (0, 1, -1))
    beyond = domain.solved(line.at(edge + 1))
    if beyond is None or (tie := line.tie(seats, beyond.first)) is None:
        return  # A threshold or a rounding can make the outcome jump without a tie.
    yield from _closest(line, Fraction(tie, line.pooled))
    if tie.denominator > 1:
        yield from _whole_tie(line, tie.denominator, seats, beyond.first)


def _whole_tie(line: Line, scale: int, seats: Seats, others: Seats) -> Iterator[Case]:
    """For a tie between two whole points: solve again with fewer votes, and clear the denominator."""
    if scale > min(line.start.votes):
        return
    coarse = replace(line, start=Case(tuple(vote // scale for vote in line.start.votes), line.start.house))
    if (tie := coarse.tie(seats, others)) is not None:
        yield from (coarse.at(tie.numerator + step, tie.denominator) for step in (0, 1, -1))


def _closest(line: Line, share: Fraction) -> Iterator[Case]:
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
        yield Case(tuple(votes), line.start.house)
