"""The size of each district: from a column of the votes' own table, or from a file."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence

from seatproof.methods._basics import InputError, quoted, suggestion

from .grid import Row, folded, tidy
from .notes import Notes, listed
from .numerals import looks_numeric
from .parties import seats_in
from .sheet import Sheet
from .vocabulary import counts_seats


def houses_in(sheet: Sheet, groups: Mapping[str, Sequence[Row]], column: int, decimal: str | None) -> dict[str, int]:
    """Each district's size, from a column in which all of its rows must agree."""
    rows = [row for group in groups.values() for row in group]
    read = seats_in(sheet, rows, column, None, decimal, "A district's size is a whole number of seats.")
    seats, houses = dict(zip((row.number for row in rows), read, strict=True)), {}
    for name, group in groups.items():
        sizes = sorted({size for row in group if (size := seats[row.number]) is not None})
        if len(sizes) != 1 or not sizes[0]:
            raise InputError(
                f"Column {sheet.columns.describe(column)} gives district {quoted(name)} {listed(sizes, str) or 'no'} "
                "seats. It needs one size above 0 for each district."
            )
        houses[name] = sizes[0]
    return houses


def houses_from(
    source: str | os.PathLike[str], districts: Sequence[str], column: str | None, encoding: str | None, notes: Notes
) -> dict[str, int]:
    """Each district's size, from a file of its own."""
    try:
        sheet = Sheet.read(source, encoding=encoding, asked_for=[column])
        every, wanted = range(len(sheet.columns.headings)), set(map(folded, districts))
        # Numbered districts may match the sizes too, so the first of the best columns is taken.
        names_at = max(every, key=lambda at: len(wanted & {folded(row.cell(at)) for row in sheet.body}))
        seats_at = _seats_column(sheet, names_at) if column is None else sheet.columns.find(column, "--house-column")
        exact, loose = dict[str, list[Row]](), dict[str, list[Row]]()
        for row in sheet.body:
            exact.setdefault(tidy(row.cell(names_at)), []).append(row)
            loose.setdefault(folded(row.cell(names_at)), []).append(row)
        groups = {name: exact.get(name) or loose.get(folded(name), []) for name in districts}
        if missing := [name for name, rows in groups.items() if not rows]:
            raise InputError(
                f"There is no size for {listed(missing, quoted)}.{suggestion(missing[0], list(exact)[:2000])} "
                f"Add a row, or leave the district out with --exclude {quoted(missing[0])}."
            )
        houses = houses_in(sheet, groups, seats_at, None)
    except InputError as error:
        raise type(error)(f"In --houses {quoted(source, 200)}: {error}") from None
    notes.add(f"Sizes from column {sheet.columns.describe(seats_at)} of {quoted(source, 200)}.")
    if unused := [name for name in exact if name and folded(name) not in wanted]:
        notes.add(f"There are no votes for {listed(unused, quoted)} of that file.")
    return houses


def _seats_column(sheet: Sheet, names_at: int) -> int:
    headings = sheet.columns.headings
    others = [at for at in range(len(headings)) if at != names_at]
    numeric = [at for at in others if any(looks_numeric(row.cell(at)) for row in sheet.body)]
    candidates = [at for at in others if counts_seats(headings[at])] or numeric
    if len(candidates) != 1:
        seen = f"Columns {sheet.columns.listing(candidates)} could each hold" if candidates else "No column holds"
        raise InputError(f"{seen} the sizes. Name one with --house-column.")
    return candidates[0]
