"""A method with code of a user's in it, as the engines get to see it: checked at every call."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import permutations
from numbers import Number
from typing import Any

from .._basics import Exact, FaultError, RulesError, quoted, users_call
from .._terms import And, Formula, Term, Unsupported, Use, formula
from .election import Election
from .failures import election_text
from .method import Method, PairwiseMethod
from .outcomes import Outcomes, Seats
from .provable import Limits, ProvableMethod
from .restricted_view import on_restricted_view


def is_own(item: object) -> bool:
    """Whether a method or property has a user's code in it. One made of built-in parts, or a formula, has none."""
    return not type(item).__module__.startswith(("seatproof.methods.", "seatproof.specs.", "seatproof.verify."))


@dataclass(frozen=True, repr=False, eq=False)
class OwnMethod(ProvableMethod):
    """The wrapper around a user's `Method`.

    It limits the time of each call, and checks that outcomes fill the house. It also records in `Encoding.uses` the
    sizes at which a query relies on the user's constraints, so that the engines know where those need checking.
    """

    code: Method
    states: tuple[int, ...] = ()
    """The states for which `among` made this variant of the user's method."""
    made_by: tuple[tuple[str, Any], ...] = ()
    """The calls of `among` and `within` that made this variant, as `Use` holds them."""
    limited: bool = False
    """Seat limits will be applied to it."""
    trusts_homogeneous: bool = True
    """If not, it counts as not homogeneous, whatever the code declares."""
    houses_without_outcome: set[int] = field(default_factory=set)
    """The houses at which the code has been seen to give no outcome for some votes. Its variants share this set."""

    def __post_init__(self) -> None:
        code = self.code
        for name in ("name", "summary", "keeps_quota", "any_house"):
            object.__setattr__(self, name, getattr(code, name))
        object.__setattr__(self, "parameter", code.parameter if isinstance(code, ProvableMethod) else None)
        # The solver decides declarations for the method as given. They say nothing of the variants that a user's
        # `among` makes, or that seat limits or a priority order make of a subclass of a built-in family.
        varies = not type(code).among.__module__.startswith("seatproof.")
        varies |= isinstance(code, ProvableMethod) and (self.limited or bool(self.made_by) or any(code.orders or ()))
        for name in ("homogeneous", "anonymous"):
            object.__setattr__(self, name, bool(getattr(code, name)) and not varies)
        object.__setattr__(self, "homogeneous", self.homogeneous and self.trusts_homogeneous)
        object.__setattr__(self, "pairwise", type(code).admits is PairwiseMethod.admits)

    @property
    def is_partial(self) -> bool:
        return bool(self.houses_without_outcome)

    def outcomes(self, votes: Sequence[Exact], house: int) -> Outcomes:
        def checked(seats: Any) -> Seats:
            row = tuple(seats)
            whole = all(isinstance(k, Number) and k % 1 == 0 and k >= 0 for k in row)  # type: ignore[operator]
            if not whole or len(row) != len(votes) or sum(row) != house:
                raise FaultError(
                    f"{self.name} on {election_text(votes, house)}: the exact method gives {quoted(row, 200)}, "
                    "which does not fill the house with whole seats."
                )
            return tuple(map(int, row))

        with users_call(self.name, len(votes) * house):
            outcomes = self.code.outcomes(votes, house)
            if not isinstance(outcomes, Outcomes):
                outcomes = Outcomes.of(map(checked, outcomes))
        for block in outcomes._blocks:  # The outcomes of a block differ only in who has which extra seats.
            checked(next(iter(block)))
        if not outcomes._blocks:
            self.houses_without_outcome.add(house)
            raise RulesError(f"{self.name} gives no outcome for {election_text(votes, house)}.")
        return outcomes

    def admits(self, election: Election, seats: Sequence[Term]) -> Formula:
        houses: Sequence[int | None] = election.house.values() or [None]
        uses = (Use(len(election), house, self.states, self.made_by) for house in houses if house != 0)
        election.encoding.uses.update(uses)
        with users_call(self.name, len(election) * int(election.house.value or 0)):
            return formula(self.code.admits(election, seats))

    def locally(self, election: Election, seats: Sequence[Term]) -> Formula:
        """The user's pairwise tests, each run on a view that shows it only its own states."""
        code, states = self.code, range(len(election))
        if not (self.pairwise and isinstance(code, PairwiseMethod)):
            raise Unsupported("the method says nothing about a few states on their own")
        election.encoding.uses.add(Use(None, None))
        if self.made_by:
            election.encoding.uses.add(Use(len(election), None, self.states, self.made_by))
        with users_call(self.name):
            return And(
                (on_restricted_view(code.state_ok, election, seats, i) for i in states),
                (on_restricted_view(code.pair_ok, election, seats, i, j) for i, j in permutations(states, 2)),
            )

    def without_homogeneity(self) -> ProvableMethod:
        return replace(self, trusts_homogeneous=False)

    def among(self, states: Sequence[int]) -> ProvableMethod:
        if (code := self.code.among(states)) is self.code:
            return self
        original = tuple(self.states[i] if self.states else i for i in states)
        return replace(self, code=code, states=original, made_by=(*self.made_by, ("among", tuple(states))))

    # A subclass of a built-in family keeps that family's variants.

    def at(self, value: Exact) -> ProvableMethod:
        return replace(self, code=self.code.at(value)) if isinstance(self.code, ProvableMethod) else self

    def within(self, limits: Limits) -> ProvableMethod:
        if isinstance(self.code, ProvableMethod):
            return replace(self, code=self.code.within(limits), made_by=(*self.made_by, ("within", limits)))
        return super().within(limits)

    def check_states(self, count: int) -> None:
        if isinstance(self.code, ProvableMethod):
            self.code.check_states(count)
