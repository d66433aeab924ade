"""Moving votes from one state to another, and asking the solver where the outcome changes.

The total, the house and the seats are fixed, so a query has one unknown and is as quick at 10^20 votes as at ten.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from seatproof.methods._base import Election, PairwiseMethod, ProvableMethod, Seats, is_outcome
from seatproof.methods._basics import Exact
from seatproof.methods._terms import And, Encoding, Formula, Sketch, Term, Unsupported, term

from .._search import ask
from .domain import Case

_MOST_NAMES = 4000
_REACH = 2
"""How far a line goes to either side, in seats' worth of votes."""


class GaveUp(Exception):
    """The query is too large to state, or the solver used up its steps."""


class _Query(Sketch):
    """Cut off by its size and not by the clock, so that every run finds the same inputs."""

    def _name(self, stem: str) -> str:
        if self._count > _MOST_NAMES:
            raise Unsupported("the query is too large")
        return super()._name(stem)


@dataclass(frozen=True)
class Line:
    """The elections that differ from `start` by votes that `giver` hands to `taker`. A point is the taker's votes."""

    method: ProvableMethod
    start: Case
    taker: int
    giver: int

    @property
    def pooled(self) -> int:
        return self.start.votes[self.taker] + self.start.votes[self.giver]

    def at(self, point: int, scale: int = 1) -> Case:
        """The election at point / scale, with all votes multiplied by the scale."""
        votes = [vote * scale for vote in self.start.votes]
        votes[self.taker], votes[self.giver] = point, self.pooled * scale - point
        return Case(tuple(votes), self.start.house)

    def edge(self, seats: Seats) -> int | None:
        """A whole point at which the constraints admit these seats, and one vote further on do not."""
        query = _Query()
        low, high = self._ends()
        point = query.integer(low, high - 1)
        query.assume(self._admits(query, point, seats), ~self._admits(query, point + 1, seats))
        found = _value(query, point)
        return None if found is None else int(found)

    def tie(self, seats: Seats, others: Seats) -> Exact | None:
        """A point, perhaps between two whole ones, at which the constraints admit both apportionments."""
        query = _Query()
        point = query.real(*self._ends())
        query.assume(self._admits(query, point, seats), self._admits(query, point, others))
        return _value(query, point)

    def _ends(self) -> tuple[int, int]:
        reach = _REACH * sum(self.start.votes) // self.start.house + 1
        here = self.start.votes[self.taker]
        return max(1, here - reach), min(self.pooled - 1, here + reach)

    def _admits(self, query: Encoding, point: Term, seats: Seats) -> Formula:
        votes, total = list(map(term, self.start.votes)), sum(self.start.votes)
        votes[self.taker], votes[self.giver] = point, self.pooled - point
        ends = zip(*(self.at(end).votes for end in self._ends()), strict=True)
        box = tuple((Fraction(min(pair), total), Fraction(max(pair), total)) for pair in ends)
        election = Election(query, votes, self.start.house, total=total, box=box)
        try:
            return self._conditions(election, list(map(term, seats)))
        except Unsupported:
            raise GaveUp from None

    def _conditions(self, election: Election, seats: list[Term]) -> Formula:
        method, moving = self.method, (self.taker, self.giver)
        if not isinstance(method, PairwiseMethod) or type(method).admits is not PairwiseMethod.admits:
            return is_outcome(method, election, seats)
        # Nothing changes between two states that both keep their votes, and with 50 states that is most of the work.
        pairs = dict.fromkeys(pair for i in moving for j in range(len(seats)) if i != j for pair in ((i, j), (j, i)))
        return And(
            (method.state_ok(election, seats, i) for i in moving),
            (method.pair_ok(election, seats, i, j) for i, j in pairs),
        )


def _value(query: Encoding, point: Term) -> Exact | None:
    answer = ask(query.script(), [point], limited=True)
    if answer.status == "unknown":
        raise GaveUp
    return answer.value(point) if answer.status == "sat" else None
