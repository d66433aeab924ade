"""Searching a quotatone method outcome by outcome. It keeps quota, so an outcome puts each share in a narrow box."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import product

from .._base import Box, Seats, Splitting, splits
from .._basics import divisors
from .lattice import MOST_STATES

_MOST_PROMISING_HOUSES = 400
_CHEAP_HOUSE = 60


class ByQuota(Splitting):
    assumption = "a quota kept at every step is kept at every house"

    def outcomes(self, states: int, house: int, ordered: bool, with_factor: bool) -> Iterable[Seats] | None:
        if states > MOST_STATES:
            return None
        most = house if ordered else None
        return _with_a_factor(states, house, most) if with_factor else splits(states, house, most)

    def box(self, outcome: Seats) -> Box:
        house = sum(outcome)
        return tuple((Fraction(max(k - 1, 0), house), Fraction(min(k + 1, house), house)) for k in outcome)

    def leads(self, states: int, houses: range, tiers: int) -> Iterator[tuple[Seats, bool]]:
        """Two large states of about one size, and small states that scale down to one seat or none.

        The known failures have that shape: the large states fall due together, and shut a small one out.
        """
        for spread in (range(2), range(2, 6))[: tiers if 4 <= states <= MOST_STATES else 0]:
            found: dict[Seats, None] = {}
            for house in houses[:_MOST_PROMISING_HOUSES]:
                for factor, seated in product(divisors(house)[1:-1], range(states - 2, -1, -1)):
                    large = house // factor - seated
                    for gap in (gap for gap in spread if large > gap and (large - gap) % 2 == 0):
                        units = [(large + gap) // 2, (large - gap) // 2] + [1] * seated + [0] * (states - 2 - seated)
                        found[tuple(factor * unit for unit in units)] = None
            yield from ((outcome, True) for outcome in found)
            yield from ((outcome, False) for outcome in found if sum(outcome) <= _CHEAP_HOUSE)


def _with_a_factor(states: int, house: int, most: int | None) -> Iterator[Seats]:
    done: list[int] = []
    for factor in divisors(house)[1:]:
        if all(factor % earlier for earlier in done):
            for units in splits(states, house // factor, most):
                if not any(all(unit % earlier == 0 for unit in units) for earlier in done):
                    yield tuple(factor * unit for unit in units)
            done.append(factor)
