"""Capped divisor methods: every quota is rounded up or down, and the strongest claims decide which."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from .._base import Election, Lemma, Outcomes, ProvableMethod, ProvablePairwise
from .._basics import Exact, Interval
from .._divisor import DivisorMethod, Signposts
from .._terms import Encoding, Formula, Implies, Term


@dataclass(frozen=True, repr=False)
class CappedMethod(ProvablePairwise):
    name: str
    signposts: Signposts

    homogeneous = anonymous = keeps_quota = True
    any_house = "linear"

    def __post_init__(self) -> None:
        object.__setattr__(self, "parameter", self.signposts.shifts)

    @property
    def _divisor(self) -> DivisorMethod:
        return DivisorMethod(self.name, self.signposts)

    def outcomes(self, votes: Sequence[Exact], house: int) -> Outcomes:
        total = sum(votes)
        limits = tuple((vote * house // total, -(-vote * house // total)) for vote in votes)
        return self._divisor.within(limits).outcomes(votes, house)

    def state_ok(self, election: Election, seats: Sequence[Term], i: int) -> Formula:
        return in_quota(seats[i], election.quotas[i])

    def pair_ok(self, election: Election, seats: Sequence[Term], i: int, j: int) -> Formula:
        """No state below its quota has a stronger next claim than the last claim of a state above it."""
        votes, quotas = election.votes, election.quotas
        in_turn = self.signposts.claim_at_least(election.encoding, votes[i], seats[i] - 1, votes[j], seats[j])
        return Implies((seats[i] > quotas[i]) & (seats[j] < quotas[j]), in_turn)

    @property
    def forms(self) -> tuple[str, ...]:
        return "linear", "polynomial"

    def scaled(self, encoding: Encoding, seats: Sequence[Term], smaller: Sequence[Term]) -> Formula:
        return self.signposts.scaled(encoding, seats, smaller)

    def lemmas(self, lambdas: Interval | None) -> list[Lemma]:
        return self._divisor.lemmas(lambdas)

    def at(self, value: Exact) -> ProvableMethod:
        return CappedMethod(f"capped:stationary:{value}", Signposts.stationary(value))


def in_quota(seats: Term, quota: Term) -> Formula:
    return (seats < quota + 1) & (seats > quota - 1)
