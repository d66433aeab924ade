"""Capped divisor methods: every quota is rounded up or down, and the strongest claims decide which."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from .._base import Election, Outcomes, ProvableMethod
from .._basics import Exact
from .._divisor import DivisorMethod, SignpostMethod, Signposts
from .._terms import Formula, Implies, Term


@dataclass(frozen=True, repr=False)
class CappedMethod(SignpostMethod):
    """The divisor method with these signposts, with each state's lower and upper quota as its seat limits."""

    homogeneous = anonymous = keeps_quota = True
    any_house = "linear"

    def outcomes(self, votes: Sequence[Exact], house: int) -> Outcomes:
        total = sum(votes)
        limits = tuple((vote * house // total, -(-vote * house // total)) for vote in votes)
        return DivisorMethod(self.name, self.signposts, limits).outcomes(votes, house)

    def state_ok(self, election: Election, seats: Sequence[Term], i: int) -> Formula:
        return in_quota(seats[i], election.quotas[i])

    def pair_ok(self, election: Election, seats: Sequence[Term], i: int, j: int) -> Formula:
        """No state below its quota has a stronger next claim than the last claim of a state above it."""
        votes, quotas = election.votes, election.quotas
        in_turn = self.signposts.claim_at_least(election.encoding, votes[i], seats[i] - 1, votes[j], seats[j])
        return Implies((seats[i] > quotas[i]) & (seats[j] < quotas[j]), in_turn)

    def at(self, value: Exact) -> ProvableMethod:
        return CappedMethod(f"capped:stationary:{value}", Signposts.stationary(value))


def in_quota(seats: Term, quota: Term) -> Formula:
    """The whole number `seats` is the quota rounded up or down."""
    return (seats < quota + 1) & (seats > quota - 1)
