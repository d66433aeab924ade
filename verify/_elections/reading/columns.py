"""Which column holds the names and which the votes."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from seatproof.methods._basics import InputError, quoted, suggestion

from .grid import Row, folded, tidy
from .layout import Layout, holds_data
from .notes import listed
from .numerals import is_percentage, looks_numeric
from .vocabulary import HeadingKind, is_identifier, is_unit, kind_of, name_rank, names_parties

_SAMPLE_CELLS = 5_000
_FEWEST_SAMPLE_ROWS = 20


class Columns:
    """The columns of a table, counted from 0 here and from 1 in every message."""

    def __init__(self, layout: Layout) -> None:
        self.headings = layout.headings()
        self._header = layout.header
        self._stacked = layout.stacked
        self._recognised = layout.recognised

    def describe(self, column: int) -> str:
        heading = self.headings[column]
        return f"{column + 1} ({quoted(heading)})" if heading else str(column + 1)

    def flag_for(self, column: int) -> str:
        """How a flag can name the column: by a heading that no other has, or else by its number."""
        texts = [text for row in reversed(self._header) if (text := tidy(row.cell(column)))]
        plain = (text for text in texts if not re.search("['=]", text) and len(text) < 60)
        return next((text for text in plain if self._fitting(text) == [column]), str(column + 1))

    def first_text(self, body: Sequence[Row]) -> int | None:
        """The column that is most likely to hold names."""
        texts = [at for at, cell in enumerate(body[0].cells) if cell and not looks_numeric(cell)]
        return next((at for at in texts if names_parties(self.headings[at])), texts[0] if texts else None)

    def _fitting(self, wanted: str) -> list[int]:
        """The columns that the text names: exactly, else in any letter case, else as words of a stacked heading."""
        every, text = range(len(self.headings)), folded(wanted)

        def texts(at: int) -> list[str]:
            return [self.headings[at], *(row.cell(at) for row in self._header)]

        def has_words(at: int) -> bool:
            stacked = self._stacked(at)
            return bool(stacked) and f" {text} " in f" {folded(f'{stacked} {self.headings[at]}')} "

        exact = [at for at in every if wanted and self.headings[at] == wanted]
        if exact or not text:
            return exact
        return [at for at in every if text in map(folded, texts(at))] or list(filter(has_words, every))

    def listing(self, columns: Sequence[int]) -> str:
        return listed(columns, self.describe, 20)

    def find(self, wanted: str, flag: str) -> int:
        """A heading goes before a position, so that "2020" finds the column of that year."""
        every = range(len(self.headings))
        candidates = self._fitting(wanted)
        if len(candidates) > 1:
            raise InputError(f"{flag} {quoted(wanted)} fits columns {self.listing(candidates)}. Give the number.")
        candidates = candidates or [at for at in every if str(at + 1) == wanted.strip()]
        if not candidates:
            headed = [at for at in every if self.headings[at]]
            known = f"The columns are {self.listing(headed)}."
            raise InputError(
                f"{flag} {quoted(wanted)} matches no column.{suggestion(wanted, self.headings)} "
                + (known if headed else f"The table has no header; give a number from 1 to {len(every)}.")
            )
        return candidates[0]

    def choose(
        self, body: Sequence[Row], names: int | None, votes: int | None, reserved: Collection[int | None]
    ) -> tuple[int, int]:
        """The columns of names and of votes. `reserved` are those that other flags use."""
        if names is not None and names == votes:
            raise InputError(f"--name-column and --votes-column are both column {self.describe(names)}.")
        size = max(_FEWEST_SAMPLE_ROWS, _SAMPLE_CELLS // len(self.headings))
        sample = body[:: len(body) // size + 1]
        sample = [row for row in sample if holds_data(row)] or sample
        free = {
            at: [cell for row in sample if (cell := row.cell(at))]
            for at in range(len(self.headings))
            if at not in (names, votes)
        }
        numeric = {at for at, cells in free.items() if 2 * sum(map(looks_numeric, cells)) >= len(cells) > 0}
        if votes is None:
            votes = self._votes({at: free[at] for at in free if at not in reserved}, numeric, body)
            del free[votes]
        if names is None:
            names = self._names({at: cells for at, cells in free.items() if cells}, numeric, reserved)
        return names, votes

    def _votes(self, free: dict[int, list[str]], numeric: set[int], body: Sequence[Row]) -> int:
        """The column of votes among the `free` ones, which come with samples of their cells. A doubt is an error."""
        by_kind: dict[HeadingKind, list[int]] = {kind: [] for kind in HeadingKind}
        for at, cells in free.items():
            if at in numeric:
                by_kind[self._kind(at, cells, numeric)].append(at)
        # A column headed "votes" stays the one even if its cells are no numbers; the first of them is reported.
        unreadable = [at for at in free if at not in numeric and kind_of(self.headings[at]) is HeadingKind.VOTES]
        if by_kind[HeadingKind.VOTES]:
            # Beside "Postal votes" or "Votes 2017", a column "Total" or "2021" has as good a claim.
            candidates = sorted(by_kind[HeadingKind.VOTES] + by_kind[HeadingKind.AMOUNT])
        elif unreadable and self._recognised:
            candidates = unreadable[:1]
        else:
            candidates = sorted(by_kind[HeadingKind.AMOUNT] + by_kind[HeadingKind.UNKNOWN])
            # "Count" beside "%" is the votes, but an unknown word beside "%" may as well be the seats.
            if len(candidates) != 1 or not is_unit(self.headings[candidates[0]]):
                candidates = sorted(candidates + by_kind[HeadingKind.SHARE] + by_kind[HeadingKind.RELATED])
        if not candidates or candidates == by_kind[HeadingKind.RELATED][:1]:
            others = sorted(by_kind[HeadingKind.OTHER] + by_kind[HeadingKind.RELATED])
            seen = f" There are numbers in column {self.listing(others)}." if others else ""
            raise InputError(f"No column seems to hold votes.{seen} Name one with --votes-column.")
        if any(row.cell(at) != row.cell(candidates[0]) for at in candidates[1:] for row in body):
            hint = "" if self._header else " (A number with commas in it needs quotation marks.)"
            raise InputError(
                f"Columns {self.listing(candidates)} could each hold the votes. Choose with --votes-column.{hint}"
            )
        return candidates[0]

    def _kind(self, at: int, cells: list[str], numeric: set[int]) -> HeadingKind:
        kind = kind_of(self.headings[at])
        if kind in (HeadingKind.UNKNOWN, HeadingKind.AMOUNT, HeadingKind.VOTES) and (above := self._stacked(at)):
            whole = kind_of(f"{above} {self.headings[at]}")
            kind = kind if kind is HeadingKind.VOTES and len(numeric) == 1 else whole
        if kind not in (HeadingKind.OTHER, HeadingKind.RELATED) and all(map(is_percentage, cells)):
            return HeadingKind.SHARE
        if kind is HeadingKind.UNKNOWN and len(numeric) > 1:
            counts_rows = cells in ([str(n + start) for n in range(len(cells))] for start in (0, 1))
            if name_rank(self.headings[at]) is not None or (at == 0 and counts_rows):
                return HeadingKind.OTHER
        return kind

    def _names(self, free: dict[int, list[str]], numeric: set[int], reserved: Collection[int | None]) -> int:
        """Any column that tells the rows apart gives the same seats, so a doubt here is no reason to stop."""
        ranks = {at: name_rank(self.headings[at]) for at in free}
        candidates = [at for at in free if at not in numeric]
        # Districts and lists are often known by their numbers.
        candidates += [at for at in free if at in numeric and is_identifier(self.headings[at])]
        if not candidates:
            raise InputError("No column seems to hold names. Add one, or name it with --name-column.")

        def rank(at: int) -> tuple[bool, bool, bool, int]:
            constant = len(set(free[at])) == 1 < len(free[at])
            return at in reserved or constant, at in numeric, ranks[at] is None, ranks[at] or 0

        return min(candidates, key=rank)
