"""`apportion`: the seats for given votes."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator, Sequence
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
from .._output import SCHEMA, Block, Headline, Paragraph, Result, Table
from .._tracing import MethodLike
from .ballots import Ballots, SeatLimit, VotesLike

_LISTED = 1000
_LISTED_NUMBERS = 5_000_000


@dataclass(frozen=True)
class Apportionment(Result):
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

    @cached_property
    def _qualified(self) -> Sequence[int]:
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
        states = [i for i in self._qualified if self.votes[i]]
        method = self._method.for_states(states) if isinstance(self._method, RuledMethod) else self._method
        if not isinstance(method, DivisorMethod):
            return None
        return method.divisors([self.votes[i] for i in states], [self.seats[i] for i in states])

    def to_json(self) -> dict[str, Any]:
        divisors = self._divisors

        def end(value: Fraction | None) -> str | None:
            return None if value is None else f"sqrt({value})" if divisors and divisors.squared else str(value)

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
            "divisors": divisors and {"low": end(divisors.low), "high": end(divisors.high)},
            "also": [other.to_json() for other in self.also],
        }

    def to_csv(self) -> str:
        """Name, votes, quota and seats. Where there is a tie, also the fewest and the most seats of each party."""
        titles, cells = zip(*self._columns(), strict=True)
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([titles, *zip(*cells, strict=True)])
        return text.getvalue()

    def _columns(self, tied: bool = False) -> list[tuple[str, Sequence[object]]]:
        columns: list[tuple[str, Sequence[object]]] = [
            ("name", [as_spreadsheet_text(name) for name in self.names]),
            (
                "votes",
                [as_spreadsheet_text(text) if "/" in text else text for text in map(written, self.votes)],
            ),
            ("quota", [decimal(quota, 6).rstrip("…") for quota in self.quotas]),
        ]
        for one in (self, *self.also):
            title = one.method if self.also else "seats"
            columns.append((title, one.seats))
            if tied or not one.outcomes.unique:
                fewest, most = zip(*one.outcomes.spread(), strict=True)
                columns += [(f"{title} (fewest)", fewest), (f"{title} (most)", most)]
        return columns

    def _blocks(self) -> list[Block]:
        every = (self, *self.also)
        counted, spreads = set(self._qualified), [one.outcomes.spread() for one in every]
        quotas = [decimal(quota) if i in counted else "-" for i, quota in enumerate(self.quotas)]
        seats = [[str(k) for k in one.seats] for one in every]
        rows = tuple(zip(self.names, map(written, self.votes), quotas, *seats, strict=True))
        marked = {i for spread in spreads for i, (low, high) in enumerate(spread) if low != high}
        marked |= {i for other in self.also for i, k in enumerate(other.seats) if k != self.seats[i]}
        titles = [one.method for one in every] if self.also else ["seats"]
        blocks: list[Block] = [
            Headline(f"{', '.join(one.method for one in every)}: {count(self.house)}"),
            Table(("name", "votes", "quota", *titles), rows, frozenset(marked)),
        ]
        if below := [self._called(i) for i, vote in enumerate(self.votes) if vote and i not in counted]:
            blocks.append(Paragraph(f"Below the threshold, and left out of the quotas: {some(below)}."))
        ranges = [self._about(one, _divisors_in_words(divisors)) for one in every if (divisors := one._divisors)]
        return blocks + [Paragraph(note) for note in [*ranges, *self._tie_notes()]]

    def _called(self, i: int) -> str:
        return f"party {self.names[i]}" if self.names[i].isdigit() else self.names[i]

    def _about(self, one: Apportionment, note: str) -> str:
        return printable(f"{one.method}: {note}" if self.also else note)

    def _tie_notes(self) -> list[str]:
        return [self._about(one, note) for one in (self, *self.also) for note in one._tie_in_words()]

    def _tie_in_words(self) -> Iterator[str]:
        if self.outcomes.unique:
            if self.lot is not None:
                yield "There is no tie, so no lot was drawn."
            return
        spread = self.outcomes.spread()
        tied = [self._called(i) for i, (low, high) in enumerate(spread) if low != high]
        contested = self.house - sum(low for low, _ in spread)
        total = self.outcome_count
        many = f"{total:,}" if total < 10**30 else f"more than 10^{(total.bit_length() - 1) * 30102 // 100000}"
        words = f"Tie: {some(tied)} have equal claims to {count(contested)}, which gives {many} outcomes."
        signposts = getattr(self._method.plain, "signposts", None)
        if signposts and signposts.power(0)[0] == 0 and any(low == 0 < high for low, high in spread):
            words += " Here f(0) = 0, so every party without a seat has the same infinite claim, whatever its votes."
        if self.lot is None:
            yield words + " One of them is shown; --lot SEED draws one fairly."
        else:
            yield words + f" The one shown was drawn by lot with seed {self.lot}; each had the same chance."


def _divisors_in_words(divisors: DivisorRange) -> str:
    def scaled(value: Fraction, places: int, up: bool) -> int:
        """value (or its root) × 10^places, rounded inwards so that the ends shown are valid divisors."""
        degree = 2 if divisors.squared else 1
        target = value * 10 ** (places * degree)
        below = isqrt(int(target)) if divisors.squared else int(target)
        return below + (up and below**degree != target)

    low, high = divisors.low, divisors.high
    if low == high:
        return f"The only valid divisor is {f'√({low})' if divisors.squared else written(low)}."
    places = 3
    while high is not None and scaled(low, places, True) >= scaled(high, places, False):
        places += 1
    start = decimal(Fraction(scaled(low, places, True), 10**places), places)
    end = "" if high is None else decimal(Fraction(scaled(high, places, False), 10**places), places)
    span = f"from {start} {f'to {end}' if end else 'up'}" if low or not end else f"up to {end}"
    return f"Any divisor {span} gives these seats."


def as_spreadsheet_text(text: str) -> str:
    """With a leading apostrophe where a spreadsheet would take the text for a formula, a number or a date."""
    shown = printable(text)
    start = shown.lstrip()[:1]
    numeric = start.isdigit() and (shown.startswith("0") or not shown.isdigit() or len(shown) > 11)
    looks_like_value = numeric and not any(letter.isalpha() and letter not in "eE" for letter in shown)
    return f"'{shown}" if looks_like_value or (start and start in "=+-@＝＋－＠") else shown


def apportion(
    method: MethodLike,
    votes: VotesLike,
    house: int | str,
    *,
    threshold: object = None,
    exempt: Sequence[object] = (),
    min_seats: SeatLimit = None,
    max_seats: SeatLimit = None,
    lot: int | str | None = None,
    also: Sequence[MethodLike] = (),
) -> Apportionment:
    """Apportion exactly. `votes` is a list, a dict by name, a NumPy array or a pandas series.

    `exempt` holds names; the parties of a list are named 1, 2, …. `lot` is a seed that draws one tied outcome.
    """
    ballots, size = Ballots.read(votes), whole(house, "The house", 1)
    seed = None if lot is None else str(lot)

    def one(which: MethodLike, others: tuple[Apportionment, ...] = ()) -> Apportionment:
        ruled = ballots.ruled(which, threshold, exempt, min_seats, max_seats)
        with guarded():
            outcomes = solve(ruled, ballots.votes, size)
        seats = outcomes.first if seed is None else outcomes.draw(Random(seed))
        return Apportionment(ballots.names, ballots.votes, size, seats, outcomes, seed, others, ruled)

    return one(method, tuple(map(one, [also] if isinstance(also, str) or callable(also) else also)))
