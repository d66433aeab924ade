"""What a divisor method implies about quotas, in linear terms. It settles upper quota for Hill's and Dean's.

A state with k seats has the *last* signpost f(k − 1) and the *next* signpost f(k). If one state's quota is short of its
last signpost while another's is past its next, the second has the stronger claim, so that is no outcome.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations

from .._base import Argument, Election, Lemma, Outcomes, ProvableMethod
from .._basics import Exact
from .._terms import And, Encoding, Formula, Term, Unsupported
from .signposts import Signposts


@dataclass(frozen=True, repr=False)
class _QuotaConsequences(ProvableMethod):
    """Only what the outcomes imply: no state's quota is below its last signpost while another's is past its next."""

    name: str
    signposts: Signposts

    homogeneous = anonymous = summarised = True
    any_house = "linear"

    def outcomes(self, votes: Sequence[Exact], house: int) -> Outcomes:
        raise Unsupported("it exists only as constraints")

    def locally(self, election: Election, seats: Sequence[Term]) -> Formula:
        offset, encoding = self.signposts.offset, election.encoding
        past_last = [quota - (k - 1 + offset(encoding)) for quota, k in zip(election.quotas, seats, strict=True)]
        past_next = [quota - (k + offset(encoding)) for quota, k in zip(election.quotas, seats, strict=True)]
        pairs = permutations(range(len(seats)), 2)
        return And(~((seats[i] > 0) & _out_of_turn(past_last[i], past_next[j])) for i, j in pairs)


def _out_of_turn(past_last: Term, past_next: Term) -> Formula:
    """One quota is at most its last signpost and another at least its next, and they are not both exactly there."""
    return And(past_last <= 0, past_next >= 0, past_last < past_next)


def _in_turn_after_all(encoding: Encoding) -> None:
    """The negation of a lemma: two states are out of turn, and yet the first has a claim that is no weaker."""
    quota, other, last, following = encoding.positive(), encoding.positive(), encoding.real(0), encoding.real(0)
    encoding.assume(_out_of_turn(quota - last, other - following), quota * following >= other * last)


def by_offsets(name: str, signposts: Signposts) -> Argument:
    """The argument that carries a quota property over from these consequences to the divisor method."""
    lemmas = [
        Lemma(f"f(k) − k lies in {signposts.offsets}", signposts.leave_offsets),
        Lemma("a quota short of its signpost has a weaker claim than one past it", _in_turn_after_all),
    ]
    return Argument("the signposts' distance from whole numbers", "", lemmas, _QuotaConsequences(name, signposts))
