"""What must be true of the rows that remain as parties."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

from seatproof.methods._basics import Exact, InputError, LimitError, quoted

from .grid import ERRORS, UNSAVED, Row, folded
from .limits import MAX_NAME_LENGTH
from .notes import Notes, listed
from .numerals import Places, is_percentage


def _described(cell: str) -> str:
    return "a formula without a saved result" if cell == UNSAVED else f"the error {quoted(cell)}"


def check_no_errors(rows: Sequence[Row], at: int, column: str) -> None:
    """In a column that sorts the rows, an error would make one vanish."""
    for row in rows:
        if row.cell(at) in ERRORS:
            raise InputError(f"Row {row.number} has {_described(row.cell(at))} in {column}. Correct the cell.")


def check_names(names: Sequence[str], rows: Sequence[Row], column: str) -> None:
    for name, row in zip(names, rows, strict=True):
        if name in ERRORS:
            raise InputError(f"Row {row.number} has {_described(name)} in {column}. Correct the cell.")
        if not name:
            raise InputError(
                f"Row {row.describe()} has no name in {column}. Give it one, choose another column with "
                "--name-column, or leave out the rows without a name with --exclude ''."
            )
        if len(name) > MAX_NAME_LENGTH:
            raise LimitError(
                f"The name in row {row.number} is longer than {MAX_NAME_LENGTH:,} characters. "
                "Shorten it, or choose another column with --name-column."
            )


def spelt_alike(names: Iterable[str]) -> tuple[str, str] | None:
    """Two names that differ only in letter case, width or a closing mark."""
    seen: dict[str, str] = {}
    for name in names:
        if (first := seen.setdefault(folded(name).rstrip(".,;:*"), name)) != name:
            return first, name
    return None


def check_repeats(
    names: Sequence[str], rows: Sequence[Row], ignored: set[int], column: str, *, by: bool = True
) -> None:
    if len(set(names)) == len(names):
        return
    counts = Counter(name for at, name in enumerate(names) if name and at not in ignored)
    repeated = [name for name, count in counts.items() if count > 1]
    if repeated:
        numbers = [row.number for name, row in zip(names, rows, strict=True) if name == repeated[0]]
        other_ways = "apportion each with --by COLUMN, choose another column with --name-column, " if by else ""
        raise InputError(
            f"Names repeat in {column}: {listed(repeated, quoted)}. The first is in rows {listed(numbers, str, 3)}. "
            f"Pick one election or district with --where COLUMN=VALUE, {other_ways}"
            "or leave a name out with --exclude NAME."
        )


def checked_votes(
    values: Sequence[Exact | None], cells: Sequence[str], names: Sequence[str], places: Places, notes: Notes
) -> tuple[Exact, ...]:
    votes = []
    for at, value in enumerate(values):
        if value is None or value.numerator < 0:
            if cells[at] == UNSAVED:
                fault = _described(UNSAVED)
            elif cells[at]:
                fault = f"{quoted(cells[at])}, which is {'not a number' if value is None else 'negative'}"
            else:
                fault = "empty"
            raise InputError(
                f"{places.cell(at)} is {fault}. Write a number, 0 for no votes, leave the row out with "
                f"--exclude {quoted(names[at])}, or choose another column with --votes-column."
            )
        votes.append(value)
    if not any(votes):
        raise InputError(f"Every vote in {places.column} is 0. Choose another column with --votes-column.")
    _check_percentages(votes, cells, places, notes)
    return tuple(votes)


def _check_percentages(votes: Sequence[Exact], cells: Sequence[str], places: Places, notes: Notes) -> None:
    first_of = {is_percentage(cells[at]): at for at in reversed(range(len(votes))) if votes[at]}
    if len(first_of) == 2:
        first, second = sorted(first_of.values())
        raise InputError(
            f"{places.cell(second)} is {quoted(cells[second])}, but an earlier one is "
            f"{quoted(cells[first])}. Write all as percentages or none, or leave a row out with --exclude."
        )
    if True in first_of and (total := round(sum(votes))) != 100:
        notes.add(f"The percentages add up to about {total}, so shares and thresholds are of that sum.")
