"""The inputs that a function claims to handle, and the right answers to them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from seatproof.methods._base import Outcomes, ProvableMethod, solve
from seatproof.methods._basics import (
    Exact,
    InputError,
    LimitError,
    RulesError,
    WholeRange,
    WholeRangeLike,
    quoted,
    whole,
)
from seatproof.methods._divisor import DivisorMethod
from seatproof.methods._quota_based import QuotaMethod
from seatproof.methods._rules import RuledMethod

from .._sampling import MOST_TOTAL, Bounds, Sample

_USUAL_STATES = 12
_OPEN_STATES = 60
_MOST_STATES = 1000


@dataclass(frozen=True)
class Domain:
    """The method that gives the right answers, and the bounds that every input keeps to."""

    method: ProvableMethod
    states: WholeRange
    house: WholeRange
    max_votes: int
    max_total: int
    zero_votes: bool
    house_at_least_states: bool
    ties: bool
    """Elections with several outcomes are inputs too."""
    max_product: int | None = None
    """The largest total × house."""

    @classmethod
    def read(
        cls,
        method: ProvableMethod,
        *,
        states: WholeRangeLike | None = None,
        house: WholeRangeLike | None = None,
        max_votes: int | str | None = None,
        max_total: int | str | None = None,
        zero_votes: bool = False,
        house_at_least_states: bool = False,
        ties: str = "include",
    ) -> Domain:
        if method.parameter is not None:
            raise InputError(f"{method.name} is a range of methods. A function is tested against one value.")
        if str(ties).lower() not in ("include", "exclude"):
            raise InputError(f"Ties are 'include' or 'exclude', not {quoted(ties)}.")
        usual_house, open_house = _largest_houses(method.plain)
        counts = _closed(states, "The number of states", _USUAL_STATES, _OPEN_STATES)
        if counts.up_to(0)[-1] > _MOST_STATES:
            raise LimitError(f"A function is tested on at most {_MOST_STATES:,} states. Lower --states.")
        each = None if max_votes is None else whole(max_votes, "The maximum of votes", 1)
        total = max(MOST_TOTAL, each or 0) if max_total is None else whole(max_total, "The maximum total", 1)
        houses = _closed(house, "The house", usual_house, open_house)
        each = min(each or total, total)
        made = cls(method, counts, houses, each, total, zero_votes, house_at_least_states, ties.lower() == "include")
        if not made.bounds.houses:
            if counts.low == counts.high:
                method.check_states(counts.low)
            raise InputError(
                f"No election with {counts} states and a house of {houses} fits the method and the other bounds. "
                "Widen one of them."
            )
        # A priority order fixes the number of states, and the scope must not name others.
        allowed = [count for count in counts.up_to(0) if made._allows(count)]
        return replace(made, states=WholeRange(allowed[0], allowed[-1]))

    def _allows(self, count: int) -> bool:
        try:
            self.method.check_states(count)
        except InputError:
            return False
        return True

    def _houses(self, count: int) -> range:
        """The houses worth trying for this many states."""
        low, high = max(self.house.low, count if self.house_at_least_states else 0), self.house.up_to(0)[-1]
        if isinstance(self.method, RuledMethod) and isinstance(self.method.least, int):
            # The minimum is owed only to those that take part, which can be a single state.
            low = max(low, self.method.least * (1 if self.method.threshold or self.zero_votes else count))
            if isinstance(self.method.most, int):
                high = min(high, count * self.method.most)
        return range(low, high + 1)

    @cached_property
    def bounds(self) -> Bounds:
        """It has only the numbers of states that leave room for an election."""
        roomy = (count for count in self.states.up_to(0) if self.zero_votes or count <= self.max_total)
        houses = {count: self._houses(count) for count in roomy if self._allows(count) and self._houses(count)}
        return Bounds(
            houses, self.max_total, max_votes=self.max_votes, zero_votes=self.zero_votes, max_product=self.max_product
        )

    def solved(self, votes: Sequence[Exact], house: int) -> Outcomes | None:
        """The outcomes, or None where the rules allow none or the exact method is past its limit of work."""
        try:
            return solve(self.method, votes, house)
        except (RulesError, LimitError):
            return None

    def answers(self, sample: Sample) -> Outcomes | None:
        """The right answers, or None if the function must not be given this input. Every call passes this gate."""
        outcomes = self.solved(*sample) if sample in self.bounds else None
        return outcomes if outcomes is not None and (self.ties or outcomes.unique) else None


def _closed(given: WholeRangeLike | None, what: str, usual: int, horizon: int) -> WholeRange:
    """A range with an end: `usual` where none was given, and about `horizon` where it has no end."""
    if given is None:
        return WholeRange(1, usual)
    read = WholeRange.parse(given, what)
    return WholeRange(read.low, read.up_to(max(horizon, 2 * read.low))[-1])


def _largest_houses(method: ProvableMethod) -> tuple[int, int]:
    """The end of the default range, and that of a range without an end."""
    if isinstance(method, QuotaMethod):
        return 10**9, 10**12
    # Correct code for the others often goes seat by seat, and must not be taken for a hang.
    return (1000, 10**12) if isinstance(method, DivisorMethod) else (100, 1000)
