"""Proving that traced code gives a method's outcomes, or finding an election in which it does not."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import permutations, product, starmap
from typing import Generic, TypeVar

from seatproof.methods._base import Election, ProvableMethod, is_outcome, whole_votes
from seatproof.methods._basics import Exact, InputError, Votes, WholeRange, WholeRangeLike, in_lowest_terms
from seatproof.methods._divisor import DivisorMethod
from seatproof.methods._terms import (
    And,
    Encoding,
    Formula,
    Iff,
    Or,
    Sum,
    Term,
    Unsupported,
    Use,
    WholeVotes,
    equal,
    term,
)
from seatproof.specs._base import Setting
from seatproof.specs._properties import RETURNS_SEATS
from seatproof.specs._scenes import LinearScene

from .._sampling import inexact_sums
from .._search import ask, roundings
from .regions import RegionEncoder, Trace

T = TypeVar("T")

_MOST_MODELS = 6
"""Where rounding decides, a model of the solver's may not fail on the real code. So many are tried."""


@dataclass(frozen=True)
class Match(Generic[T]):
    """The verdict at one size: a counterexample, a reason why it is open, or with neither a proof."""

    counterexample: T | None = None
    """What the judge made of votes on which the two differ."""
    reason: str = ""
    limit: int | None = None
    """A proof holds for totals of votes up to this."""
    uses: frozenset[Use] = frozenset()
    """The sizes of election at which the proof rests on the constraints of a user's method."""


@dataclass(frozen=True)
class Matcher(Generic[T]):
    """It asks the solver for votes on which a trace and the constraints of a method differ."""

    method: ProvableMethod
    judge: Callable[[Votes, int], T | None]
    """This runs the real code on whole votes and a house, and gives None if it does not fail there."""
    both_ways: bool = False
    """The code must give every outcome, and not just one."""
    tie_free: bool = False
    """Votes on which the method has a tie do not count."""
    max_votes: int | None = None
    max_total: int | None = None
    deadline: float | None = None

    def _differ(self, election: Election, trace: Trace, level: int) -> Formula:
        """That the votes lie in a region where the code fails, or where its result is not the method's."""
        encoder = RegionEncoder.of(election, trace)
        if isinstance(self.method, DivisorMethod) and not (self.both_ways or self.tie_free or trace.any_house):
            return self._is_rejected(election, trace, encoder, level)
        method, seats = self.method, election.seats()
        admitted, applies = election.encoding.named(is_outcome(method, election, seats)), method.applies(election)
        cases = []
        for result, region in trace.regions.items():
            returned = Or(equal(seats, row) for row in encoder.outcomes(result))
            wrong = ~Iff(admitted, returned) if self.both_ways else returned & ~admitted
            cases.append(encoder.region(region, level) & (encoder.fails(result) | wrong))
        return Or(cases) if self.both_ways else And(applies, Or(cases), not self.tie_free or self._untied(election))

    def _is_rejected(self, election: Election, trace: Trace, encoder: RegionEncoder, level: int) -> Formula:
        """The same, with the seats of each region as constants. A divisor method then needs no table of signposts."""
        cases = []
        for result, region in trace.regions.items():
            rejected = (~is_outcome(self.method, election, list(map(term, row))) for row in encoder.outcomes(result))
            cases.append(encoder.region(region, level) & Or(encoder.fails(result), rejected))
        return Or(cases)

    def _untied(self, election: Election) -> Formula:
        """That some outcome has no other that is one seat away. Any rarer tie is left to the judge."""
        seats = election.seats()
        conditions = [is_outcome(self.method, election, seats)]
        for gainer, loser in permutations(range(len(election)), 2):
            moved = [k + {gainer: 1, loser: -1}.get(state, 0) for state, k in enumerate(seats)]
            conditions.append(~is_outcome(self.method, election, moved))
        return And(conditions)

    def _is_scale_free(self, trace: Trace) -> bool:
        """Whether only the proportions of the votes matter, both to the method and to the code."""
        return self.method.homogeneous and not trace.affine

    def _candidates(self, votes: list[Exact], trace: Trace, whole: bool) -> Iterator[Votes]:
        """Whole votes to replay for a model of the solver's. Floats may round differently on each multiple."""
        if whole:
            yield tuple(votes)
        if self._is_scale_free(trace):
            yield from (rows[0] for rows in roundings([tuple(votes)]))
            if trace.ambiguous:
                yield from (tuple(vote * factor for vote in in_lowest_terms(votes)) for factor in range(2, 200))

    def _refuted(self, candidates: Iterable[tuple[Votes, int]]) -> Match[T] | None:
        """The first failure of the real code among these elections."""
        return next((Match(failure) for failure in starmap(self.judge, candidates) if failure is not None), None)

    def __call__(self, trace: Trace, states: int, house: int | WholeRange) -> Match[T]:
        """A range of houses goes with a trace for every house."""
        if refuted := self._refuted(trace.suspects):
            return refuted
        if trace.obstacle:
            return Match(reason=trace.obstacle)
        try:
            if isinstance(house, WholeRange):
                return self._solve_for_all(trace, states, house)
            return self._solve(trace, states, house)
        except Unsupported as error:
            return Match(reason=str(error))

    def _solve_for_all(self, trace: Trace, states: int, houses: WholeRange) -> Match[T]:
        """Ask about all these houses at once: first on the hulls of the regions, and then on their paths."""
        for level in (0, 1):
            encoding = Encoding(deadline=self.deadline)
            election = LinearScene(encoding, self.method, RETURNS_SEATS, Setting(), states, complete=True).election
            house = election.house
            encoding.assume(house >= houses.low, houses.high is None or house <= houses.high)
            encoding.assume(self._differ(election, trace, level))
            answer = ask(encoding.script(), [house, *election.quotas], deadline=self.deadline, limited=True)
            if answer.status == "unsat":
                return Match(limit=trace.limit)
            if answer.status == "sat":
                candidates = self._candidates(list(map(answer.value, election.quotas)), trace, whole=False)
                if refuted := self._refuted((votes, int(answer.value(house))) for votes in candidates):
                    return refuted
        return Match(reason=trace.doubt if trace.ambiguous else "the solver could neither prove nor refute it")

    def _query(self, trace: Trace, states: int, house: int, level: int, whole: bool) -> tuple[WholeVotes, list[Term]]:
        """The query for a difference, and its votes. They are whole and within the bounds, or else shares of 1."""
        encoding = WholeVotes(self.deadline)
        if whole:
            votes = whole_votes(encoding, states, WholeRange(1, self.max_total))
            encoding.assume(*(self.max_votes is None or vote <= self.max_votes for vote in votes))
        else:
            encoding.assume(Sum(votes := [encoding.positive(1) for _ in range(states)]) == 1)
        election = Election(encoding, votes, house, total=None if whole else 1)
        encoding.assume(self._differ(election, trace, level))
        if trace.limit is not None:
            encoding.holds_up_to(trace.limit)
        return encoding, votes

    def _solve(self, trace: Trace, states: int, house: int) -> Match[T]:
        """Ask ever more exact queries, until one has no model or a model fails on the real code."""
        needs_whole = not self._is_scale_free(trace)
        bounded = self.max_votes is not None or self.max_total is not None
        # First come the hulls, then the paths, and then the paths on whole votes within the bounds.
        for level, whole in dict.fromkeys([(0, needs_whole), (1, needs_whole), (1, needs_whole or bounded)]):
            encoding, votes = self._query(trace, states, house, level, whole)
            for _ in range(_MOST_MODELS if level and trace.ambiguous else 1):
                answer = ask(encoding.script(), votes, deadline=self.deadline, limited=True)
                if answer.status != "sat":
                    break
                values = list(map(answer.value, votes))
                if refuted := self._refuted((guess, house) for guess in self._candidates(values, trace, whole)):
                    return refuted
                encoding.narrowed = "another model was asked for"  # From here on, `unsat` proves nothing.
                encoding.assume(~equal(votes, values))
            if answer.status == "unsat" and not encoding.narrowed:
                return Match(limit=encoding.limit, uses=frozenset(encoding.uses))
        if answer.status == "unknown":
            return Match(reason="the solver gave up")
        if not trace.ambiguous:
            return Match(reason="the solver's models did not replay")
        points = (point for region in trace.regions.values() for point in region.points)
        aimed = ((votes, house) for votes in inexact_sums(states, house))
        return self._refuted([*points, *aimed]) or Match(reason=trace.doubt)


def bounded_sizes(states: WholeRangeLike, house: WholeRangeLike) -> list[tuple[int, int]]:
    """Every pair (states, house) in these ranges, which must have ends."""
    counts, houses = WholeRange.parse(states, "The number of states"), WholeRange.parse(house, "The house")
    if counts.high is None or houses.high is None or len(counts.up_to(0)) * len(houses.up_to(0)) > 10_000:
        raise InputError(
            "--prove goes size by size, so it needs --states and --house with an end, such as 2..3 and ..12."
        )
    return list(product(counts.up_to(0), houses.up_to(0)))
