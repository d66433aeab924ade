"""The exact quotatone method: every tied path, one seat at a time. method.py defines L, U, g(α) and a tight house."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from threading import Lock

from .._base import Outcomes, Seats, tied_block
from .._basics import LimitError
from .._divisor import Signposts

MOST_WORK = 20_000_000
"""Steps of one state each that a single apportionment may take."""

_FEW_CLASSES = 6


class Walk:
    """The paths of one row of whole votes, which are kept so that a larger house continues from a smaller one.

    The states with equal votes form a *class*. They are interchangeable, so a path is held with their seats in falling
    order. A *layer* is the set of apportionments that the paths reach at one house.
    """

    def __init__(self, signposts: Signposts, votes: Sequence[int]) -> None:
        self.signposts, self.votes, self.total = signposts, votes, sum(votes)
        classes = defaultdict(list)
        for i, vote in enumerate(votes):
            classes[vote].append(i)
        self.classes = list(classes.values())
        self._known: dict[int, set[Seats]] = {}
        self._floors: dict[int, int] = {}
        self._work = 0
        self._lock = Lock()
        if signposts.power(0)[0] == 0 and len(self.classes) > _FEW_CLASSES and (meeting := self.all_seated()):
            self._known[sum(meeting)] = {meeting}

    def outcomes(self, house: int) -> Outcomes:
        with self._lock:
            layer = self._layer(house)
        zero = [0] * len(self.votes)
        return Outcomes(
            tied_block(zero, [(states, [seats[i] for i in states]) for states in self.classes])
            for seats in sorted(layer, reverse=True)
        )

    def _layer(self, house: int) -> set[Seats]:
        """The layer of this house, continued from the nearest smaller one that is known."""
        # At a multiple of the total every quota is whole, and a method that keeps quota has no choice.
        laps = house // self.total
        start = max((known for known in self._known if known <= house), default=0)
        if start > laps * self.total:
            layer = self._known[start]
        else:
            start, layer = laps * self.total, {tuple(laps * vote for vote in self.votes)}
        self._work = 0
        self._spend((house - start) * len(self.votes))
        self._claim = self.signposts.ranking(self.votes, house)
        for size in range(start, house):
            self._spend((len(layer) - 1) * len(self.votes) * len(self.classes))
            layer = {(*seats[:i], seats[i] + 1, *seats[i + 1 :]) for seats in layer for i in self._next(seats, size)}
        self._known[house] = layer
        return layer

    def _spend(self, work: int) -> None:
        """Count some work, and stop an apportionment that takes too much."""
        self._work += work
        if self._work > MOST_WORK:
            raise LimitError(
                f"This quotatone apportionment takes more than {MOST_WORK:,} steps: it goes seat by seat, follows "
                "every tied path and looks ahead. Use fewer seats or parties, or leave out the tiniest parties."
            )

    def _deadline(self, state: int, seat: int) -> int:
        """The first house at which lower quota demands that seat."""
        return -(-seat * self.total // self.votes[state])

    def _next(self, seats: Seats, house: int) -> list[int]:
        """The states in L ∩ U with the strongest claim, one of each class."""
        upper = [
            i
            for states in self.classes
            for place, i in enumerate(states)
            if seats[i] * self.total < (house + 1) * self.votes[i]
            and (place == 0 or seats[states[place - 1]] > seats[i])
        ]
        claims = {i: self._claim(i, seats[i]) for i in upper}
        deadlines = [self._deadline(i, k + 1) for i, k in enumerate(seats)]
        best = max(claims.values())
        # A tight house at or after the leaders' deadlines has all of them in L, so it changes nothing.
        horizon = max(deadlines[i] for i in upper if claims[i] == best)
        tight = self._first_tight(seats, house, deadlines, horizon)
        eligible = [i for i in upper if tight is None or deadlines[i] <= tight]
        best = max(claims[i] for i in eligible)
        return [i for i in eligible if claims[i] == best]

    def _first_tight(self, seats: Seats, house: int, deadlines: list[int], horizon: int) -> int | None:
        """H + α̃, the first house before the horizon with g(α) ≥ α."""
        ahead_until = None
        for future in self._candidates(seats, house, deadlines, horizon):
            if ahead_until is None:
                ahead_until = sorted((self._deadline(i, k) for i, k in enumerate(seats)), reverse=True)
            while ahead_until and ahead_until[-1] <= future:
                ahead_until.pop()
            # H + g(α) = Σ max(h, ⌊quota⌋), and a state that is ahead of its lower quota is ahead by one.
            if self._lower_quotas(future) + len(ahead_until) >= future:
                return future
        return None

    def _candidates(self, seats: Seats, house: int, deadlines: list[int], horizon: int) -> Iterator[int]:
        """The houses that could be tight.

        The states in L_α need no more than their quotas, so the others must together be at or above theirs.
        """
        held, weight, start = house, self.total, house + 1
        for i in sorted(range(len(seats)), key=deadlines.__getitem__):
            stop = min(deadlines[i], horizon)
            yield from range(start, min(stop, held * self.total // weight + 1))
            if stop == horizon:
                return
            held, weight, start = held - seats[i], weight - self.votes[i], max(start, stop)

    def _lower_quotas(self, house: int) -> int:
        """The sum of the lower quotas at this house."""
        self._spend(1)
        if house not in self._floors:
            self._spend(len(self.votes))
            if len(self._floors) > 100_000:
                self._floors.clear()
            self._floors[house] = sum(house * vote // self.total for vote in self.votes)
        return self._floors[house]

    def all_seated(self) -> Seats | None:
        """Where f(0) = 0: the apportionment in which all the paths through the first seats meet.

        Call a house T overfull if Σ max(1, ⌊quota⌋) > T. A second or later seat goes out before a first one
        only when a tight house, which is then overfull, demands it. So just after the last overfull house,
        every path holds exactly those maxima. None if that house is too costly to find.
        """
        # Overfull takes two quotas below 1.
        last = -(-self.total // sorted(self.votes)[1])
        if last * len(self.votes) > MOST_WORK // 4:
            return None
        for house in range(last, 0, -1):
            seats = tuple(max(1, house * vote // self.total) for vote in self.votes)
            if sum(seats) > house:
                return seats
        return None
