"""Rows that add up other rows.

Two signs mark a total: its name says so, and its number is a sum of other rows. With both, the row is left
out. With one, the user decides, unless the sum is of so few or such round numbers that chance explains it.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import accumulate
from math import gcd, lcm
from typing import NamedTuple

from seatproof.methods._basics import Exact, InputError, LimitError, quoted

from .grid import Row
from .limits import MAX_DENOMINATOR_DIGITS
from .notes import Notes
from .vocabulary import may_mean_everyone

# In lowest terms, small examples often have one party equal to the rest: 50, 30, 20 is 5 = 3 + 2.
_BEYOND_CHANCE = 100
# Each row is one more try at matching some run of its neighbours, so this bar is multiplied by their number.
_BEYOND_CHANCE_PER_ROW = 1_000


class Entries(NamedTuple):
    """The table by column. Excluded rows are among them, because the file's totals count them."""

    rows: Sequence[Row]
    names: list[str]
    votes: Sequence[Exact | None]
    name_column: int


def find_totals(
    entries: Entries, labelled: Sequence[int], kept: set[int], excluded: set[int], notes: Notes
) -> set[int]:
    """The positions of the total rows. `labelled` are the positions of those whose text says "total"."""
    rows, names, votes, _ = entries
    suspects = {*labelled, *(at for at, name in enumerate(names) if not name)} - kept
    scale = _common_denominator(votes)
    sizes = [0 if vote is None else vote.numerator * (scale // vote.denominator) for vote in votes]
    counted = [0 if at in suspects else size for at, size in enumerate(sizes)]
    running = [0, *accumulate(counted)]
    running_with_totals = [0, *accumulate(sizes)]
    left_out_sum = sum(counted[at] for at in excluded)
    # No sum can be checked, and the caller is about to report the cell, which is the real fault.
    if any(
        (vote is None or sizes[at] < 0) and at not in suspects and at not in excluded for at, vote in enumerate(votes)
    ):
        return set(labelled) - kept

    totals, confirmed = set(), False
    edges = [-1, *sorted(suspects), len(rows)]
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
            if after == len(rows) and sizes[at] == running[at]:
                _check_below_total(entries, at, kept | excluded)
            reason = "a total of other rows" + (" (--keep NAME reads it as a party)" if names[at] else "")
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


def _check_below_total(entries: Entries, total: int, settled: set[int]) -> None:
    """Below the last line of a table stand figures such as the electorate or the number of seats."""
    for at in range(total + 1, len(entries.rows)):
        if at not in settled:
            name, label = quoted(entries.names[at]), quoted(entries.names[total])
            raise InputError(
                f"Row {entries.rows[at].describe(entries.name_column)} stands below the total in row "
                f"{entries.rows[total].number} and is not part of it. Pass --exclude {name} if it is no "
                f"party, --keep {name} if it is one, or --exclude {label} to count every row below it."
            )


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
        if counted[largest] >= _BEYOND_CHANCE * unit or may_mean_everyone(entries.names[largest]):
            raise _undecided(entries, largest, "equals the sum of the other rows")
        notes.add(
            f"Row {entries.rows[largest].describe(entries.name_column)} equals the sum of the other rows and "
            "is read as a party. If it is a total, leave it out with --exclude."
        )
    for place, first, last in _sums_of_neighbours(sizes, unit):
        if parties[place] not in settled:
            span = f"{entries.rows[parties[first]].number} to {entries.rows[parties[last]].number}"
            raise _undecided(entries, parties[place], f"equals the sum of rows {span}")


def _sums_of_neighbours(sizes: list[int], unit: int) -> Iterator[tuple[int, int, int]]:
    """Each size that is the sum of a run just before or after it, with the run's first and last place."""
    bar = _BEYOND_CHANCE_PER_ROW * len(sizes)
    running = [0, *accumulate(sizes)]
    for place, size in enumerate(sizes):
        if size < 2 * bar * unit:
            continue
        before = bisect_left(running, running[place] - size)
        after = min(bisect_left(running, running[place + 1] + size), len(sizes))
        for start, stop in ((before, place), (place + 1, after)):
            length = stop - start
            adds_up = length > 1 and running[stop] - running[start] == size
            if adds_up and size >= bar * length * gcd(*sizes[start:stop]):
                yield place, start, stop - 1


def _undecided(entries: Entries, at: int, finding: str) -> InputError:
    name = quoted(entries.names[at])
    return InputError(
        f"Row {entries.rows[at].describe(entries.name_column)} {finding}. "
        f"Pass --exclude {name} if it is a total, or --keep {name} if it is a party."
    )
