"""The solver side of a property: an unknown election, one of its outcomes, and the elections near it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import permutations

from seatproof.methods._base import Aid, Election, ProvableMethod, Seats, is_outcome
from seatproof.methods._basics import Interval, WholeRange
from seatproof.methods._terms import FALSE, TRUE, And, Encoding, Formula, Iff, Not, Number, Sum, Term, term

from .property import Detail
from .trial import ALL_LAMBDAS


@dataclass(frozen=True)
class Setting:
    """What a query holds fixed besides its size."""

    lambdas: Interval = ALL_LAMBDAS
    moves: tuple[Seats, ...] = ()
    """To exclude ties: differences by which no two outcomes of an election may be related."""
    total: WholeRange | None = None
    """Where the scope has only whole votes: their totals."""
    aid: Aid | None = None
    """What a linear query for every house is told besides the constraints."""


def _has_no_seats(election: Election) -> Formula:
    """That an unknown house is 0. The outcome is then all zeros, whatever the method and its seat limits would say."""
    least = election.house.span()[0]
    return FALSE if election.house.value is not None or (least is not None and least > 0) else election.house == 0


class Scene:
    """An unknown election for a property's constraints to speak of.

    `election` is any election of the scope, and `seats` any one of its outcomes. The members with a leading underscore
    are for the built-in properties. The subclasses are in _scenes/: one with a fixed house, and two with an unknown
    one.
    """

    encoding: Encoding
    election: Election
    seats: tuple[Term, ...]

    _any_house = False
    """The house is an unknown, and the scene may hold only some of the states."""
    _detail: Detail = ()
    _other: Election | None = None
    """The second election, once a property has asked for `_other_votes`."""

    def __init__(self, encoding: Encoding, method: ProvableMethod, setting: Setting) -> None:
        self.encoding, self._method, self._setting = encoding, method, setting

    def outcome(self, election: Election, states: Sequence[int] | None = None) -> tuple[Term, ...]:
        """Any one outcome of another election. Where that is out of scope, no comparison of these seats counts.

        Give `states` where the election is part of the first one, as a method may single out states by position.
        """
        seats, encoding = election.seats(), self.encoding
        method = self._method if states is None else self._method.among(states)
        # The guards come first, so that the terms which the method makes of these seats have them too.
        exists = encoding.boolean()
        guards = (exists, *encoding.guards_of(election.house.text(), *(vote.text() for vote in election.votes)))
        encoding.guards.update({seat.text(seat.int_sort): guards for seat in seats})
        is_empty = And(_has_no_seats(election), (seat == 0 for seat in seats))
        encoding.assume(Iff(exists, encoding.named(is_empty | self._admits(method, election, seats))))
        return seats

    def _assumed_outcome(self, election: Election) -> tuple[Term, ...]:
        """Any one outcome of another election, which the whole query then assumes to be in scope.

        It is for a property that has no violation at all otherwise.
        """
        seats = election.seats()
        self.encoding.assume(self._admits(self._method, election, seats))
        return seats

    def rejects(self, election: Election, seats: Sequence[Number], states: Sequence[int] | None = None) -> Formula:
        """The election is in scope and `seats` is not an outcome. Do not negate this formula.

        Give `states` where the election is part of the first one.
        """
        method = self._method if states is None else self._method.among(states)
        terms = [term(k) for k in seats]
        exist = self.encoding.guards and self.encoding.guards_of(*(k.text() for k in (election.house, *terms)))
        if (in_scope := self._in_scope(election, method)) is not TRUE:
            in_scope |= _has_no_seats(election)
        return And(exist or (), in_scope, Not(is_outcome(method, election, terms)))

    def _admits(self, method: ProvableMethod, election: Election, seats: Sequence[Term]) -> Formula:
        """The seats are an outcome of the election, and none of the setting's moves leads to another."""
        # A sole outcome has no neighbour at any distance, so each move can only remove ties.
        neighbours = (
            [seat + step for seat, step in zip(seats, move, strict=True)]
            for move in self._setting.moves
            if len(move) == len(seats)
        )
        return And(is_outcome(method, election, seats), (~is_outcome(method, election, near) for near in neighbours))

    def _in_scope(self, election: Election, method: ProvableMethod | None = None) -> Formula:
        """The election has an outcome, and that outcome is not one of the ties that the setting excludes."""
        method = method or self._method
        if not election.votes or (election.house.value or 0) < 0:
            return FALSE
        if self._setting.moves and election is not self.election:
            return self._admits(method, election, election.seats())
        return method.applies(election)

    def _state_aid(self, election: Election, seats: Sequence[Term], theirs: Sequence[Term] = ()) -> None:
        """State the facts of the query's aid for these seats, if it has one."""
        if aid := self._setting.aid:
            self.encoding.assume(aid.facts(election, seats, theirs))

    @property
    def _elections(self) -> list[Election]:
        """The elections whose votes make up a counterexample."""
        return [self.election] if self._other is None else [self.election, self._other]

    def _pairs(self) -> Iterable[tuple[int, int]]:
        """The ordered pairs of states that a property about two states has to try."""
        return permutations(range(len(self.election)), 2)

    def _real_votes(self, states: int, most: int | None = None) -> list[Term]:
        """Unknown votes of the scope, which need not be whole. Where they may be zero, their sum is positive."""
        if not self._method.zero_votes:
            return [self.encoding.positive(most) for _ in range(states)]
        votes = [self.encoding.real(0, most) for _ in range(states)]
        self.encoding.assume(Sum(votes) > 0)
        return votes

    # The elections near the first one. A scene with an unknown house has its own version of each.

    def _scaled_down(self) -> list[tuple[Formula, Election, list[Term]]]:
        """For each λ, a triple: the formula that λh is whole, the election with the house λH, and the seats λh."""
        raise NotImplementedError

    def _one_seat_more(self) -> Election:
        return self.election.at(self.election.house + 1)

    def _rescaled(self) -> Election:
        """The same election with every vote multiplied by one factor."""
        raise NotImplementedError

    def _other_votes(self) -> Election:
        """An election of the same states and house, with unrelated votes."""
        self._other = Election(self.encoding, self._real_votes(len(self.seats)), self.election.house)
        return self._other
