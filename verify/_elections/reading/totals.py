"""Rows that add up other rows.

Two signs mark a total: its name says so, and its number is a sum of other rows. With both, the row is left
out. With one, the user decides, unless the sum is of so few or such round numbers that chance explains it.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from math import gcd, lcm

from seatproof.methods._basics import Exact, InputError, LimitError, quoted

from .grid import Row
from .limits import MAX_DENOMINATOR_DIGITS
from .notes import Notes
from .vocabulary import may_mean_everyone, totals_and_non_parties

# In lowest terms, small examples often have one party equal to the rest: 50, 30, 20 is 5 = 3 + 2.
BEYOND_CHANCE = 100
# Each row is one more try at matching some run of its neighbours, so this bar is multiplied by their number.
_BEYOND_CHANCE_PER_ROW = 1_000


class DoubtfulRow(InputError):
    """A row is no party by its number alone, which may be chance."""

    def __init__(self, message: str, name: str = "") -> None:
        super().__init__(message)
        self.name = name


@dataclass
class Entries:
    """The table by column. Excluded rows are among them, because the file's totals count them."""

    rows: Sequence[Row]
    names: list[str]
    votes: Sequence[Exact | None]
    name_column: int
    kept: set[int]
    excluded: set[int]
    what: str = "party"

    def __post_init__(self) -> None:
        # A total often has its label in another column than the names.
        labels = [name or " ".join(row.cells) for name, row in zip(self.names, self.rows, strict=True)]
        self.labelled, self.non_parties = totals_and_non_parties(labels)
        self.likely_totals = {*self.labelled, *(at for at, name in enumerate(self.names) if not name)} - self.kept
        self.scale = scale = _common_denominator(self.votes)
        self.sizes = [0 if vote is None else vote.numerator * (scale // vote.denominator) for vote in self.votes]
        unreadable = {at for at, vote in enumerate(self.votes) if vote is None or self.sizes[at] < 0}
        self.readable = unreadable <= self.likely_totals | self.excluded
        """If not, no sum can be checked, and the caller is about to report the cell, which is the real fault."""

    def above(self, stop: int) -> Entries:
        excluded = {at for at in self.excluded if at < stop}
        return replace(self, rows=self.rows[:stop], names=self.names[:stop], votes=self.votes[:stop], excluded=excluded)


def find_totals(entries: Entries, notes: Notes) -> set[int]:
    """The positions of the total rows."""
    rows, names, votes, sizes, scale = entries.rows, entries.names, entries.votes, entries.sizes, entries.scale
    likely_totals, kept, excluded = entries.likely_totals, entries.kept, entries.excluded
    if not entries.readable:
        return set(entries.labelled) - kept
    counted = [0 if at in likely_totals else size for at, size in enumerate(sizes)]
    running = [0, *accumulate(counted)]
    running_with_totals = [0, *accumulate(sizes)]
    left_out_sum = sum(counted[at] for at in excluded)
    totals, confirmed = set(), False
    edges = [-1, *sorted(likely_totals), len(rows)]
    for before, at, after in zip(edges, edges[1:], edges[2:], strict=False):
        if at in excluded:
            continue
        wholes = (running[-1], running[-1] - left_out_sum)
        above = (running[at], running[at] - running[before + 1], running_with_totals[at])
        parts = (*above, running[after] - running[at])
        # Rounded shares miss their total by a little.
        slack = sizes[at] // 100 if scale > 1 else 2 * (sizes[at] == 100)
        if sizes[at] and any(abs(sizes[at] - total) <= slack for total in wholes + parts):
            confirmed = confirmed or sizes[at] in wholes
            reason = "a total of other rows" + (f" (--keep NAME reads it as a {entries.what})" if names[at] else "")
        elif not names[at]:
            continue
        elif votes[at] is None:
            reason = "named as a total, and without a number"
        else:
            raise _undecided(entries, at, "is named as a total, but the other rows do not add up to it")
        totals.add(at)
        notes.leave_out(rows[at], reason)

    if not confirmed:
        # A sum may count an excluded row, as with blank ballots, or not, as with another total.
        everyone = [at for at, size in enumerate(counted) if size]
        if left_out_sum:
            _check_unlabelled(entries, everyone, counted, kept | excluded, Notes())
        _check_unlabelled(entries, [at for at in everyone if at not in excluded], counted, kept, notes)
    return totals


def sums_among(entries: Entries) -> Iterator[int]:
    """The positions whose number, beyond chance, adds up a run of its neighbours."""
    places = [at for at, size in enumerate(entries.sizes) if size]
    sizes = [entries.sizes[at] for at in places]
    found = [place for place, _, _ in _sums_of_neighbours(sizes, gcd(*sizes))]
    found += [
        at
        for at, size in enumerate(sizes)
        if len(sizes) > 2 and 2 * size == sum(sizes) >= 2 * BEYOND_CHANCE * gcd(*sizes)
    ]
    return (places[at] for at in found if places[at] not in entries.kept)


def _common_denominator(votes: Sequence[Exact | None]) -> int:
    scale, too_large = 1, 10**MAX_DENOMINATOR_DIGITS
    for denominator in {vote.denominator for vote in votes if vote is not None}:
        scale = lcm(scale, denominator)
        if scale >= too_large:
            raise LimitError(
                f"The votes have a common denominator of more than {MAX_DENOMINATOR_DIGITS:,} digits. "
                "Write them as decimals."
            )
    return scale


def _check_unlabelled(
    entries: Entries, parties: list[int], counted: list[int], settled: set[int], notes: Notes
) -> None:
    """Look for a total under an ordinary name, such as that of the country."""
    if len(parties) < 3:
        return
    sizes = [counted[at] for at in parties]
    unit = gcd(*sizes)
    largest = max(parties, key=counted.__getitem__)
    if largest not in settled and sum(sizes) == 2 * counted[largest]:
        if counted[largest] >= BEYOND_CHANCE * unit or may_mean_everyone(entries.names[largest]):
            raise _undecided(entries, largest, "equals the sum of the other rows")
        notes.add(
            f"Row {entries.rows[largest].describe(entries.name_column)} equals the sum of the other rows and "
            f"is read as a {entries.what}. If it is a total, leave it out with --exclude."
        )
    for place, first, last in _sums_of_neighbours(sizes, unit):
        if parties[place] not in settled:
            span = f"{entries.rows[parties[first]].number} to {entries.rows[parties[last]].number}"
            raise _undecided(entries, parties[place], f"equals the sum of rows {span}")


def _sums_of_neighbours(sizes: list[int], unit: int) -> Iterator[tuple[int, int, int]]:
    """Each size that is the sum of a run just before or after it, with the run's first and last place."""
    least = _BEYOND_CHANCE_PER_ROW * len(sizes)
    running = [0, *accumulate(sizes)]
    for place, size in enumerate(sizes):
        if size < 2 * least * unit:
            continue
        before = bisect_left(running, running[place] - size)
        after = min(bisect_left(running, running[place + 1] + size), len(sizes))
        for start, stop in ((before, place), (place + 1, after)):
            length = stop - start
            adds_up = length > 1 and running[stop] - running[start] == size
            if adds_up and size >= least * length * gcd(*sizes[start:stop]):
                yield place, start, stop - 1


def _undecided(entries: Entries, at: int, finding: str) -> InputError:
    name = quoted(entries.names[at])
    message = (
        f"Row {entries.rows[at].describe(entries.name_column)} {finding}. "
        f"Pass --exclude {name} if it is a total, or --keep {name} if it is a {entries.what}."
    )
    return InputError(message) if at in entries.likely_totals else DoubtfulRow(message, entries.names[at])
