"""The steps from a file to a table of votes, in order."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from seatproof.methods._basics import InputError, quoted

from .checks import check_names, check_repeats, checked_votes
from .columns import Columns
from .decoding import decode
from .delimited import split_rows
from .grid import Row, tidy
from .layout import Layout, find_layout
from .notes import Notes, rows_phrase
from .numerals import Places, read_column
from .rows import check_top, check_widths, matching, without_remarks
from .source import read_bytes
from .totals import Entries, find_totals
from .vocabulary import totals_and_strangers
from .workbook import is_workbook, sheet_rows

_EVIDENCE_ROWS = 1_000


@dataclass(frozen=True)
class VoteTable:
    """The parties of one election, in the order of the file."""

    names: tuple[str, ...]
    """Distinct and not empty. They may hold control characters, so print them through `printable`."""
    votes: tuple[int | Fraction, ...]
    max_seats: tuple[int | None, ...] | None
    """None if no column was asked for. Within the tuple, None is no limit."""
    notes: tuple[str, ...]
    """Printable sentences on which columns were used, and which rows were left out and why."""


def read_votes(
    source: str | os.PathLike[str],
    *,
    name_column: str | None = None,
    votes_column: str | None = None,
    max_seats_column: str | None = None,
    sheet: str | None = None,
    where: Mapping[str, str] | None = None,
    exclude: Sequence[str] = (),
    encoding: str | None = None,
    decimal: str | None = None,
    keep: Sequence[str] = (),
) -> VoteTable:
    """Read names and votes from a CSV, TSV, xlsx, xls or ods file, or from standard input ("-").

    Columns and sheets are given by their text or their number, counted from 1. Raises InputError where
    the file has no reading, or several that would change the result.
    """
    if decimal not in (None, ".", ","):
        raise InputError(f"--decimal must be '.' or ',', not {quoted(decimal)}.")
    where = where or {}
    notes = Notes()
    flags = {
        "--name-column": name_column,
        "--votes-column": votes_column,
        "--max-seats-column": max_seats_column,
    }
    asked_for = [text for text in (*flags.values(), *where) if text is not None]
    layout = find_layout(_rows_of(source, sheet, encoding, notes), asked_for)

    columns = Columns(layout)
    names_at, votes_at, limits_at = (None if text is None else columns.find(text, flag) for flag, text in flags.items())
    filters = [(columns.find(text, "--where"), value) for text, value in where.items()]
    body = _filtered(layout, filters, columns, notes)
    reserved = {at for at, _ in filters} | ({limits_at} if limits_at is not None else set())
    names_at, votes_at = columns.choose(body, names_at, votes_at, reserved)

    reading = _Reading(layout, columns, names_at, votes_at, decimal, notes)
    rows, names, votes = reading.parties(body, _as_list(exclude), _as_list(keep))
    limits = None if limits_at is None else reading.seat_limits(rows, limits_at)
    used = f"Names from column {columns.describe(names_at)}, votes from column {columns.describe(votes_at)}"
    if limits_at is not None:
        used += f", seat limits from column {columns.describe(limits_at)}"
    used += f"; {len(rows):,} row{'s' * (len(rows) > 1)}{'' if layout.header else ', no header'}."
    return VoteTable(names, votes, limits, (used, *notes.written(names_at)))


def _as_list(names: Sequence[str]) -> Sequence[str]:
    # A bare string is a sequence too, and its letters may well be parties.
    return [names] if isinstance(names, str) else names


def _rows_of(source: str | os.PathLike[str], sheet: str | None, encoding: str | None, notes: Notes) -> list[Row]:
    data = read_bytes(source)
    if is_workbook(data):
        return sheet_rows(data, sheet, notes)
    if sheet is not None:
        raise InputError("The file is text and has no sheets. Leave out --sheet.")
    return split_rows(decode(data, encoding, notes))


def _filtered(layout: Layout, filters: Sequence[tuple[int, str]], columns: Columns, notes: Notes) -> Sequence[Row]:
    rows = body = layout.body
    width = len(layout.header[0].cells if layout.header else columns.headings)
    for column, value in filters:
        what = f"column {columns.describe(column)}" + ("" if rows is body else " after the earlier --where")
        numbers = matching(rows, column, [value], "--where", what)
        _refuse_merged_groups(rows, column, numbers, columns)
        # In a row that is too long the value may have slipped to the right. It stays, to be reported.
        rows = [
            row for row in rows if row.number in numbers or (any(row.cells[width:]) and value in row.cells[column:])
        ]
    if filters:
        notes.add(f"--where left out {len(body) - len(rows):,} of {len(body):,} rows.")
    return rows


def _refuse_merged_groups(rows: Sequence[Row], column: int, numbers: set[int], columns: Columns) -> None:
    """A district named only on the first of its rows, as merged cells are, would lose all the others."""
    if len(numbers) == 1:
        at = next(at for at, row in enumerate(rows) if row.number in numbers)
        for row in rows[at + 1 : at + 2]:
            if not row.cell(column) and len(row.filled()) == len(rows[at].filled()) - 1 > 1:
                raise InputError(
                    f"--where matches only row {rows[at].number}, and column {columns.describe(column)} is "
                    "empty below it, as under a merged cell. Fill in that column on every row."
                )


@dataclass(frozen=True)
class _Reading:
    """A table whose columns are chosen."""

    layout: Layout
    columns: Columns
    names_at: int
    votes_at: int
    decimal: str | None
    notes: Notes

    def parties(
        self, body: Sequence[Row], exclude: Sequence[str], keep: Sequence[str]
    ) -> tuple[list[Row], tuple[str, ...], tuple[int | Fraction, ...]]:
        layout, names_at, votes_at, notes = self.layout, self.names_at, self.votes_at, self.notes
        name_column = f"column {self.columns.describe(names_at)}"
        excluded = matching([*layout.above, *layout.header, *body], names_at, exclude, "--exclude", name_column)
        kept = matching(body, names_at, keep, "--keep", name_column)
        check_top(layout, names_at, votes_at, excluded | kept, notes)
        rows = without_remarks(body, layout, names_at, votes_at, excluded | kept, notes)
        for row in rows:
            if row.number in excluded:
                if row.number in kept:
                    raise InputError(f"--exclude and --keep both name row {row.describe(names_at)}. Drop one.")
                notes.leave_out(row, "named by --exclude")
        if layout.header:
            check_widths([row for row in rows if row.number not in excluded], layout.header[0], names_at, votes_at)

        names = [tidy(row.cell(names_at)) for row in rows]
        cells = [row.cell(votes_at) for row in rows]
        gone = {at for at, row in enumerate(rows) if row.number in excluded}
        kept_at = {at for at, row in enumerate(rows) if row.number in kept}
        # A total often has its label in another column than the names.
        labels = [name or " ".join(row.cells) for name, row in zip(names, rows, strict=True)]
        labelled, strangers = totals_and_strangers(labels)
        # Repeats come first: with several elections in one table, any other complaint would mislead.
        check_repeats(names, rows, gone | (set(labelled) - kept_at), name_column)
        values = self._numbers(rows, cells, gone)
        gone |= find_totals(Entries(rows, names, values, names_at), labelled, kept_at, gone, notes)
        if odd := [rows[at] for at in strangers if at not in gone and at not in kept_at]:
            notes.add(f"Counted {rows_phrase(odd, names_at)} for seats; --exclude NAME leaves a row out.")
        if len(gone) == len(rows):
            raise InputError("No party is left once totals, remarks and the rows of --exclude are left out.")

        stay = [at for at in range(len(rows)) if at not in gone]
        rows, names = [rows[at] for at in stay], [names[at] for at in stay]
        check_names(names, rows, name_column)
        values, cells = [values[at] for at in stay], [cells[at] for at in stay]
        return rows, tuple(names), checked_votes(values, cells, names, self._places(rows, votes_at), notes)

    def seat_limits(self, rows: Sequence[Row], column: int) -> tuple[int | None, ...]:
        if column in (self.names_at, self.votes_at):
            raise InputError(
                f"--max-seats-column is column {self.columns.describe(column)}, "
                "which holds the names or the votes. Name another."
            )
        cells = [row.cell(column) for row in rows]
        places = self._places(rows, column)
        limits: list[int | None] = []
        for at, value in enumerate(read_column(cells, self.decimal, self._sample(), places, self.notes)):
            if not cells[at]:
                limits.append(None)
            elif isinstance(value, int) and value >= 0 and "%" not in cells[at]:
                limits.append(value)
            else:
                raise InputError(
                    f"{places.cell(at)} is {quoted(cells[at])}. For --max-seats-column, write a whole number "
                    "of seats, or leave the cell empty for no limit."
                )
        return tuple(limits)

    def _numbers(self, rows: Sequence[Row], cells: list[str], excluded: set[int]) -> list[int | Fraction | None]:
        places = self._places(rows, self.votes_at)
        # An excluded row is read only to check totals, so whatever is wrong with it must not stop the rest.
        if excluded:
            try:
                return read_column(cells, self.decimal, self._sample(), places, self.notes)
            except InputError:
                cells = ["" if at in excluded else cell for at, cell in enumerate(cells)]
        return read_column(cells, self.decimal, self._sample(), places, self.notes)

    def _sample(self) -> Iterator[str]:
        return (cell for row in self.layout.body[:_EVIDENCE_ROWS] for cell in row.cells)

    def _places(self, rows: Sequence[Row], column: int) -> Places:
        described = f"column {self.columns.describe(column)}"
        return Places(described, lambda at: f"The cell in row {rows[at].describe(self.names_at)}, {described}")
