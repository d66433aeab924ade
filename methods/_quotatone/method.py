"""Quotatone methods: seat by seat, the strongest claim among the states that keep quota possible."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial

from .._base import Election, Lemma, Outcomes, ProvableMethod, seat_by_seat
from .._basics import Exact, Interval, in_lowest_terms
from .._divisor import Signposts
from .._terms import And, Encoding, Formula, Not, Or, Term
from .definition import takers
from .lattice import Lattice
from .lookalike import looks_like_outcome
from .splitting import ByQuota
from .walk import Walk


@lru_cache(maxsize=8)
def _walk(signposts: Signposts, votes: tuple[int, ...]) -> Walk:
    """An audit asks for one house after another, so a walk is kept and continued."""
    return Walk(signposts, votes)


@dataclass(frozen=True, repr=False)
class QuotatoneMethod(ProvableMethod):
    name: str
    signposts: Signposts
    _imitation: bool = False

    homogeneous = True
    anonymous = True
    keeps_quota = True
    any_house = "linear"
    costly = summarised = True
    splitting = ByQuota()

    def __post_init__(self) -> None:
        object.__setattr__(self, "parameter", self.signposts.shifts)

    def outcomes(self, votes: Sequence[Exact], house: int) -> Outcomes:
        return _walk(self.signposts, tuple(in_lowest_terms(votes))).outcomes(house)

    def by_definition(self, votes: Sequence[Exact], house: int) -> Outcomes:
        """The same without shortcuts, so that it can be traced."""
        return seat_by_seat((0,) * len(votes), house, partial(takers, self.signposts, votes))

    def admits(self, election: Election, seats: Sequence[Term]) -> Formula:
        if self._imitation:
            return looks_like_outcome(self.signposts, election, seats)
        house = election.size
        key = (self.signposts, election.box, *(vote.text() for vote in election.votes))
        lattice = election.encoding.once(key, lambda: Lattice(self.signposts, election))
        return Or(
            And(reached, (seat == k for seat, k in zip(seats, node, strict=True)))
            for node, reached in lattice.layer(house).items()
            if all(seat.value in (None, k) for seat, k in zip(seats, node, strict=True))
        )

    def locally(self, election: Election, seats: Sequence[Term]) -> Formula:
        return And(_in_quota(seat, quota) for seat, quota in zip(seats, election.quotas, strict=True))

    def lemmas(self, lambdas: Interval | None) -> list[Lemma]:
        return [("a step to an eligible state keeps quota", _a_step_breaks_quota)]

    def lookalike(self) -> ProvableMethod:
        return replace(self, _imitation=True)

    def at(self, value: Exact) -> ProvableMethod:
        return QuotatoneMethod(f"quotatone:stationary:{value}", Signposts.stationary(value))


def _in_quota(seats: Term, quota: Term) -> Formula:
    return (seats < quota + 1) & (seats > quota - 1)


def _a_step_breaks_quota(encoding: Encoding) -> None:
    """One state, before and after a step, under the two conditions that `Lattice` puts on every step."""
    seats, gain = encoding.integer(0), encoding.integer(0, 1)
    before = encoding.real(0)
    after = before + encoding.positive(1)
    encoding.assume(_in_quota(seats, before), (gain == 0) | (after > seats), Not(after >= seats + gain + 1))
    encoding.assume(Not(_in_quota(seats + gain, after)))
