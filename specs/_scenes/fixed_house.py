"""The scene of one case: a given number of states and a given house."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from math import gcd

from seatproof.methods._base import Election, ProvableMethod, Seats, whole_votes
from seatproof.methods._basics import Interval, WholeRange
from seatproof.methods._terms import TRUE, And, Encoding, Formula, Implies, Sum, Term, term

from .._base import Detail, ProvableProperty, Scene, Setting


def scalings(seats: Seats, lambdas: Interval) -> Iterable[Fraction]:
    """Every λ of the interval for which λh is whole, from large to small."""
    common = gcd(*seats)
    last = min(common - 1, int(common * lambdas.high))
    steps = range(last, max(0, int(common * lambdas.low) - 1), -1)
    return (scale for step in steps if (scale := Fraction(step, common)) in lambdas)


class FixedScene(Scene):
    """A given number of states and a given house, with all positive votes."""

    def __init__(
        self,
        encoding: Encoding,
        method: ProvableMethod,
        prop: ProvableProperty,
        setting: Setting,
        states: int,
        house: int,
        detail: Detail = (),
        outcome: Seats | None = None,
    ) -> None:
        super().__init__(encoding, method, setting)
        self._detail, self._outcome = detail, outcome
        scaled = method.homogeneous and prop.homogeneous
        # Whole votes are among the real ones, on which the solver is quicker. They come in once a model fails to
        # replay. Where only proportions matter and any total will do, a model can always be scaled to whole votes.
        differs = setting.total is not None and not (scaled and setting.total == WholeRange(1, None))
        self._whole = differs and (encoding.level > 0 or (method.traced and not method.homogeneous))
        encoding.approximate |= differs and not self._whole
        scaled &= not self._whole
        votes = self._votes(states, 1 if scaled else None)
        if scaled:
            encoding.assume(Sum(votes) == 1)
        ordered = method.anonymous and prop.symmetric
        for i in range(states - 1 if ordered else 0):
            # With the outcome fixed, states are sorted by their seats, and by their votes within equal seats.
            encoding.assume(Implies(outcome is None or outcome[i] == outcome[i + 1], votes[i] >= votes[i + 1]))
        box = method.splitting.box(outcome) if outcome and method.splitting else None
        total, descending = 1 if scaled else None, ordered and outcome is None
        self.election = Election(encoding, votes, house, total=total, descending=descending, box=box)
        if ordered and outcome:
            self.election.in_order = tuple((i, i + 1) for i in range(states - 1) if outcome[i] == outcome[i + 1])
        for share, (low, high) in zip(self.election.shares, box or (), strict=False):
            encoding.assume(share >= low, share <= high)
        self.seats = self.election.seats() if outcome is None else tuple(map(term, outcome))

    def _votes(self, states: int, most: int | None = None) -> list[Term]:
        if self._whole:
            return whole_votes(self.encoding, states, self._setting.total)
        return [self.encoding.positive(most) for _ in range(states)]

    def _other_votes(self) -> Election:
        if self._method.homogeneous:  # A property may then scale these votes, so they need not be whole.
            self.encoding.approximate |= self._whole
            return super()._other_votes()
        self._other = Election(self.encoding, self._votes(len(self.seats)), self.election.house)
        return self._other

    def assume_outcome(self, *, roughly: bool = False) -> None:
        if roughly and self._outcome and (splitting := self._method.splitting):
            self.encoding.assume(splitting.roughly(self.election, self._outcome))
        else:
            self.encoding.assume(self._admits(self._method, self.election, self.seats))

    def _scaled_down(self) -> list[tuple[Formula, Election, list[Term]]]:
        house = self.election.size
        if self._outcome is not None:
            smaller: list[tuple[Formula, Election, list[Term]]] = []
            for scale in scalings(self._outcome, self._setting.lambdas):
                self.encoding.tick()
                smaller.append(
                    (TRUE, self.election.at(int(house * scale)), [term(int(k * scale)) for k in self._outcome])
                )
            return smaller
        scale = Fraction(self._detail[0], house)
        units = [self.encoding.integer(0, house // scale.denominator) for _ in self.seats]
        whole = And(seat == unit * scale.denominator for seat, unit in zip(self.seats, units, strict=True))
        return [(whole, self.election.at(self._detail[0]), [unit * scale.numerator for unit in units])]

    def _rescaled(self) -> Election:
        votes = [vote * Fraction(*self._detail) for vote in self.election.votes]
        if self._whole:
            self.encoding.narrowed = "on whole votes, the factors 2 and 1/2 do not stand for all factors"
            self.encoding.assume(*(self.encoding.floor(vote) == vote for vote in votes))
        return Election(
            self.encoding,
            votes,
            self.election.house,
            descending=self.election.descending,
            box=self.election.box,
        )
