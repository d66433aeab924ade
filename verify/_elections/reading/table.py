"""The steps from a file to the votes of one election."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace

from seatproof.methods._basics import InputError, quoted

from .grid import folded
from .parties import Parties, VoteTable, as_list, choose_columns
from .party_columns import PartyColumns
from .sheet import Sheet


def check_flags(decimal: str | None, party_columns: Sequence[str], **of_rows: object) -> None:
    """Refuse a bad --decimal, and the flags `of_rows` where the parties are columns."""
    if decimal not in (None, ".", ","):
        raise InputError(f"--decimal must be '.' or ',', not {quoted(decimal)}.")
    for name, value in of_rows.items():
        if party_columns and value:
            raise InputError(f"--{name.replace('_', '-')} is for parties in rows. Leave it out with --party-columns.")


def read_votes(
    source: str | os.PathLike[str],
    *,
    name_column: str | None = None,
    votes_column: str | None = None,
    max_seats_column: str | None = None,
    party_columns: Sequence[str] = (),
    sheet: str | None = None,
    where: Mapping[str, str] | None = None,
    exclude: Sequence[str] = (),
    footer: Sequence[str] = (),
    encoding: str | None = None,
    decimal: str | None = None,
    keep: Sequence[str] = (),
) -> VoteTable:
    """Read names and votes from a CSV, TSV, JSON, xlsx, xls or ods file, or from standard input ("-").

    Columns and sheets are given by their text or their number, counted from 1. Raises InputError where
    the file has no reading, or several that would change the result.
    """
    wide, exclude, keep = as_list(party_columns), as_list(exclude), as_list(keep)
    check_flags(decimal, wide, name_column=name_column, max_seats_column=max_seats_column, footer=footer)
    asked_for = (name_column, votes_column, max_seats_column)
    read = Sheet.read(source, sheet=sheet, encoding=encoding, where=where, asked_for=asked_for, wide=bool(wide))
    if wide:
        return _one_row(read, PartyColumns(read, wide, votes_column, exclude, keep), [*exclude, *keep], decimal)

    names_at, votes_at, limits_at = choose_columns(read, name_column, votes_column, max_seats_column, set())
    if len(read.body) == 1 < len(read.layout.body) and not keep:
        name = quoted(read.body[0].cell(names_at))
        advice = f"If {name} is a party without a rival, pass --keep {name}."
        read.refuse(names_at, f"--where leaves only row {read.body[0].number}. {advice}")
    parties = Parties(read, names_at, votes_at, limits_at, decimal)
    [rows] = parties.select_rows([read.body], exclude, keep, as_list(footer))
    table = parties.table(rows, read.notes)
    return replace(table, notes=(parties.used(len(table.names)), *read.notes.written(names_at)))


def _one_row(read: Sheet, parties: PartyColumns, named: Sequence[str], decimal: str | None) -> VoteTable:
    """The election of a table whose parties are columns. Exactly one row of votes must be left."""
    if unknown := [name for name in named if folded(name) not in parties.known]:
        raise InputError(f"{quoted(unknown[0])} is none of --party-columns. To pick a row, use --where.")
    if not (rows := parties.rows()):
        raise InputError("No row has votes in --party-columns.")
    if len(rows) > 1:
        others = [at for at in range(min(parties.columns.values())) if all(row.cell(at) for row in rows[:20])]
        # The column that tells the rows apart best, and text before numbers.
        at = min(others, key=lambda at: (-len({row.cell(at) for row in rows}), rows[0].cell(at).isdecimal()), default=0)
        column = read.columns.flag_for(at)
        raise InputError(
            f"There are {len(rows):,} rows of votes. "
            f"Pick one with --where {quoted(f'{column}={rows[0].cell(at)}', 200)}, "
            f"or apportion each with --by {quoted(column, 200)}."
        )
    [table] = parties.tables(rows, decimal)
    return replace(table, notes=(parties.used(), *read.notes.written(0)))
