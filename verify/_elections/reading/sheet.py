"""A file as a table whose header is found, and whose rows are filtered."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NoReturn

from seatproof.methods._basics import InputError

from .checks import check_no_errors
from .columns import Columns
from .decoding import decode
from .delimited import split_rows
from .grid import Row
from .layout import Layout, find_layout
from .notes import Notes
from .recognising import party_columns_of
from .records import is_json, json_layout
from .rows import matching
from .source import read_bytes
from .vocabulary import names_parties
from .wide import wide_layout
from .workbook import is_workbook, sheet_rows


@dataclass(frozen=True)
class Sheet:
    """A file's table, with its header found and --where applied."""

    layout: Layout
    columns: Columns
    body: Sequence[Row]
    """The rows that --where leaves."""
    filtered: set[int]
    """The columns that it reads."""
    notes: Notes
    _rows: Sequence[Row]

    @classmethod
    def read(
        cls,
        source: str | os.PathLike[str],
        *,
        sheet: str | None = None,
        encoding: str | None = None,
        where: Mapping[str, str] | None = None,
        asked_for: Sequence[str | None] = (),
        wide: bool = False,
    ) -> Sheet:
        """`asked_for` holds the columns that flags name, and `wide` says that the parties are columns."""
        notes, data, layout, where = Notes(), read_bytes(source), None, where or {}
        if is_workbook(data):
            rows = sheet_rows(data, sheet, notes)
        elif sheet is not None:
            raise InputError("The file is text and has no sheets. Leave out --sheet.")
        elif is_json(text := decode(data, encoding, notes)):
            layout = json_layout(text)
            rows = [*layout.header, *layout.body]
        else:
            rows = split_rows(text)
        layout = layout or (wide_layout(rows) if wide else None)
        layout = layout or find_layout(rows, [text for text in (*asked_for, *where) if text is not None])
        if wide and not layout.header:
            raise InputError("--party-columns needs a header with the parties' names, above rows of numbers.")
        columns = Columns(layout)
        filters = [(columns.find(text, "--where"), value) for text, value in where.items()]
        return cls(layout, columns, _filtered(layout, filters, columns, notes), {at for at, _ in filters}, notes, rows)

    def refuse(self, names_at: int, advice: str) -> NoReturn:
        """Stop with this advice, after a hint at --party-columns if the parties may be columns."""
        self.refuse_if_wide(names_at, unsure_too=True, otherwise=advice)
        raise InputError(advice)

    def refuse_if_wide(self, names_at: int | None, *, unsure_too: bool, otherwise: str) -> None:
        """Stop if the parties seem to be columns. `otherwise` is the advice in case they are not."""
        if names_at is not None and names_parties(self.columns.headings[names_at]):
            return
        guess = party_columns_of(layout) if (layout := wide_layout(self._rows)) else None
        if guess and (guess.sure or unsure_too):
            raise InputError(
                f"The parties seem to be columns, and the rows districts. If so, pass --party-columns {guess.columns}. "
                f"If not: {otherwise}"
            )


def _filtered(layout: Layout, filters: Sequence[tuple[int, str]], columns: Columns, notes: Notes) -> Sequence[Row]:
    rows = body = layout.body
    width = len(layout.header[0].cells if layout.header else columns.headings)
    for column, value in filters:
        what = f"column {columns.describe(column)}" + ("" if rows is body else " after the earlier --where")
        check_no_errors(rows, column, what)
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
