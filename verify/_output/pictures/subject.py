"""What the pictures of a check or an audit are about: a method, a property, a house and some votes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from seatproof.methods._base import ProvableMethod
from seatproof.methods._basics import Exact, Interval, LimitError, Votes
from seatproof.specs._base import ALL_LAMBDAS, Apportioner, ProvableProperty, Violation, first_violation, trials

_EXAMPLE_HOUSE = 6
"""Where nothing fails, and so no house stands out: small enough to label, and with factors for λ."""
EXAMPLE_VOTES = (500, 300, 200)


@dataclass(frozen=True)
class PictureSubject:
    method: ProvableMethod
    prop: ProvableProperty | None
    """None where an audit singles out no property."""
    house: int
    names: tuple[str, ...]
    votes: Votes
    role: str
    """What the votes are, for a legend. Empty where they are only an example."""
    other_votes: Votes | None = None
    lambdas: Interval = ALL_LAMBDAS
    tie_free: bool = False
    houses: range | None = None
    """Those that were audited, if any, and what failed at which of them."""
    failures: tuple[tuple[int, Violation], ...] = ()

    def violation(self, votes: Sequence[Exact], house: int, apportioner: Apportioner | None = None) -> Violation | None:
        """The property's first violation for these votes, by the same code that replays a counterexample."""
        if self.prop is None:
            return None
        judge = apportioner or Apportioner(self.method, self.tie_free)
        try:
            every = trials(self.prop, judge, tuple(votes), house, self.lambdas, self.other_votes)
            return first_violation(self.prop, every)
        except LimitError:
            return None


def example_house(low: int, high: int | None) -> int:
    return max(low, min(_EXAMPLE_HOUSE, high or _EXAMPLE_HOUSE))
