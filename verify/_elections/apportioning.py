"""`apportion`: the seats for given votes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import islice
from math import isqrt
from random import Random
from typing import Any

from seatproof.methods._base import Outcomes, ProvableMethod, Seats, solve
from seatproof.methods._basics import Exact, printable, whole
from seatproof.methods._divisor import DivisorMethod, DivisorRange
from seatproof.methods._rules import RuledMethod
from seatproof.specs._base import count, decimal, number, some, written

from .._loading import guarded
from .._output import SCHEMA, Block, Headline, Paragraph, Result, Table, as_csv, as_spreadsheet_text
from .._tracing import LOTS, MethodLike
from .ballots import Ballots, SeatLimit, VotesLike, replaced_names, unmet_minimums
from .thresholds import OwnThresholds

_LISTED = 1000
_LISTED_NUMBERS = 5_000_000


@dataclass(frozen=True)
class Apportionment(Result):
    """The result of `apportion`. `also` holds the apportionments of the other methods that were asked for."""

    names: tuple[str, ...]
    votes: tuple[Exact, ...]
    house: int
    seats: Seats
    """One outcome: the one drawn, if there was a lot."""
    outcomes: Outcomes = field(compare=False)
    lot: str | None
    also: tuple[Apportionment, ...]
    _method: ProvableMethod = field(repr=False)

    @property
    def method(self) -> str:
        return self._method.name

    @property
    def outcome_count(self) -> int:
        return self.outcomes.count

    @property
    def _by_method(self) -> tuple[Apportionment, ...]:
        """This apportionment, and then those of `also`."""
        return (self, *self.also)

    @cached_property
    def _qualified(self) -> Sequence[int]:
        """The positions of the parties that pass the threshold."""
        ruled = isinstance(self._method, RuledMethod)
        return self._method.qualified(self.votes) if ruled else range(len(self.votes))  # type: ignore[attr-defined]

    @cached_property
    def quotas(self) -> tuple[Fraction, ...]:
        """Each party's exact share of the house, among the parties that pass the threshold."""
        counted = set(self._qualified)
        total = sum(self.votes[i] for i in counted)
        return tuple(Fraction(vote * self.house if i in counted else 0, total) for i, vote in enumerate(self.votes))

    @property
    def _divisors(self) -> DivisorRange | None:
        """The divisors that give these seats, if this is a divisor method."""
        states = [i for i in self._qualified if self.votes[i]]
        method = self._method.for_states(states) if isinstance(self._method, RuledMethod) else self._method
        if not isinstance(method, DivisorMethod):
            return None
        return method.divisors([self.votes[i] for i in states], [self.seats[i] for i in states])

    def to_json(self) -> dict[str, Any]:
        divisors = None
        if valid := self._divisors:
            form = "sqrt({})" if valid.squared else "{}"
            divisors = {"low": form.format(valid.low), "high": None if valid.high is None else form.format(valid.high)}
        listed = min(_LISTED, max(1, _LISTED_NUMBERS // len(self.votes)))
        return {
            "schema": SCHEMA,
            "method": self.method,
            "rules": self._method.rules(),
            "house": self.house,
            "names": list(self.names),
            "votes": [number(vote) for vote in self.votes],
            "quotas": [str(quota) for quota in self.quotas],
            "seats": list(self.seats),
            "outcome_count": self.outcome_count,
            "outcomes": [list(seats) for seats in islice(self.outcomes, listed)],
            "lot": self.lot,
            "divisors": divisors,
            "also": [other.to_json() for other in self.also],
        }

    def to_csv(self) -> str:
        """Name, votes, quota and seats. Where there is a tie, also the fewest and the most seats of each party."""
        titles, cells = zip(*self._columns(), strict=True)
        return as_csv([titles, *zip(*cells, strict=True)])

    def _columns(self, tied: bool = False) -> list[tuple[str, Sequence[object]]]:
        """The title and cells of each CSV column. `tied` asks for the fewest and most seats even without a tie."""
        columns: list[tuple[str, Sequence[object]]] = [
            ("name", [as_spreadsheet_text(name) for name in self.names]),
            ("votes", [as_spreadsheet_text(text) if "/" in text else text for text in map(written, self.votes)]),
            ("quota", [decimal(quota, 6).rstrip("…") for quota in self.quotas]),
        ]
        for result in self._by_method:
            title = result.method if self.also else "seats"
            columns.append((title, result.seats))
            if tied or not result.outcomes.unique:
                fewest, most = zip(*result.outcomes.spread(), strict=True)
                columns += [(f"{title} (fewest)", fewest), (f"{title} (most)", most)]
        return columns

    def _table(self) -> Table:
        """A row for each party. It is marked if a tie or the choice of method can change its seats."""
        counted, results = set(self._qualified), self._by_method
        quotas = [decimal(quota) if i in counted else "-" for i, quota in enumerate(self.quotas)]
        seats = [map(str, result.seats) for result in results]
        rows = tuple(zip(self.names, map(written, self.votes), quotas, *seats, strict=True))
        marked = {i for result in results for i in result._tied}
        marked |= {i for other in self.also for i, k in enumerate(other.seats) if k != self.seats[i]}
        titles = [result.method for result in results] if self.also else ["seats"]
        return Table(("name", "votes", "quota", *titles), rows, frozenset(marked))

    def _blocks(self) -> list[Block]:
        counted, notes = set(self._qualified), []
        if below := [self._called(i) for i, vote in enumerate(self.votes) if vote and i not in counted]:
            notes.append(f"Below the threshold, and left out of the quotas: {some(below)}.")
        for result in self._by_method:
            if divisors := result._divisors:
                notes.append(self._about(result, _divisors_in_words(divisors)))
        title = f"{', '.join(result.method for result in self._by_method)}: {count(self.house)}"
        return [Headline(title), self._table(), *map(Paragraph, notes + self._notes_on_the_input() + self._tie_notes())]

    def _notes_on_the_input(self) -> list[str]:
        called = [self._called(i) for i in range(len(self.names))]
        notes = unmet_minimums(self._method, called, self.votes) + replaced_names(self._method, self.names)
        return list(map(printable, notes))

    @property
    def _tied(self) -> list[int]:
        """The positions of the parties whose seats depend on how a tie is broken."""
        return [i for i, (low, high) in enumerate(self.outcomes.spread()) if low != high]

    def _called(self, i: int) -> str:
        """The party's name for a sentence, where a bare number would read as a count."""
        return f"party {self.names[i]}" if self.names[i].isdigit() else self.names[i]

    def _about(self, result: Apportionment, note: str) -> str:
        """The note, led by the name of its method if there are several."""
        return printable(f"{result.method}: {note}" if self.also else note)

    def _tie_notes(self, *, only_ties: bool = False) -> list[str]:
        """A note for each method with a tie. With a lot, the other methods get one too, unless `only_ties`."""
        with_lot = self.lot is not None and not only_ties
        noted = (result for result in self._by_method if with_lot or not result.outcomes.unique)
        return [self._about(result, result._tie_in_words()) for result in noted]

    def _tie_in_words(self) -> str:
        if self.outcomes.unique:
            return "There is no tie, so no lot was drawn."
        spread, tied = self.outcomes.spread(), list(map(self._called, self._tied))
        contested = self.house - sum(low for low, _ in spread)
        total = self.outcome_count
        many = f"{total:,}" if total < 10**30 else f"more than 10^{(total.bit_length() - 1) * 30102 // 100000}"
        words = f"Tie: {some(tied)} have equal claims to {count(contested)}, which gives {many} outcomes."
        signposts = getattr(self._method.plain, "signposts", None)
        if signposts and signposts.power(0)[0] == 0 and any(low == 0 < high for low, high in spread):
            words += " Here f(0) = 0, so every party without a seat has the same infinite claim, whatever its votes."
        if self.lot is None:
            return words + " One of them is shown; --lot SEED draws one fairly."
        return words + f" The one shown was drawn by lot with seed {self.lot}; each had the same chance."


def _divisors_in_words(divisors: DivisorRange) -> str:
    def scaled(value: Fraction, places: int, up: bool) -> int:
        """value (or its root) × 10^places, rounded inwards so that the ends shown are valid divisors."""
        degree = 2 if divisors.squared else 1
        target = value * 10 ** (places * degree)
        below = isqrt(int(target)) if divisors.squared else int(target)
        return below + 1 if up and below**degree != target else below

    low, high = divisors.low, divisors.high
    if low == high:
        return f"The only valid divisor is {f'√({low})' if divisors.squared else written(low)}."
    places = 3
    while high is not None and scaled(low, places, True) >= scaled(high, places, False):
        places += 1
    start = decimal(Fraction(scaled(low, places, True), 10**places), places)
    if high is None:
        return f"Any divisor from {start} up gives these seats."
    end = decimal(Fraction(scaled(high, places, False), 10**places), places)
    return f"Any divisor {f'from {start}' if low else 'up'} to {end} gives these seats."


def apportion(
    method: MethodLike,
    votes: VotesLike,
    house: int | str,
    *,
    threshold: object = None,
    threshold_for: OwnThresholds = None,
    exempt: Sequence[object] = (),
    min_seats: SeatLimit = None,
    max_seats: SeatLimit = None,
    lot: int | str | None = None,
    also: Sequence[MethodLike] = (),
) -> Apportionment:
    """Apportion exactly. `votes` is a list, a dict by name, a NumPy array or a pandas series.

    `exempt` holds names, and `threshold_for` is a dict by name; the parties of a list are named 1, 2, …. `lot` is a
    seed that draws one tied outcome.
    """
    ballots, size = Ballots.read(votes), whole(house, "The house", 1)
    seed = None if lot is None else str(lot)

    def result_of(which: MethodLike, others: tuple[Apportionment, ...] = ()) -> Apportionment:
        ruled = ballots.ruled(which, threshold, exempt, min_seats, max_seats, threshold_for=threshold_for)
        with guarded(used=[ruled]):
            outcomes = solve(ruled, ballots.votes, size)
        seats = outcomes.first if seed is None else outcomes.draw(Random(seed))
        if seed is None and (lots := LOTS.get()):  # Under `@prove`, each tied outcome gets a run of the test.
            seats = lots.seats(ruled, ballots.votes, size, outcomes)
        return Apportionment(ballots.names, ballots.votes, size, seats, outcomes, seed, others, ruled)

    return result_of(method, tuple(map(result_of, [also] if isinstance(also, str) or callable(also) else also)))
