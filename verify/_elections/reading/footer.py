"""Where the parties end, and figures such as turnout, ballots received and majority begin.

Arithmetic and position decide, so the language does not matter. A footer is left out only if all of it is accounted
for.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, combinations, pairwise
from math import gcd
from typing import NamedTuple

from seatproof.methods._basics import quoted

from .grid import folded
from .notes import Notes, rows_phrase
from .totals import BEYOND_CHANCE, Doubt, Entries

_LONGEST = 15
"""Rows in a footer. Further up, a long list has sums by chance."""
_LOWEST_TURNOUT = 4
"""One in so many. A row that is larger still is no count of the electorate."""
_SPOILT = 10
"""Fewer than one ballot in so many is blank or invalid."""
_BARELY = 3
"""Per cent. The ballots cast are usually within this of the valid votes, and a dominant party seldom is."""
_TOO_LARGE = "is more than all the rows above it together"


class _Sign(NamedTuple):
    start: int
    """The first row that is no party."""
    at: int
    finding: str
    is_sum: bool = False


@dataclass
class _Table:
    entries: Entries

    @cached_property
    def _running(self) -> list[int]:
        """The sum above each row, without the rows that are named as totals."""
        sizes, suspects = self.entries.sizes, self.entries.suspects
        return [0, *accumulate(0 if at in suspects else size for at, size in enumerate(sizes))]

    def _beyond_chance(self, at: int, stop: int) -> bool:
        sizes = self.entries.sizes
        return sizes[at] >= BEYOND_CHANCE * gcd(sizes[at], *sizes[:stop])

    def _parties(self, stop: int) -> list[int]:
        entries = self.entries
        return [size for at, size in enumerate(entries.sizes[:stop]) if size and at not in entries.suspects]

    def _span(self, stop: int) -> str:
        return f"rows {self.entries.rows[0].number} to {self.entries.rows[stop - 1].number}"

    def signs(self) -> Iterator[_Sign]:
        entries, sizes, running = self.entries, self.entries.sizes, self._running
        foot = range(max(2, len(sizes) - _LONGEST), len(sizes))
        for at in sorted({*foot, *(at for at in entries.suspects | entries.excluded if at)}):
            named = at in entries.suspects
            for start in range(at, foot.start - 1, -1) if at in foot else [at]:
                if sizes[at] and sizes[at] == running[start] and (named or self._beyond_chance(at, start)):
                    while start and not sizes[start - 1] and start - 1 in entries.suspects:
                        start -= 1
                    if named or len(self._parties(start)) > 1:
                        yield _Sign(start, at, f"equals the sum of {self._span(start)}", is_sum=True)
                    break
        for at in foot:
            if sizes[at] > running[at] and at not in entries.suspects and self._is_too_large(at):
                yield _Sign(at, at, _TOO_LARGE)
            # A figure such as the electorate may stand between the parties and their majority.
            for start in (at, *(one for one in range(at - 1, foot.start - 1, -1) if sizes[one] > running[one])):
                if self._is_majority(at, start):
                    yield _Sign(start, at, f"is the difference of the two largest of {self._span(start)}")
                    break
        for at, other in combinations(foot, 2):
            if sizes[other] and sizes[at] - sizes[other] == running[at] > 0 and self._beyond_chance(at, at):
                yield _Sign(at, at, f"less row {entries.rows[other].number} equals the sum of {self._span(at)}")

    def _is_majority(self, at: int, stop: int) -> bool:
        sizes, above = self.entries.sizes, sorted(self._parties(stop))
        if len(above) < 2 + (stop == at) or sizes[at] != above[-1] - above[-2] or not self._beyond_chance(at, stop):
            return False
        return sizes[at] >= _SPOILT * BEYOND_CHANCE * gcd(*above) or self._is_foreign(at + 1, stop)

    def _is_foreign(self, start: int, stop: int) -> bool:
        """The rows from `start` are all larger than the parties above `stop` together, or smaller than each."""
        least = min(self._parties(stop))
        return all(size < least or size >= self._running[stop] for size in self.entries.sizes[start:])

    def _is_too_large(self, at: int) -> bool:
        """For a party that is merely dominant."""
        entries, above = self.entries, self._parties(at)
        size = entries.sizes[at]
        if len(above) < 2 or size < BEYOND_CHANCE:
            return False
        if size * 100 <= self._running[at] * (100 + _BARELY) and self._beyond_chance(at, at):
            return True
        if at in entries.strangers:
            return self._is_foreign(at, at) or above == sorted(above, reverse=True)
        if size > _LOWEST_TURNOUT * self._running[at]:
            return False
        if len(above) == 2:  # Two rows show no order, so it takes a second such figure.
            return any(self._running[at] < other < size for other in entries.sizes[at + 1 :]) and self._is_foreign(
                at, at
            )
        if all(a >= b for a, b in pairwise(above)):
            return True
        names = list(map(folded, entries.names))
        in_order = names == sorted(names) or entries.sizes == sorted(entries.sizes)
        return not in_order and self._is_foreign(at, at)

    def outweighs(self, at: int) -> bool:
        return self.entries.sizes[at] > max(self._running[at], BEYOND_CHANCE)

    def goes_on(self, sign: _Sign) -> bool:
        """The sum is a subtotal: more parties follow, and the last row adds those up, or all."""
        entries, last = self.entries, len(self.entries.sizes) - 1
        if not sign.is_sum or sign.start != sign.at or any(at > sign.at for at in entries.strangers):
            return False
        later = [at for at in range(sign.at + 1, last) if at not in entries.suspects]
        tails = set(accumulate(entries.sizes[at] for at in reversed(later)))
        closed = entries.sizes[last] in tails or (last in entries.suspects and entries.sizes[last] == self._running[-1])
        large = sum(entries.sizes[at] for at in later) * _SPOILT >= entries.sizes[sign.at]
        return closed and (large or "sub" in folded(entries.names[sign.at]))

    def accounts_for(self, sign: _Sign, rows: list[int]) -> bool:
        """Each of these rows is a sum or a difference, or is passed over by a row that is named as the total."""
        entries, sizes, total = self.entries, self.entries.sizes, self._running[sign.start]
        named = sign.at in entries.suspects
        if not (sign.is_sum and self._beyond_chance(sign.at, sign.start)):
            return False
        *_, second, first = sorted([0, 0, *self._parties(sign.start)])
        known = {at for at in rows if sizes[at] in (total, first - second) and at >= sign.at - 1}
        for whole in range(sign.start, len(sizes)):
            for part in rows:
                # A small row that only a later total counts may as well be one more party.
                if sizes[whole] == total + sizes[part] != total and (whole < part or part in entries.strangers):
                    known |= {whole, part}
        known |= {at for at in rows if named and at < sign.at and sizes[at] * _SPOILT < total}
        return known.issuperset(rows) and (named or len(known) > 1)


def footer_of(entries: Entries, notes: Notes) -> set[int]:
    """The positions of a footer's rows. A last row that is a total is left to `find_totals`."""
    table, count = _Table(entries), len(entries.rows)
    first = max(entries.kept, default=-1) + 1
    signs = [sign._replace(start=max(sign.start, first)) for sign in table.signs() if sign.at >= first]
    # A large row that a later sum counts is a party.
    counted = max((sign.start for sign in signs if sign.finding != _TOO_LARGE), default=0)
    signs = [sign for sign in signs if sign.finding != _TOO_LARGE or sign.at >= counted]
    for sign in sorted(signs, key=lambda sign: (sign.start, not sign.is_sum)):
        if table.goes_on(sign):
            break
        rows = [at for at in range(sign.start, count) if at not in entries.excluded and at not in entries.suspects]
        if not rows or (sign.is_sum and sign.start == count - 1):
            break
        if table.accounts_for(sign, rows):
            footer = set(range(sign.start, count))
            for at in sorted(footer - entries.excluded):
                notes.leave_out(entries.rows[at], "a footer, by its sums (--keep NAME reads a row as a party)")
            return footer
        raise _undecided(entries, sign, rows)
    last = count - 1
    if not signs and first <= last > 1 and last not in entries.excluded | entries.suspects and table.outweighs(last):
        notes.add(f"Row {entries.rows[last].describe(entries.name_column)} {_TOO_LARGE}, and is read as a party.")
    return set()


def _undecided(entries: Entries, sign: _Sign, open_rows: list[int]) -> Doubt:
    rows, column, first = entries.rows, entries.name_column, open_rows[0]
    finding = f"Row {rows[sign.at].describe(column)} {sign.finding}"
    if sign.at in entries.suspects and first > sign.at:
        finding = f"Row {rows[first].describe(column)} stands below the total in row {rows[sign.at].number}"
    name, phrase = quoted(entries.names[first]), rows_phrase([rows[at] for at in open_rows], column)
    drop = f"--footer {name} to leave out {phrase}" if open_rows[1:] else f"--exclude {name} if it is no party"
    return Doubt(f"{finding}. Pass {drop}, or --keep {name} if that is a party.", entries.names[first])
