"""Sampling whether a user's `violated` and `violations` find the same violations, whatever the seats.

A method that has the property never shows one, and then two forms agree whatever they say. So they are compared
under a method that is made up for each sample.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from random import Random

from seatproof.methods._base import Election, ProvableMethod, Seats, election_text
from seatproof.methods._basics import Exact, FaultError, LimitError, RulesError, SeatproofError, Votes, in_lowest_terms
from seatproof.methods._terms import Formula, Or, Term, Unsupported, equal, formula, term
from seatproof.specs._base import Apportioner, OwnProperty, Scene, Setting, Trial

from ..._sampling import any_seats
from .boundaries import Freedom, Recording
from .comparator import Comparator, exact_outcomes, randomly_moved, some_of, with_given_votes
from .equality import Size


@dataclass(frozen=True, repr=False)
class _MadeUp(ProvableMethod):
    """A method that gives arbitrary seats, wherever the real one has an outcome. It keeps to what it once gave."""

    real: ProvableMethod
    random: Random
    by_size: Mapping[Size, Seats]
    """Seats that it must give at some sizes, whatever the votes."""
    table: dict[tuple[Votes, int], list[Seats]] = field(default_factory=dict)
    """What it has given so far."""
    name = "a made-up method"

    def key(self, votes: Sequence[Exact], house: int) -> tuple[Votes, int]:
        return tuple(in_lowest_terms(votes) if self.real.homogeneous else votes), house

    def _rows(self, votes: Sequence[Exact], house: int) -> list[Seats]:
        if (key := self.key(votes, house)) not in self.table:
            random, rows = self.random, some_of(exact_outcomes(self.real, votes, house), self.random, 2)
            if rows and (len(votes), house) in self.by_size:
                rows = [self.by_size[len(votes), house]]
            elif rows and house:
                other = random.choice([randomly_moved(rows[0], random), tuple(any_seats(random, house, len(votes)))])
                rows = random.choice([rows, rows, [other], [other], [rows[0], other]])
            self.table[key] = rows
        return self.table[key]

    def _rows_of(self, election: Election) -> list[Seats]:
        spans = (vote.span() for vote in election.votes)
        votes = [low for low, high in spans if low is not None and low == high]
        if len(votes) < len(election):
            raise Unsupported("a related election has votes that the first one does not determine")
        return self._rows(votes, election.size)

    def outcomes(self, votes: Sequence[Exact], house: int) -> list[Seats]:
        if not (rows := self._rows(votes, house)):
            raise RulesError("The real method has no outcome here.")
        return rows

    def admits(self, election: Election, seats: Sequence[Term]) -> Formula:
        if election.house.value is None:  # The house is made of the seats of a related election.
            return _at_each_house(election, lambda fixed: self.admits(fixed, seats))
        return Or(equal(seats, row) for row in self._rows_of(election))

    def applies(self, election: Election) -> Formula:
        if election.house.value is None:
            return _at_each_house(election, self.applies)
        return formula(bool(self._rows_of(election)))

    def among(self, states: Sequence[int]) -> ProvableMethod:
        return replace(self, real=self.real.among(states))


def _at_each_house(election: Election, condition: Callable[[Election], Formula]) -> Formula:
    houses = (house for house in election.house.values() or () if house >= 0)
    return Or((election.house == house) & condition(election.at(house)) for house in houses)


class _Unknown(ProvableMethod):
    """A method for finding boundaries: whether given seats are an outcome is left to the solver."""

    name = "any method"

    def __init__(self) -> None:
        self.asked: list[tuple[int, Sequence[Term], Term]] = []
        """Each related election that the formula asked about: its house, its seats, and whether they are admitted."""

    def outcomes(self, votes: Sequence[Exact], house: int) -> list[Seats]:
        raise NotImplementedError("it exists only as constraints")

    def admits(self, election: Election, seats: Sequence[Term]) -> Formula:
        flag, unknowns = election.encoding.integer(0, 1), set(election.encoding.atoms)
        if election.house.value is not None and all(seat.parts.keys() <= unknowns for seat in seats):
            self.asked.append((election.size, seats, flag))
        return Formula(f"(= {flag.text(True)} 1)")  # Spelled out, as it is no comparison of the user's.


def _scene(method: ProvableMethod, election: Election, seats: Sequence[Term]) -> Scene:
    scene = Scene(election.encoding, method, Setting())
    scene.election, scene.seats = election, tuple(seats)
    return scene


class PropertyComparator(Comparator):
    """It judges each sample with the real method's seats, and with other seats under a made-up method."""

    scale_free = False

    def __init__(self, prop: OwnProperty, method: ProvableMethod, deadline: float | None) -> None:
        super().__init__(prop.code, method, deadline)
        self.prop = prop

    def _sample(self, votes: Votes, house: int) -> None:
        try:
            real = some_of(exact_outcomes(self.method, votes, house), self.random, 1)
        except LimitError:
            return
        for seats in real:
            # The constraints of traced code exist only for the sizes that it is worth tracing at.
            self._judge(votes, house, seats, {} if self.method.traced else None)
            self._judge(votes, house, randomly_moved(seats, self.random), {})
        self._judge(votes, house, tuple(any_seats(self.random, house, len(votes))), {})

    def _judge(
        self, votes: Votes, house: int, seats: Seats, by_size: Mapping[Size, Seats] | None, edge: bool = False
    ) -> None:
        """Compare the two forms on these seats.

        Related elections get the real method's outcomes if `by_size` is None, and else those of a made-up method.
        `edge` says that the votes lie on or beside a boundary.
        """
        method = self.method
        if by_size is not None:
            method = _MadeUp(method, self.random, by_size)
            method.table[method.key(votes, house)] = [seats]
        trial = Trial(votes, house, seats, self.name, Apportioner(method))
        try:
            checker = any(True for _ in self.prop.violations(trial)), self.prop.meets_premise(trial)
            found = []
            for form in (self.prop.violated, self.prop.premise):
                scene = _scene(method, with_given_votes(votes, house, self.deadline), list(map(term, seats)))
                found.append(self.holds(scene.encoding, form(scene)))
                if scene.encoding.open_ends:  # The real method's constraints are loose here by design.
                    return
            if by_size is not None and found[0] and self._is_missed_when_pinned(method, votes, house, seats):
                found[0] = False
        except (LimitError, Unsupported):
            return
        except (ArithmeticError, LookupError, ValueError) as error:
            if by_size is None or isinstance(error, SeatproofError):
                raise
            return  # The code may count on seats that make sense, as by dividing by the largest state's.
        for what, expected, actual in zip(("a violation", "the premise"), checker, found, strict=True):
            if expected != actual:
                sides = ("checker", "constraints") if expected else ("constraints", "checker")
                others = getattr(method, "table", {}).items()
                related = [f"; {rows} for {election_text(*key)}" for key, rows in list(others)[1:4] if rows]
                raise FaultError(
                    f"The two forms of {self.name} disagree. With seats {seats} on {election_text(votes, house)}"
                    f"{''.join(related)}: {what} is found by the {sides[0]} but not by the {sides[1]}."
                )
        self.count(votes, on_boundary=edge, violation=checker[0])

    def _is_missed_when_pinned(self, method: ProvableMethod, votes: Votes, house: int, seats: Seats) -> bool:
        """Whether the formula loses this violation once it is built from unknowns. That would give a wrong proof."""

        def violated(election: Election, unknown_seats: Sequence[Term]) -> Formula:
            return self.prop.violated(_scene(method, election, unknown_seats))

        return self.when_pinned(violated, votes, house, seats) is False

    def _on_boundaries(self, recording: Recording, start: Votes, house: int, freedom: Freedom, deep: bool) -> None:
        election, method, count = recording.election(start, house, freedom), _Unknown(), len(start)
        seats = election.seats() if deep else tuple(map(term, any_seats(self.random, house, count)))
        recording.assume(sum(seats, term(0)) == house)
        scene = _scene(method, election, seats)
        built = recording.record(lambda: self.prop.violated(scene))
        related = [one for _, row, admitted in method.asked for one in (admitted, *row)]
        for values in self.points(recording, built, [*election.votes, *seats, *related], deep):
            # The values are the votes, the seats, and for each related election its flag and its seats.
            rest, by_size = iter(values[2 * count :]), {}
            for size, row, _ in method.asked:
                admitted, *chosen = (int(next(rest)) for _ in range(len(row) + 1))
                if admitted and sum(chosen) == size and min(chosen) >= 0:
                    by_size[len(row), size] = tuple(chosen)
            shown = tuple(map(int, values[count : 2 * count]))
            for votes in self.around(values[:count]):
                self._judge(votes, house, shown, by_size, edge=True)
            # Where a comparison is of seats, its other side is a seat away.
            for _ in range(2):
                others_moved = {size: randomly_moved(row, self.random) for size, row in by_size.items()}
                self._judge(tuple(values[:count]), house, randomly_moved(shown, self.random), by_size, edge=True)
                self._judge(tuple(values[:count]), house, shown, others_moved, edge=True)
