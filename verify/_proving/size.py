"""One size of a test, and the inputs that lie on its paths."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

from .._sampling import Sample, inexact_sums, nudged
from .._tracing import DRAWS, contains, election_in, least_elections, safe_limit
from .._tracing.symbolic import Cone, TracingStopped, explorer
from .inputs import DeclaredInputs, Input, VotesLayout

_MULTIPLES = 60
_SMALL_HOUSES, _SMALL_INPUTS = 12, 300


class SizeToTrace(NamedTuple):
    """What one trace covers. Its methods rely on the explorer, which holds that trace until the next one begins.

    An *election* here has a vote for each unknown of the trace, and so none for the zeros of the layout.
    """

    scope: DeclaredInputs
    layout: VotesLayout
    house: int | None
    """None stands for every positive house of the scope."""

    @property
    def _house_of_elections(self) -> int | None:
        """The tracer's elections need a positive house. Where the house is given, nothing depends on which."""
        return None if self.house is None else 1

    def election_in(self, cone: Cone) -> Sample | None:
        return election_in(cone, self._house_of_elections, safe_limit(), self.scope.houses.high)

    def input_for(self, election: Sample) -> Input:
        """In a trace for every house only proportions matter, so the votes are scaled up to the least totals."""
        votes, counts = self.layout.filled(election.votes), self.layout.counts
        if self.house is not None:
            return Input(votes, counts, self.house)
        lists = self.scope.arguments(votes, counts, 0)
        factor = max((-(-total.low // sum(lists[name])) for name, total in self.scope.totals.items()), default=1)
        return Input(tuple(vote * factor for vote in votes), counts, election.house)

    def is_covered(self, given: Input) -> bool:
        """Whether floats let the trace speak of this input."""
        return max(1, sum(given.votes)) * (given.house if self.house is None else 1) <= safe_limit()

    def smallest_in(self, cones: Sequence[Cone], known: Sequence[Sample]) -> list[Sample]:
        """The known elections of these cones and the smallest of all, in rising order."""

        def size(election: Sample) -> tuple[object, ...]:
            return self.input_for(election).size

        found = set(known)
        if known:
            with suppress(TracingStopped):  # The solver may give up. What it has found until then still counts.
                for smaller in least_elections(cones, self._house_of_elections, min(known, key=size)):
                    found.add(smaller)
        return sorted(found, key=size)

    def alike(self, cone: Cone, election: Sample) -> Iterator[Sample]:
        """The election, and others of the same path on which floats may round, or chance may go, another way."""
        yield from [election] * (DRAWS if explorer.random else 1)
        if explorer.floats:
            votes, house = election
            multiples = (tuple(vote * factor for vote in votes) for factor in range(2, _MULTIPLES))
            beside = (tuple(map(int, near)) for near in nudged(votes, house))
            others = chain(inexact_sums(len(votes), self.house or house), multiples, beside)
            yield from (other for one in others if contains(cone, other := Sample(one, house)))

    def small_elections(self) -> Iterator[Sample]:
        """Those of some small inputs that have the declared totals."""
        houses, layout = self.scope.houses, self.layout
        for house in filter(None, houses.up_to(houses.low + _SMALL_HOUSES)[:_SMALL_HOUSES]):
            for given in self.scope.small_inputs(layout.counts, house, _SMALL_INPUTS):
                if layout.zeros == tuple(place for place, vote in enumerate(given.votes) if not vote):
                    yield Sample(tuple(filter(None, given.votes)) or (1,), house)
