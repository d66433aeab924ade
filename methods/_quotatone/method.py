"""Quotatone methods: seat by seat, the strongest claim among the states that keep quota possible.

With the shares p, and the seats h given out for a house H, the next seat goes to a state in L ∩ U with the largest
claim pᵢ / f(hᵢ). The states in L ∩ U are *eligible*.

- U holds the states with hᵢ < (H + 1)·pᵢ, which another seat does not take past their upper quota.
- A state is *due* by the house H + α if its lower quota there is above hᵢ. The seats that the due states lack add up
  to g(α), and that house is *tight* if g(α) ≥ α.
- L holds the states that are due by the first tight house, or all states if no house is tight.

A tie lets the seats go out along several *paths*. The end of each is an outcome.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial

from .._base import Argument, Election, Lemma, Outcomes, ProvableMethod, seat_by_seat
from .._basics import Exact, Interval, in_lowest_terms
from .._divisor import Signposts
from .._terms import And, Formula, Or, Term, equal
from .approximation import looks_like_outcome
from .capped import in_quota
from .definition import takers
from .induction import equal_to_capped
from .lattice import lattice_of
from .splitting import ByQuota
from .steps import QUOTA_LEMMAS, step_by_step
from .walk import Walk


@lru_cache(maxsize=8)
def _walk(signposts: Signposts, votes: tuple[int, ...]) -> Walk:
    """An audit asks for one house after another, so a walk is kept and continued."""
    return Walk(signposts, votes)


@dataclass(frozen=True, repr=False)
class QuotatoneMethod(ProvableMethod):
    """The quotatone method that takes its claims from these signposts."""

    name: str
    signposts: Signposts
    _approximate: bool = False

    homogeneous = anonymous = keeps_quota = True
    any_house = "linear"
    costly = summarised = True

    def __post_init__(self) -> None:
        self._derive(parameter=self.signposts.shifts, splitting=ByQuota(self.signposts))

    def outcomes(self, votes: Sequence[Exact], house: int) -> Outcomes:
        return _walk(self.signposts, tuple(in_lowest_terms(votes))).outcomes(house)

    def by_definition(self, votes: Sequence[Exact], house: int) -> Outcomes:
        """The same without shortcuts, so that it can be traced."""
        return seat_by_seat((0,) * len(votes), house, partial(takers, self.signposts, votes))

    def admits(self, election: Election, seats: Sequence[Term]) -> Formula:
        if self._approximate:
            return looks_like_outcome(self.signposts, election, seats)
        lattice = lattice_of(self.signposts, election)
        if all(seat.value is not None for seat in seats):
            return lattice.reached(tuple(int(seat.constant) for seat in seats))
        return Or(lattice.reached(node) & equal(seats, node) for node in lattice.nodes(election.size))

    def locally(self, election: Election, seats: Sequence[Term]) -> Formula:
        """Every state keeps quota, which `QUOTA_LEMMAS` establish."""
        return And(in_quota(seat, quota) for seat, quota in zip(seats, election.quotas, strict=True))

    def lemmas(self, lambdas: Interval | None) -> list[Lemma]:
        return list(QUOTA_LEMMAS)

    def arguments(self, prop: str, states: int | None) -> Iterator[Argument]:
        yield from step_by_step(self.signposts, prop)
        if states is not None:
            yield from equal_to_capped(self.signposts, states)

    def approximation(self) -> ProvableMethod:
        return replace(self, _approximate=True)

    def at(self, value: Exact) -> ProvableMethod:
        return QuotatoneMethod(f"quotatone:stationary:{value}", Signposts.stationary(value))
