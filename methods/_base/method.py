"""What a method is: exact code, constraints, and what it declares about itself."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from itertools import permutations
from typing import Literal, TypeVar

from .._basics import Exact, Registry
from .._terms import And, Formula, Term, Truth, Unsupported
from .election import Election


class Method(ABC):
    """An apportionment method. Subclass it, set `name`, and write `outcomes` and, if you like, `admits`.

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

    @abstractmethod
    def outcomes(self, votes: Sequence[Exact], house: int) -> Iterable[Sequence[int]]:
        """Every tied apportionment of positive, exact votes, for a house of at least 1."""

    def admits(self, election: Election, seats: Sequence[Term]) -> Truth:
        """A formula that is true exactly when `seats` is an outcome.

        Take it as given that the seats are whole, not negative, and add up to the house.
        The formula is also used negated, so any helper term in it must be determined by the election.
        Without it, the constraints come from tracing `outcomes`, for whole votes and bounded sizes.
        """
        raise Unsupported("the method has no constraints of its own")

    def among(self, states: Sequence[int]) -> Method:
        """The method for these states alone. Override it if the method singles out states by position."""
        return self

    def __repr__(self) -> str:
        return f"<method {self.name}>"


class PairwiseMethod(Method):
    """A method whose outcomes are those that pass a test on each state and on each ordered pair.

    With `any_house`, an argument about two or three states then covers any number of them.
    That takes tests which read only the house, the total, and the given states' own votes, shares, quotas and seats.
    """

    def state_ok(self, election: Election, seats: Sequence[Term], i: int) -> Truth:
        """A formula that says that state i, on its own, raises no objection to the seats."""
        return True

    @abstractmethod
    def pair_ok(self, election: Election, seats: Sequence[Term], i: int, j: int) -> Truth:
        """A formula that says that the ordered pair of states (i, j) raises no objection to the seats."""

    def admits(self, election: Election, seats: Sequence[Term]) -> Formula:
        states = range(len(election))
        return And(
            (self.state_ok(election, seats, i) for i in states),
            (self.pair_ok(election, seats, i, j) for i, j in permutations(states, 2)),
        )


METHODS: Registry[Method] = Registry("method", Method)
M = TypeVar("M", bound=Method | type[Method])


def get_method(method: str | Method) -> Method:
    """The method with this name, in any letter case. A method object passes through."""
    return METHODS.get(method)


def register_method(method: M, *, aliases: Iterable[str] = ()) -> M:
    """Make a method, or a method class (as a decorator), known by its name."""
    METHODS.register(method, aliases)
    return method
