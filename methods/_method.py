"""What a method is: exact code, constraints, and what it declares about itself."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from itertools import permutations
from typing import Literal, TypeAlias

from ._election import Election
from ._encoding import Encoding, Unsupported
from ._errors import InputError
from ._logic import TRUE, And, Formula, Truth
from ._numbers import Exact
from ._outcomes import Block, Outcomes
from ._ranges import Interval
from ._terms import Sum, Term

Lemma: TypeAlias = tuple[str, Callable[[Encoding], None]]
"""A name, and a function that states the negation: the solver must find it unsatisfiable."""

Limits: TypeAlias = tuple[tuple[int, int | None], ...]
"""The fewest and the most seats of each state."""


class Method(ABC):
    """An apportionment method. Subclass it, set `name`, and write `outcomes` and `admits`.

    The declarations are off by default. Each one buys speed or reach, and the solver decides it where a proof uses it.
    """

    name: str
    summary: str = ""

    homogeneous: bool = False
    """Only the proportions of the votes matter. The search then fixes their total."""

    anonymous: bool = False
    """The order of the states does not matter. The search then sorts them."""

    keeps_quota: bool = False
    """Every outcome rounds each quota up or down. Seat limits then apply to the method."""

    any_house: Literal["linear", "polynomial"] | None = None
    """The constraints accept an unknown house: "linear" in quotas, or "polynomial" in votes and seats."""

    # The rest serves the built-in families.
    _pairwise: bool = False
    _split_by_outcome: bool = False
    _horizon: int = 0
    _parameter: Interval | None = None

    @abstractmethod
    def outcomes(self, votes: Sequence[Exact], house: int) -> Iterable[Sequence[int]]:
        """Every tied apportionment of positive, exact votes, for a house of at least 1."""

    @abstractmethod
    def admits(self, election: Election, seats: Sequence[Term]) -> Truth:
        """A formula that is true exactly when `seats` is an outcome.

        Take it as given that the seats are whole, not negative, and add up to the house.
        The formula is also used negated, so any helper term in it must be determined by the election.
        """

    def among(self, states: Sequence[int]) -> Method:
        """The method for these states alone. Override it if the method singles out states by position."""
        return self

    def _applies(self, election: Election) -> Formula:
        """Whether the election has an outcome at all."""
        return TRUE

    def _locally(self, election: Election, seats: Sequence[Term]) -> Formula:
        """What every outcome implies for a few of its states; with `_pairwise`, all that it takes."""
        raise Unsupported("the method says nothing about a few states on their own")

    @property
    def _alike_anywhere(self) -> bool:
        """Any few states of a large election look like the states of a small one, in some order."""
        return self.anonymous

    @property
    def _forms(self) -> tuple[str, ...]:
        """The kinds of query with an unknown house that the constraints suit, the quickest first."""
        return (self.any_house,) if self.any_house else ()

    def _scaled(self, encoding: Encoding, seats: Sequence[Term], smaller: Sequence[Term]) -> Formula:
        """What else is known, in a linear query with an unknown house, given smaller = λ·seats."""
        return TRUE

    def _lemmas(self, lambdas: Interval | None) -> list[Lemma]:
        """What the solver must confirm before such a query counts. `lambdas` is given if it uses `_scaled`."""
        return []

    def _lookalike(self) -> Method:
        """A method with cheaper constraints that are often, but not always, the same. It never closes a case."""
        return self

    def _at(self, value: Exact) -> Method:
        """The method for one value of its `_parameter`."""
        return self

    def _within(self, limits: Limits) -> Method:
        """The method, for states whose quotas lie within their limits, kept inside those limits."""
        if not self.keeps_quota:
            raise InputError(f"Seat limits are not defined for {self.name}, which does not declare keeps_quota.")
        return self

    def _flags(self) -> list[str]:
        """The command-line options that belong to the method besides its name."""
        return []

    def _check_states(self, count: int) -> None:
        """Refuse a number of states that contradicts the method's own description."""
        return None

    def __repr__(self) -> str:
        return f"<method {self.name}>"


class PairwiseMethod(Method):
    """A method whose outcomes are those that pass a test on each state and on each ordered pair.

    With `any_house`, an argument about two or three states then covers any number of them.
    That takes tests which read only the house, the total, and the given states' own votes, shares, quotas and seats.
    """

    _pairwise = True

    def state_ok(self, election: Election, seats: Sequence[Term], i: int) -> Truth:
        return True

    @abstractmethod
    def pair_ok(self, election: Election, seats: Sequence[Term], i: int, j: int) -> Truth: ...

    def admits(self, election: Election, seats: Sequence[Term]) -> Formula:
        states = range(len(election))
        return And(
            (self.state_ok(election, seats, i) for i in states),
            (self.pair_ok(election, seats, i, j) for i, j in permutations(states, 2)),
        )

    def _locally(self, election: Election, seats: Sequence[Term]) -> Formula:
        return self.admits(election, seats)


def solve(method: Method, votes: Sequence[Exact], house: int) -> Outcomes:
    """The exact outcomes. A party without votes gets no seat and keeps its place."""
    if house == 0:
        return Outcomes([Block((0,) * len(votes))])
    if all(votes):
        return Outcomes.of(method.outcomes(votes, house))
    running = [i for i, vote in enumerate(votes) if vote]
    found = Outcomes.of(method.among(running).outcomes([votes[i] for i in running], house))
    return found._placed(running, [0] * len(votes))


def is_outcome(method: Method, election: Election, seats: Sequence[Term]) -> Formula:
    """seats ∈ F(election), for any whole seats. In part of an election: those states raise no objection."""
    natural = And(seat >= 0 for seat in seats)
    if not election.complete:
        return And(natural, method._locally(election, seats))
    if not seats or (election.house.value is not None and election.size <= 0):
        return And(bool(seats), election.house == 0, (seat == 0 for seat in seats))
    return And(natural, Sum(seats) == election.house, method.admits(election, seats))
