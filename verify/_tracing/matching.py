"""Proving that traced code gives a method's outcomes at one size, or finding votes on which it does not."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import Generic, TypeVar

from seatproof.methods._base import Election, ProvableMethod, is_outcome, whole_votes
from seatproof.methods._basics import Exact, InputError, Votes, WholeRange, WholeRangeLike, in_lowest_terms
from seatproof.methods._terms import And, Formula, Iff, Or, Sum, Unsupported, Use, WholeVotes, equal

from .._search import ask, roundings
from .regions import RegionEncoder, Trace

T = TypeVar("T")

_MOST_MODELS = 6


@dataclass(frozen=True)
class Match(Generic[T]):
    counterexample: T | None = None
    """What the judge made of votes on which the two differ."""
    reason: str = ""
    """Why it is open. With neither, it is proved."""
    limit: int | None = None
    uses: frozenset[Use] = frozenset()
    """The sizes of election at which the proof rests on the constraints of a user's method."""


@dataclass(frozen=True)
class Matcher(Generic[T]):
    method: ProvableMethod
    judge: Callable[[Votes], T | None]
    """Replays whole votes."""
    both_ways: bool = False
    """The code must give every outcome, and not just one."""
    tie_free: bool = False
    max_votes: int | None = None
    max_total: int | None = None
    deadline: float | None = None

    def _differ(self, election: Election, trace: Trace, inside: Callable[..., Formula]) -> Formula:
        method, seats = self.method, election.seats()
        admitted, applies = election.encoding.named(is_outcome(method, election, seats)), method.applies(election)
        given = {ending: Or(equal(seats, row) for row in ending or ()) for ending in trace.regions}
        if self.both_ways:
            return Or(
                inside(one) & (ending is None or ~Iff(admitted, given[ending])) for ending, one in trace.regions.items()
            )
        wrong = Or(inside(one) & (ending is None or given[ending] & ~admitted) for ending, one in trace.regions.items())
        return And(applies, wrong, self._untied(election) if self.tie_free else True)

    def _untied(self, election: Election) -> Formula:
        """An outcome without a neighbour a seat away. Any rarer tie is left to the judge."""
        seats, states = election.seats(), range(len(election))
        moved = (
            [k + (place == i) - (place == j) for place, k in enumerate(seats)] for i in states for j in states if i != j
        )
        return And(
            is_outcome(self.method, election, seats), (~is_outcome(self.method, election, near) for near in moved)
        )

    def _candidates(self, votes: list[Exact], trace: Trace, whole: bool) -> Iterator[Votes]:
        if whole:
            yield tuple(votes)
        if self.method.homogeneous and not trace.affine:
            yield from (rows[0] for rows in roundings([tuple(votes)]))
            smallest = in_lowest_terms(votes)
            yield from (tuple(vote * k for vote in smallest) for k in range(2, 200 if trace.ambiguous else 0))

    def __call__(self, trace: Trace, states: int, house: int) -> Match[T]:
        for votes in trace.suspects:
            if (found := self.judge(votes)) is not None:
                return Match(found)
        if trace.obstacle:
            return Match(reason=trace.obstacle)
        try:
            return self._solve(trace, states, house)
        except Unsupported as error:
            return Match(reason=str(error))

    def _solve(self, trace: Trace, states: int, house: int) -> Match[T]:
        scaled = self.method.homogeneous and not trace.affine
        bounded = self.max_votes is not None or self.max_total is not None
        # Hulls, then paths; then whole votes within the bounds.
        for level, whole in dict.fromkeys([(0, not scaled), (1, not scaled), (1, not scaled or bounded)]):
            encoding = WholeVotes(self.deadline)
            if whole:
                votes = whole_votes(encoding, states, WholeRange(1, self.max_total))
                encoding.assume(*(self.max_votes is None or vote <= self.max_votes for vote in votes))
            else:
                encoding.assume(Sum(votes := [encoding.positive(1) for _ in range(states)]) == 1)
            election, forms = (
                Election(encoding, votes, house, total=None if whole else 1),
                RegionEncoder(encoding, votes, trace.floors),
            )
            encoding.assume(self._differ(election, trace, lambda one: forms.region(one, level)))  # noqa: B023
            if trace.limit is not None:
                encoding.holds_up_to(trace.limit)
            for _ in range(_MOST_MODELS if level and trace.ambiguous else 1):
                answer = ask(encoding.script(), votes, deadline=self.deadline, limited=True)
                if answer.status != "sat":
                    break
                values = list(map(answer.value, votes))
                if found := next(filter(None, map(self.judge, self._candidates(values, trace, whole))), None):
                    return Match(found)
                encoding.narrowed = "another model was asked for"
                encoding.assume(~equal(votes, values))
            if answer.status == "unsat" and not encoding.narrowed:
                return Match(limit=encoding.limit, uses=frozenset(encoding.uses))
        if answer.status == "unknown":
            return Match(reason="the solver gave up")
        if not trace.ambiguous:
            return Match(reason="the solver's models did not replay")
        for region in trace.regions.values():
            if found := next(filter(None, map(self.judge, region.points)), None):
                return Match(found)
        return Match(reason=trace.doubt)


def bounded_sizes(states: WholeRangeLike, house: WholeRangeLike) -> list[tuple[int, int]]:
    counts, houses = WholeRange.parse(states, "The number of states"), WholeRange.parse(house, "The house")
    if counts.high is None or houses.high is None or len(counts.up_to(0)) * len(houses.up_to(0)) > 10_000:
        raise InputError(
            "--prove goes size by size, so it needs --states and --house with an end, such as 2..3 and ..12."
        )
    return list(product(counts.up_to(0), houses.up_to(0)))
