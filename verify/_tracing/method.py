"""A plain function, or a `Method` without `admits`, as a method whose constraints come from tracing."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations, islice, product
from typing import Any, NamedTuple, TypeAlias

from seatproof.methods._base import (
    Election,
    Method,
    Misbehaved,
    NotScaleFree,
    Outcomes,
    OwnMethod,
    ProvableMethod,
    election_text,
    whole_votes,
)
from seatproof.methods._basics import (
    Exact,
    ExitCalled,
    FaultError,
    RulesError,
    WholeRange,
)
from seatproof.methods._terms import TRUE, And, Encoding, Formula, Implies, Or, Term, Unsupported, Use, equal

from .._functions import Subject
from .._loading import neighbours_in_place, where
from .._sampling import inexact_sums, small_votes
from .._search import ask
from .own_rules import OwnRules, breach_of, can_fill
from .regions import PathResult, RegionEncoder, Trace
from .request import TraceRequest
from .results import fault_in
from .tracer import Tracer

_Zeros: TypeAlias = tuple[int, ...]
"""The places of the states without votes."""


class _ResultsInAnyHouse(NamedTuple):
    """What a function does in an election with an unknown house."""

    outcomes: list[tuple[Formula, Sequence[Term | int]]]
    """When it gives which seats."""
    fails: Formula
    applies: Formula
    """Its rules can be met, so that it gives seats or else fails."""


@dataclass(frozen=True, repr=False, eq=False)
class TracedMethod(ProvableMethod):
    """Its `outcomes` calls the real code, and its `admits` is made of the regions of that code's traces."""

    name: str
    tracer: Tracer
    own: OwnMethod | None = None
    """The `Method`, where it is one. Its exact code runs here, like that of any other."""
    homogeneous: bool = True
    """This is assumed until a trace shows otherwise, which raises NotScaleFree."""
    total: WholeRange | None = None
    """Failures count only for these totals of votes."""
    zero_votes: bool = False

    traced = whole_votes = True
    any_house = "linear"

    def __post_init__(self) -> None:
        object.__setattr__(self, "keeps_quota", bool(self.own and self.own.keeps_quota))
        object.__setattr__(self, "is_function", self.own is None)

    @property
    def assumes_exact(self) -> bool:
        return self.tracer.exact

    @property
    def call_timeout(self) -> float | None:
        return self.tracer.given_seconds or None

    @property
    def is_partial(self) -> bool:
        return self.own is not None and self.own.is_partial

    def outcomes(self, votes: Sequence[Exact], house: int) -> Outcomes:
        if self.own:
            return self._own_outcomes(self.own, votes, house)
        if any(vote.denominator != 1 for vote in votes):
            raise RulesError(f"{self.name} takes whole votes. Scale them.")
        outcomes, rules = set(), self.tracer.rules
        if (limits := rules.limits(votes) if rules else None) and not can_fill(limits, house):
            raise RulesError(f"No seats for {election_text(votes, house)} meet the threshold and the seat limits.")
        for reply in self.tracer.answers(tuple(map(int, votes)), house):
            if reply.seats is None:
                raise Misbehaved(self.name, votes, house, reply.text)
            if fault := fault_in(reply.seats, len(votes), house) or (limits and breach_of(limits, reply.seats)):
                raise Misbehaved(self.name, votes, house, f"returned {list(reply.seats)}, {fault}", reply.seats)
            outcomes.add(reply.seats)
        return Outcomes.of(outcomes)

    def _own_outcomes(self, own: OwnMethod, votes: Sequence[Exact], house: int) -> Outcomes:
        """The outcomes of a user's `Method`. Its failures are findings, as those of a plain function are."""
        try:
            return own.outcomes(votes, house)
        except (RulesError, TimeoutError):
            raise
        except ExitCalled as error:
            raise Misbehaved(self.name, votes, house, error.what) from None
        except FaultError as error:
            raise Misbehaved(self.name, votes, house, "gave seats that do not fill the house") from error
        except Exception as error:
            raise Misbehaved(self.name, votes, house, f"raised an exception{where(error)}") from error

    def _zeros(self, states: int) -> list[_Zeros]:
        """Each way in which some of so many states can be without votes. Each has a trace of its own."""
        counts = range(states if self.zero_votes else 1)
        return [zeros for count in counts for zeros in combinations(range(states), count)]

    def examine(self, encoding: Encoding, states: int, house: int) -> None:
        for zeros in self._zeros(states):
            self._trace(encoding, states - len(zeros), house, zeros)

    def _trace(self, encoding: Encoding, states: int, house: int, zeros: _Zeros) -> Trace:
        """The trace of a size, once it is fit for a proof. This raises Misbehaved or Unsupported if it is not."""
        trace = self.tracer.traced(states, house, encoding.deadline, zeros)
        if self.own and () in trace.regions:
            self.own.houses_without_outcome.add(house)
        size = TraceRequest(states, house, zeros=zeros)
        if trace.problem:
            self._replay(size, trace.suspects, 1)
        if None in trace.regions:
            encoding.once((self.tracer, size), lambda: self._rule_out_failures(trace, size, encoding.deadline))
        if trace.obstacle:
            raise Unsupported(trace.obstacle)
        if trace.limit is not None:
            encoding.holds_up_to(trace.limit)
        return trace

    def _replay(self, size: TraceRequest, suspects: Iterable[tuple[Sequence[Exact], int]], multiples: int) -> None:
        """Run the real code on these elections, and on multiples of their votes. A failure raises Misbehaved."""
        for (votes, house), factor in product(suspects, range(1, multiples + 1)):
            if self.total is None or int(sum(votes)) * factor in self.total:
                with suppress(RulesError):
                    self.outcomes(size.with_zeros([vote * factor for vote in votes]), house)

    def _rule_out_failures(self, trace: Trace, size: TraceRequest, deadline: float | None) -> None:
        """Raise Misbehaved, or Unsupported, unless the paths that fail lie outside the scope."""
        states, house = size.states, size.house or 0
        # The smallest votes come first, as a failure on them is the easiest to read.
        self._replay(size, ((votes, house) for votes in islice(small_votes(states, 3), 100)), 1)
        self._replay(size, trace.suspects, 20 if trace.ambiguous else 1)
        encoding = Encoding()
        votes = whole_votes(encoding, states, self.total)
        encoding.assume(RegionEncoder(encoding, votes, trace.floors).region(trace.regions[None], 1))
        if (answer := ask(encoding.script(), votes, deadline=deadline, limited=True)).status == "sat":
            self._replay(size, [(list(map(answer.value, votes)), house)], 1)
        if answer.status != "unsat":
            self._replay(size, ((votes, house) for votes in inexact_sums(states, house) if trace.floats), 1)
            near = election_text(size.with_zeros(trace.suspects[0].votes), house)
            raise Unsupported(trace.obstacle or f"rounding or chance may make it fail near {near}, though it did not")

    def _results_taken(self, election: Election) -> Iterator[tuple[PathResult, Formula]]:
        """`_regions_taken` for an election with a given house, wherever its zeros are."""
        encoding = election.encoding
        for zeros in self._zeros(len(election)):
            trace = self._trace(encoding, len(election) - len(zeros), election.size, zeros)
            if trace.affine and self.homogeneous:
                raise NotScaleFree
            is_related = election.total.text() != encoding.main_total
            if None in trace.regions and self.total and self.total.low > 1 and is_related:
                # Its failures were ruled out only within the totals of the scope.
                raise Unsupported("it fails outside the given totals, where a related election or a threshold may lead")
            yield from self._regions_taken(election, zeros, trace, RegionEncoder.of(election, trace, zeros)).items()

    def _regions_taken(
        self, election: Election, zeros: _Zeros, trace: Trace, encoder: RegionEncoder
    ) -> dict[PathResult, Formula]:
        """For each result in a trace, a formula that says that it is the one for this election."""
        if not self.zero_votes and any(vote.value == 0 for vote in election.votes):
            raise Unsupported("a related election has a state without votes")
        signs = And(vote == 0 if state in zeros else vote > 0 for state, vote in enumerate(election.votes))
        if trace.random and not trace.ambiguous:
            # Every region that holds the votes is an outcome, so each must be written exactly.
            exactly = {result: encoder.region(region, 1) for result, region in trace.regions.items()}
            return {result: election.encoding.named(signs & inside) for result, inside in exactly.items()}
        return _pick_region(election, signs, trace, encoder)

    def _in_any_house(self, election: Election) -> _ResultsInAnyHouse:
        """The function's results for an election with an unknown house.

        A failure is put on the query's list, so that it counts as a violation.
        """
        encoding, outcomes, failing, unmet = election.encoding, [], [], []
        if encoding.failures is None or not election.quotas:  # A scene that cannot state the quotas says so here.
            raise Unsupported("tracing needs a bounded house")
        for zeros in self._zeros(len(election)):
            trace = self.tracer.traced(len(election) - len(zeros), None, encoding.deadline, zeros)
            if trace.obstacle or (self.own and () in trace.regions):
                raise Unsupported(trace.obstacle or "the method has no outcome for some elections")
            if trace.limit is not None:
                encoding.holds_up_to(trace.limit)
            encoder = RegionEncoder.of(election, trace, zeros)
            for result, taken in self._regions_taken(election, zeros, trace, encoder).items():
                outcomes += [(taken, row) for row in encoder.outcomes(result)]
                failing.append(taken & encoder.fails(result))
                if result == ():
                    unmet.append(taken)
        encoding.failures.append(fails := encoding.named(Or(failing)))
        return _ResultsInAnyHouse(outcomes, fails, Or((taken for taken, _ in outcomes), fails) if unmet else TRUE)

    def _once_in_any_house(self, election: Election) -> _ResultsInAnyHouse:
        key = self.tracer, election.house.text(), *(vote.text() for vote in election.votes)
        return election.encoding.once(key, lambda: self._in_any_house(election))

    def _has_result(self, election: Election, condition: Callable[[PathResult], Formula | bool]) -> Formula:
        """That the function's result for this election meets a condition. Each possible house has its own trace."""
        houses = election.house.values()
        assert houses is not None

        def at(house: int) -> Formula:
            key = self.tracer, house, *(vote.text() for vote in election.votes)
            if self.keeps_quota:
                election.encoding.uses.add(Use(len(election), house, self.own.states if self.own else ()))
            results = election.encoding.once(key, lambda: list(self._results_taken(election.at(house))))
            return Or(And(condition(result), taken) for result, taken in results)

        return Or((election.house == house) & at(house) for house in houses if house > 0) | (election.house == 0)

    def admits(self, election: Election, seats: Sequence[Term]) -> Formula:
        if election.house.values() is not None:
            return self._has_result(election, lambda result: Or(equal(seats, row) for row in result or ()))
        results, fails, _ = self._once_in_any_house(election)
        # Where it fails, any seats will do, or the query would leave that election out.
        returned = Or(taken & equal(seats, row) for taken, row in results)
        return Or(fails, returned, election.house == 0)

    def applies(self, election: Election) -> Formula:
        if election.house.values() is not None:
            return self._has_result(election, bool)
        return self._once_in_any_house(election).applies | (election.house == 0)

    def rules(self) -> dict[str, Any]:
        return self.instead(self).rules() if self.tracer.rules else {}

    def flags(self) -> list[str]:
        return self.instead(self).flags() if self.tracer.rules else []

    def instead(self, other: ProvableMethod) -> ProvableMethod:
        if not (self.tracer.rules or self.zero_votes):
            return other
        return (self.tracer.rules or OwnRules(0, 0, None)).around(other, zero_votes=self.zero_votes)

    def without_homogeneity(self) -> ProvableMethod:
        return replace(self, homogeneous=False)

    def among(self, states: Sequence[int]) -> ProvableMethod:
        if self.own is None or (own := self.own.among(states)) is self.own:
            return self
        assert isinstance(own, OwnMethod)
        tracer = tracer_of(own.code).changed(exact=self.tracer.exact, seconds=self.tracer.given_seconds)
        return replace(self, own=own, tracer=tracer)


def _pick_region(election: Election, signs: Formula, trace: Trace, encoder: RegionEncoder) -> dict[PathResult, Formula]:
    """A variable for each result, with which the solver may pick any region that holds the votes.

    The true result lies in its own region, so it is among the picks. That stays sound when it is negated, and takes in
    both a hull that is too wide and rounding that goes either way.
    """
    encoding, votes = election.encoding, election.votes
    encoding.approximate |= trace.ambiguous or not encoding.level
    # The regions cover only the votes that were traced: with these signs, and whole if their size matters.
    covered = signs
    if trace.any_house:
        covered &= election.house >= 1
    if trace.affine:
        covered &= And(vote.whole or encoding.floor(vote) == vote for vote in votes)
    taken = {result: encoding.boolean() for result in trace.regions}
    # The last attempt looks only for counterexamples that no rounding can spoil. It can prove nothing.
    if off_the_ties := trace.ambiguous and encoding.level > 1:
        encoding.narrowed = trace.doubt
    for result, region in trace.regions.items():
        inside = encoder.interior(region) if off_the_ties else encoder.region(region, encoding.level)
        encoding.assume(Implies(taken[result], covered & inside))
    encoding.assume(Implies(covered, Or(taken.values())))
    return taken


def tracer_of(code: Method, *, exact: bool = False) -> Tracer:
    """A tracer for the exact code of a method, which gives all tied outcomes."""
    with neighbours_in_place([code]):
        return Tracer(Subject(code.name, code.outcomes).as_it_is_now(), many=True, exact=exact)
