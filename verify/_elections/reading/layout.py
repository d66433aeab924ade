"""Where the table is among the rows: what stands above it, its header and its body."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

from seatproof.methods._basics import InputError

from .grid import Row, folded, tidy
from .numerals import looks_numeric
from .vocabulary import HeadingKind, is_missing_value, is_unit, is_year, kind_of, name_rank, only_says_name

HEADER_WINDOW = 100


class Layout(NamedTuple):
    """The rows of a file, divided into titles above the table, its header and its body."""

    above: Sequence[Row]
    header: Sequence[Row]
    """No row, or the row of headings and any rows of subheadings or units below it."""
    body: Sequence[Row]
    recognised: bool
    """Whether words or flags show the header to be one. If not, it may be a party with a mistyped number."""

    def headings(self) -> list[str]:
        """One heading per column, with its subheadings appended."""
        width = max(len(row.cells) for row in (*self.header, *self.body))
        if not self.header:
            return [""] * width
        headings, group = [], ""
        for column in range(width):
            top = self.header[0].cell(column)
            below = [row.cell(column) for row in self.header[1:] if _says_something(row.cell(column))]
            group = top or group
            # A merged cell holds its text in the first of the columns that it spans.
            headings.append(tidy(" ".join(dict.fromkeys([group, *below])) if below else top))
        return headings

    def stacked(self, column: int) -> str:
        """The words that stand directly over a heading, as when a header is broken over several rows."""
        words, below = [], self.header[0].number if self.header else 0
        for row in reversed(self.above):
            if row.number + 1 != below or holds_data(row) or not any(row.cells[1:]):
                break
            words.append(row.cell(column))
            below = row.number
        return tidy(" ".join(reversed(words)))


def holds_data(row: Row) -> bool:
    filled = row.filled()
    return len(filled) > 1 and any(map(looks_numeric, filled))


def find_layout(rows: Sequence[Row], asked_for: Collection[str]) -> Layout:
    """Find the header: by flags, else by its words, else by its shape.

    `asked_for` holds the columns that flags name, since the row that has them is the header.
    """
    if not rows:
        raise InputError("The table is empty. It needs one row per party, with a name and its votes.")
    window = rows[:HEADER_WINDOW]
    wanted = {folded(text) for text in asked_for if is_year(text) or not text.strip().isdecimal()}
    at = _header_by_flags(window, wanted)
    if at is None:
        at = next((at for at, row in enumerate(window) if _names_both_columns(row)), None)
    recognised = at is not None
    if at is None:
        first_data = next((at for at, row in enumerate(window) if holds_data(row)), len(window))
        at = _header_by_shape(window, first_data)
        if at is None:
            if first_data == len(window):
                raise InputError(
                    "No row has both a name and a number. Write one party per row, with a comma, "
                    "semicolon or tab between its name and its votes."
                )
            return Layout(rows[:first_data], (), rows[first_data:], recognised=False)
        recognised = _has_heading_word(rows[at])
    end = at + 1
    while end < len(window) and _continues_header(rows[end], rows[at]):
        end += 1
    if end == len(rows):
        raise InputError(f"There are no rows below the header, row {rows[at].describe()}.")
    return Layout(rows[:at], rows[at:end], rows[end:], recognised)


def _says_something(cell: str) -> bool:
    return bool(cell.strip("-=:_+ "))


def _could_be_header(row: Row) -> bool:
    """Whether the row has several cells, and no number but years."""
    filled = row.filled()
    return len(filled) > 1 and all(is_year(cell) for cell in filled if looks_numeric(cell))


def _header_by_flags(window: Sequence[Row], wanted: set[str]) -> int | None:
    if wanted:
        for at, row in enumerate(window):
            cells = {folded(cell) for cell in row.cells}
            # A line such as "Year,2020" above the table is narrower than the table.
            if wanted <= cells and len(cells) > 1 and not _narrower_than_next_rows(window, at):
                return at
            if holds_data(row) and not _could_be_header(row):
                break
    return None


def _narrower_than_next_rows(window: Sequence[Row], at: int) -> bool:
    width = len(window[at].filled())
    return any(len(row.filled()) > width and _names_both_columns(row) for row in window[at + 1 :])


def _names_both_columns(row: Row) -> bool:
    """Whether the row has one heading for names and another for votes."""
    if not _could_be_header(row):
        return False
    filled = row.filled()
    # "Green Party,2000" is a party and "Party,2000" a header; "Region,2020" may be either, and is left open.
    if holds_data(row):
        worded = any(kind_of(cell) is HeadingKind.VOTES for cell in filled if not is_year(cell))
        return worded and any(map(only_says_name, filled))
    counts = [cell for cell in filled if kind_of(cell) in (HeadingKind.VOTES, HeadingKind.AMOUNT, HeadingKind.SHARE)]
    return bool(counts) and any(name_rank(cell) is not None for cell in filled if cell not in counts)


def _has_heading_word(row: Row) -> bool:
    filled = row.filled()
    # In "Change UK,n/a" the word belongs to a party's name.
    if _may_be_party_with_bad_number(row):
        return only_says_name(filled[0])
    return any(only_says_name(cell) or kind_of(cell) is not HeadingKind.UNKNOWN for cell in filled)


def _may_be_party_with_bad_number(row: Row) -> bool:
    return any(
        kind_of(cell) is HeadingKind.UNKNOWN and (is_missing_value(cell) or any(map(str.isdecimal, cell)))
        for cell in row.filled()[1:]
    )


def _header_below_data(window: Sequence[Row], first_data: int) -> int | None:
    """A header that rows such as "Year,2020" precede. It is wider than they are, or set off from them."""
    widest = 0
    for at, row in enumerate(window[:-1]):
        if at > first_data and not holds_data(row) and _could_be_header(row) and holds_data(window[at + 1]):
            set_off = row.number > window[at - 1].number + 1 and _has_heading_word(row)
            wider = len(row.filled()) > widest and not _may_be_party_with_bad_number(row)
            if wider or (set_off and 2 * at < len(window) + first_data):
                return at
        widest = max(widest, len(row.filled()))
    return None


def _header_by_shape(window: Sequence[Row], first_data: int) -> int | None:
    """The header's position where no flag or word shows it. `first_data` is the first row with a number."""
    if (below := _header_below_data(window, first_data)) is not None:
        return below
    if first_data < len(window) and _is_header_of_years(window[first_data]):
        above = [row for row in window[:first_data] if len(row.filled()) >= len(window[first_data].filled())]
        if not any(map(_has_heading_word, above)):
            return first_data
    candidates = [at for at in range(first_data) if _could_be_header(window[at])]
    if not candidates:
        # pandas leaves the heading over the names empty.
        lone = first_data - 1
        return lone if 0 <= lone < len(window) - 1 and not window[lone].cell(0) and _fits(window, lone) else None
    # Of the unbroken run nearest the data, the first wins a draw, so a later row is checked as a party.
    start = len(candidates) - 1
    while start and window[candidates[start - 1]].number + 1 == window[candidates[start]].number:
        start -= 1
    return max(candidates[start:], key=lambda at: (len(window[at].filled()), _has_heading_word(window[at])))


def _fits(window: Sequence[Row], at: int) -> bool:
    """Whether the row's texts all stand over numbers."""
    return all(looks_numeric(window[at + 1].cell(i)) for i, cell in enumerate(window[at].cells) if cell)


def _is_header_of_years(row: Row) -> bool:
    texts = [cell for cell in row.filled() if not is_year(cell)]
    return _could_be_header(row) and (not texts or any(map(only_says_name, texts)))


def _continues_header(row: Row, header: Row) -> bool:
    """Whether the row holds subheadings or units, or is a ruled line."""
    filled = [cell for cell in row.cells if _says_something(cell)]
    if not all(is_year(cell) for cell in filled if looks_numeric(cell)):
        return False
    over_names = [at for at, cell in enumerate(header.cells) if name_rank(cell) is not None]
    over_names = over_names or [next(at for at, cell in enumerate(header.cells) if cell)]
    names = [row.cell(at) for at in over_names if _says_something(row.cell(at))]
    if not names:
        return not any(map(is_year, filled)) or len(filled) > 1
    may_be_party = holds_data(row) or _may_be_party_with_bad_number(row)
    return not may_be_party and len(filled) > 1 and all(map(_is_heading, filled))


def _is_heading(cell: str) -> bool:
    return only_says_name(cell) or is_unit(cell) or kind_of(cell) is not HeadingKind.UNKNOWN
