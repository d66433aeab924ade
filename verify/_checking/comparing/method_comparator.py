"""Sampling whether a method's `admits` holds for exactly the seats that its `outcomes` gives."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from functools import partial

from seatproof.methods._base import OwnMethod, ProvableMethod, Seats, is_outcome
from seatproof.methods._basics import LimitError, Votes
from seatproof.methods._terms import And, term

from .boundaries import Freedom, Recording
from .comparator import FEW_STATES, Comparator, Depth, Tally, exact_outcomes, randomly_moved, some_of, with_given_votes
from .method_queries import PinnedElection, check_given

_STATES_OF_A_WHOLE_TIE = range(4, 11)
"""With fewer states the samples meet every outcome of a tie. With more, a tie can have too many to list."""


class MethodComparator(Comparator):
    def __init__(self, method: ProvableMethod, deadline: float | None) -> None:
        super().__init__(method.code if isinstance(method, OwnMethod) else method, method, deadline)

    @property
    def scale_free(self) -> bool:
        return self.method.homogeneous

    def visit(self, states: int, house: int, depth: Depth, most_votes: int | None = None) -> Tally:
        """A sample tries only a few outcomes of a tie. So for equal votes, the solver compares all of them."""
        tally = super().visit(states, house, depth, most_votes)
        if depth != "glance" and states in _STATES_OF_A_WHOLE_TIE and house % states:
            with suppress(LimitError):
                check_given(PinnedElection(self.method, (1,) * states, house, deadline=self.deadline))
        return tally

    def _sample(self, votes: Votes, house: int, rivals: Iterable[Seats] = (), on_boundary: bool = False) -> None:
        """Some outcomes, some seats beside them and the `rivals` must be admitted exactly if they are outcomes."""
        with suppress(LimitError):  # Past its limit of work the exact method says nothing, and nothing is counted.
            exact = exact_outcomes(self.method, votes, house)
            few = len(votes) <= FEW_STATES
            tried = some_of(exact, self.random, 3 if few else 1)
            if tried and not on_boundary:
                tried += [randomly_moved(tried[0], self.random) for _ in range(2 if few else 1)]
            election = with_given_votes(votes, house, self.deadline)
            for seats in dict.fromkeys([*tried, *rivals]):
                built = is_outcome(self.method, election, list(map(term, seats)))
                is_admitted = self.holds(election.encoding, built)
                pinned = self.when_pinned(partial(is_outcome, self.method), votes, house, seats)
                if is_admitted != (seats in exact) or pinned not in (None, is_admitted):
                    raise PinnedElection(self.method, votes, house).fault(
                        f"the exact method gives {seats}, which the constraints do not admit"
                        if seats in exact
                        else f"the constraints admit {seats}, which the exact method does not give"
                    )
            self.count(votes, on_boundary=on_boundary)

    def _on_boundaries(self, recording: Recording, start: Votes, house: int, freedom: Freedom, deep: bool) -> None:
        shares = [Fraction(vote, sum(start)) for vote in start]  # The solver is quicker with small numbers.
        election = recording.election(shares if self.scale_free else start, house, freedom)
        if deep:
            seats = election.seats()
            with suppress(LimitError):
                check_given(PinnedElection(self.method, start, house, deadline=self.deadline))
        elif near := some_of(exact_outcomes(self.method, start, house), self.random, 1):
            seats = tuple(map(term, near[0]))
        else:
            return
        recording.assume(sum(seats, term(0)) == house)
        built = recording.record(lambda: And(self.method.admits(election, seats)))
        for values in self.points(recording, built, [*election.votes, *seats], deep):
            points = list(self.around(values[: len(start)]))
            # What is an outcome on one side must be one on the boundary only if the exact code says so.
            beside = (exact_outcomes(self.method, votes, house) for votes in points[1:])
            sides = [seats for outcomes in beside for seats in some_of(outcomes, self.random, 1)]
            for votes in points:
                self._sample(votes, house, [tuple(map(int, values[len(start) :])), *sides], on_boundary=True)
