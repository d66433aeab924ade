"""Many districts: `apportion` and `audit` in each, and the totals."""

from __future__ import annotations

import csv
import io
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

from seatproof.methods._basics import InputError, RulesError, WholeRangeLike, quoted, suggestion, time_left
from seatproof.specs._base import Property, count, some, written

from .._output import SCHEMA, Block, Headline, Paragraph, Result, Table
from .._tracing import MethodLike, method_of
from .apportioning import Apportionment, apportion, as_spreadsheet_text
from .auditing import AuditResult, audit
from .ballots import Ballots, SeatLimit, VotesLike

if TYPE_CHECKING:
    from .reading import Districts

DistrictsLike: TypeAlias = "Districts | Mapping[Any, VotesLike]"


@dataclass(frozen=True)
class DistrictsResult(Result):
    districts: Mapping[str, Apportionment]
    one_district: Apportionment
    """All the votes and seats together, with the same threshold and no seat limits."""

    @property
    def totals(self) -> dict[str, int]:
        """Each party's seats, in the outcomes that are shown."""
        return self._totals(0)

    def _totals(self, place: int) -> dict[str, int]:
        totals = dict.fromkeys(self.one_district.names, 0)
        for one in self.districts.values():
            for name, seats in zip(one.names, (one, *one.also)[place].seats, strict=True):
                totals[name] += seats
        return totals

    def _spread_of(self, place: int) -> dict[str, tuple[int, int]]:
        spread = dict.fromkeys(self.one_district.names, (0, 0))
        for one in self.districts.values():
            for name, (low, high) in zip(one.names, (one, *one.also)[place].outcomes.spread(), strict=True):
                spread[name] = spread[name][0] + low, spread[name][1] + high
        return spread

    @cached_property
    def spread(self) -> dict[str, tuple[int, int]]:
        """Each party's fewest and most seats, over all ways to break the districts' ties."""
        return self._spread_of(0)

    def to_json(self) -> dict[str, Any]:
        return {
            "schema": SCHEMA,
            "method": self.one_district.method,
            "house": self.one_district.house,
            "districts": [{"name": name, **one.to_json()} for name, one in self.districts.items()],
            "totals": self.totals,
            "spread": {name: list(ends) for name, ends in self.spread.items()},
            "one_district": self.one_district.to_json(),
        }

    def to_csv(self) -> str:
        """A row for each district and party, with the columns of one apportionment."""
        every = [one for district in self.districts.values() for one in (district, *district.also)]
        text, tied = io.StringIO(), not all(one.outcomes.unique for one in every)
        writer = csv.writer(text, lineterminator="\n")
        for place, (name, one) in enumerate(self.districts.items()):
            titles, cells = zip(*one._columns(tied), strict=True)
            writer.writerows([("district", *titles)] * (not place))
            writer.writerows(zip([as_spreadsheet_text(name)] * len(one.names), *cells, strict=True))
        return text.getvalue()

    def _tie_notes(self) -> list[str]:
        tied = (
            (name, one) for name, one in self.districts.items() if not all(x.outcomes.unique for x in (one, *one.also))
        )
        return [f"{name}: {note}" for name, one in tied for note in one._tie_notes() if "Tie: " in note]

    def _blocks(self) -> list[Block]:
        whole = self.one_district
        every = (whole, *whole.also)

        def shown(seats: int, ends: tuple[int, int]) -> str:
            return str(seats) + f" ({ends[0]}..{ends[1]})" * (ends[0] != ends[1])

        def won(one: Apportionment) -> str:
            return ", ".join(f"{name} {k}" for name, k in zip(one.names, one.seats, strict=True) if k)

        titles, columns = [], []
        for place, one in enumerate(every):
            titles += [one.method, "as one district"] if whole.also else ["seats", "as one district"]
            columns.append(list(map(shown, self._totals(place).values(), self._spread_of(place).values())))
            columns.append(list(map(shown, one.seats, one.outcomes.spread())))
        rows = tuple(zip(whole.names, map(written, whole.votes), *columns, strict=True))
        districts = tuple((name, str(one.house), won(one)) for name, one in self.districts.items())
        tied = frozenset(at for at, one in enumerate(self.districts.values()) if not one.outcomes.unique)
        methods = ", ".join(one.method for one in every)
        return [
            Headline(f"{methods}: {count(whole.house)} in {count(len(self.districts), 'district')}"),
            Table(("district", "seats", "won by"), districts, tied, frozenset({0, 2})),
            Table(("name", "votes", *titles), rows, frozenset(at for at, row in enumerate(rows) if "(" in row[2])),
            *map(Paragraph, self._tie_notes()),
        ]


@dataclass(frozen=True)
class DistrictsAudit(Result):
    districts: Mapping[str, AuditResult]

    @property
    def _status(self) -> str:
        return "failed" if any(district.violations for district in self.districts.values()) else "passed"

    def to_json(self) -> dict[str, Any]:
        return {
            "schema": SCHEMA,
            "districts": [{"name": name, **one.to_json()} for name, one in self.districts.items()],
        }

    def _blocks(self) -> list[Block]:
        method, failed = (
            next(iter(self.districts.values())).method,
            sum(one.exit_code for one in self.districts.values()),
        )
        rows = tuple(
            (
                name,
                one._range,
                some(list(dict.fromkeys(hit.property for hit in one.violations)), 8) if one.violations else "",
            )
            for name, one in self.districts.items()
        )
        blocks: list[Block] = [
            Headline(f"{method} in {count(len(rows), 'district')}: a violation in {failed or 'none'}"),
            Table(("district", "house", "fails"), rows, text_columns=frozenset({0, 2})),
        ]
        for name, one in self.districts.items():
            blocks += [
                Headline(f"{name}: {block.text}") if isinstance(block, Headline) else block
                for block in one._blocks()[2:]
                if not isinstance(block, Paragraph)
            ]
        notes = Counter(note for one in self.districts.values() for note in one.notes)
        return blocks + [
            Paragraph(f"Note, for {count(times, 'district')}: {note.rstrip('.')}.") for note, times in notes.items()
        ]


@contextmanager
def _in(district: str) -> Iterator[None]:
    time_left(None)
    try:
        yield
    except InputError as error:
        raise type(error)(f"In district {quoted(district)}: {error}") from None


def _each(
    given: DistrictsLike, house: Any, exempt: Sequence[object], min_seats: SeatLimit, max_seats: SeatLimit
) -> list[tuple[str, Ballots, Any, dict[str, Any]]]:
    """Each district's name, votes, house and rules."""
    tables: Any = getattr(given, "tables", given)
    if not isinstance(tables, Mapping) or not tables:
        raise InputError("Districts are a dict from their names to their votes, or the result of read_districts.")
    if (house := getattr(given, "houses", None) if house is None else house) is None:
        raise InputError("Give the districts' sizes: --house, --house-column or --houses.")
    ballots = {}
    for name, votes in tables.items():
        with _in(str(name)):
            ballots[name] = Ballots.read(votes)
    limits: dict[str, Any] = {"min_seats": min_seats, "max_seats": max_seats}
    spared = list(map(str, [exempt] if isinstance(exempt, str) else exempt))
    parties = {party for one in ballots.values() for party in one.names}
    for party in (*spared, *(str(name) for limit in limits.values() if isinstance(limit, Mapping) for name in limit)):
        if party not in parties:
            raise InputError(f"There is no party {quoted(party)}.{suggestion(party, sorted(parties)[:2000])}")
    listed = any("," in one if isinstance(one, str) else isinstance(one, Sequence) for one in limits.values())
    if listed and len({one.names for one in ballots.values()}) > 1:
        raise InputError(
            "A list of seat limits needs the same parties in each district, in one order. Give one number."
        )
    found = []
    for name, one in ballots.items():
        if isinstance(house, Mapping) and name not in house:
            raise InputError(f"There is no size for the district {quoted(name)}.")
        rules = {
            key: {party: k for party, k in limit.items() if str(party) in one.names}
            if isinstance(limit, Mapping)
            else limit
            for key, limit in limits.items()
        }
        rules["max_seats"] = getattr(tables[name], "max_seats", None) or rules["max_seats"]
        rules["exempt"] = [party for party in spared if party in one.names]
        found.append((str(name), one, house[name] if isinstance(house, Mapping) else house, rules))
    return found


def apportion_districts(
    method: MethodLike,
    districts: DistrictsLike,
    house: int | str | Mapping[Any, int] | None = None,
    *,
    threshold: object = None,
    exempt: Sequence[object] = (),
    min_seats: SeatLimit = None,
    max_seats: SeatLimit = None,
    lot: int | str | None = None,
    also: Sequence[MethodLike] = (),
) -> DistrictsResult:
    """Apportion each district under the rules. `house` is one size or a dict, unless the file gave the sizes."""
    method, results, votes = method_of(method), {}, dict[str, Any]()
    also = [method_of(one) for one in ([also] if isinstance(also, str) or callable(also) else also)]
    for name, ballots, size, rules in _each(districts, house, exempt, min_seats, max_seats):
        seed = None if lot is None else f"{lot}/{name}"  # One seed for all would favour the same place in every tie.
        with _in(name):
            results[name] = apportion(method, ballots, size, threshold=threshold, lot=seed, also=also, **rules)
        for party, vote in zip(ballots.names, ballots.votes, strict=True):
            votes[party] = votes.get(party, 0) + vote
    seats = sum(one.house for one in results.values())
    try:
        whole = apportion(method, votes, seats, threshold=threshold, exempt=exempt, also=also)
    except RulesError:  # Every party is a local one, and none passes overall.
        whole = apportion(method, votes, seats, also=also)
    return DistrictsResult(results, whole)


def audit_districts(
    method: MethodLike,
    districts: DistrictsLike,
    house: WholeRangeLike | Mapping[Any, WholeRangeLike] | None = None,
    *,
    property: str | Property | Sequence[str | Property] | None = None,
    threshold: object = None,
    exempt: Sequence[object] = (),
    min_seats: SeatLimit = None,
    max_seats: SeatLimit = None,
    progress: Callable[[str], None] | None = None,
) -> DistrictsAudit:
    """Audit each district, over one range of houses or at its own size."""
    method, results = method_of(method), {}
    for name, ballots, size, rules in _each(districts, house, exempt, min_seats, max_seats):
        if progress:
            progress(name)
        with _in(name):
            results[name] = audit(method, ballots, size, property=property, threshold=threshold, **rules)
    return DistrictsAudit(results)
