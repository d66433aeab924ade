"""Tables with a column for each party and a row for each district."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from seatproof.methods._basics import InputError, quoted, suggestion

from .grid import Row, folded, tidy
from .layout import HEADER_WINDOW, Layout
from .notes import listed
from .numerals import is_percentage, looks_numeric
from .vocabulary import HeadingKind, is_missing_value, kind_of

_SAMPLE = 30
_NO_VOTES = (HeadingKind.SHARE, HeadingKind.OTHER, HeadingKind.RELATED)


class Party(NamedTuple):
    name: str
    columns: Sequence[int]
    """Those under its name, such as votes and seats."""
    level: int
    """The header row that has the name."""


def numeric_columns(rows: Sequence[Row]) -> list[int]:
    width = max(len(row.cells) for row in rows)
    filled = ([cell for row in rows if (cell := row.cell(at)).strip("-–—")] for at in range(width))
    return [at for at, cells in enumerate(filled) if 2 * sum(map(looks_numeric, cells)) >= len(cells) > 0]


def wide_layout(rows: Sequence[Row]) -> Layout | None:
    """The header is all the rows of text that stand directly over the first row of numbers."""
    window = rows[:HEADER_WINDOW]
    for at, row in enumerate(window):
        numbers = [place for place, cell in enumerate(row.cells) if looks_numeric(cell)]
        if at and len(numbers) > 1:
            start = at
            while start and any(_is_text(window[start - 1].cell(place)) for place in numbers):
                start -= 1
            above = (sum(_is_text(one.cell(place)) for place in numbers) for one in window[start:at])
            below = [
                place for place in numeric_columns(rows[at + 1 : at + _SAMPLE] or [row]) if _is_text(row.cell(place))
            ]
            if max(above, default=0) > 1 and len(below) < len(numbers):
                return Layout(rows[:start], rows[start:at], rows[at:], recognised=True)
    return None


def _is_text(cell: str) -> bool:
    return bool(cell) and not looks_numeric(cell) and not is_missing_value(cell)


class WideTable:
    def __init__(self, layout: Layout) -> None:
        self.layout, self._header = layout, layout.header
        self.width = max(len(row.cells) for row in (*layout.header, *layout.body))
        self.sample = layout.body[:_SAMPLE]

    def spans(self, level: int, first: int, last: int) -> list[Party]:
        """A merged cell has its text in the first of its columns, or in each."""
        row, higher = self._header[level], self._header[:level]
        start = next((at for at in range(first, -1, -1) if row.cell(at)), first)
        edges = [start]
        for at in range(start + 1, self.width):
            new = row.cell(at) and row.cell(at) != row.cell(edges[-1])
            if new or any(one.cell(at) not in ("", one.cell(at - 1)) for one in higher):
                edges.append(at)
        return [
            Party(tidy(row.cell(begin)), range(max(begin, first), min(end, last + 1)), level)
            for begin, end in pairwise([*edges, self.width])
            if begin <= last and end > first
        ]

    def level(self, columns: Sequence[int]) -> int:
        """The highest row that tells these columns apart, by something else than "votes" and "seats"."""
        named = [
            level
            for level, row in enumerate(self._header)
            if len({one.name for one in self.spans(level, min(columns), max(columns)) if one.name}) > 1
        ]
        return named[0] if named else len(self._header) - 1

    def _find(self, text: str) -> Sequence[int]:
        """The columns under a name, or the one of that number."""
        every = [one for level in range(len(self._header)) for one in self.spans(level, 0, self.width - 1)]
        found = [one for one in every if one.name and one.name == tidy(text)]
        found = found or [one for one in every if one.name and folded(one.name) == folded(text)]
        # A header such as "2,3,4" numbers the lists, but a stray number in it is no party.
        numbered = found and any(looks_numeric(other.name) and other.name != text.strip() for other in every)
        if text.strip().isdecimal() and 1 <= int(text) <= self.width and not numbered:
            return [int(text) - 1]
        if len(starts := sorted({one.columns[0] + 1 for one in found})) > 1:
            raise InputError(f"--party-columns {quoted(text)} fits columns {listed(starts, str)}. Give the number.")
        if not found:
            names = [one.name for one in every if one.name]
            raise InputError(
                f"--party-columns {quoted(text)} matches no column.{suggestion(text, names)} "
                f"The header has {listed(list(dict.fromkeys(names)), quoted, 20)}."
            )
        return found[0].columns

    def _items(self, given: str) -> list[list[Sequence[int]]]:
        """Each item of a list, as its one or two ends. A name may itself hold a comma or end in a point."""
        known = {folded(cell) for row in self._header for cell in row.cells if cell}

        def ends(text: str) -> list[str]:
            cuts = [(text[: cut.start()], text[cut.start() + 2 :]) for cut in re.finditer(r"(?=\.\.)", text)]
            ways = [[text], *map(list, cuts)]
            fitting = (way for way in ways if all(folded(end) in known or end.strip().isdecimal() for end in way))
            return next(fitting, [])

        items, pieces = [], given.split(",")
        while pieces:
            size = next((size for size in range(min(len(pieces), 9), 0, -1) if ends(",".join(pieces[:size]))), 1)
            text, pieces = ",".join(pieces[:size]), pieces[size:]
            items.append([self._find(end) for end in ends(text) or text.split("..", 1)])
        return items

    def parties(self, given: Sequence[str], votes_column: str | None, keep: Sequence[str]) -> dict[str, int]:
        """Each party's column of votes."""
        items = [item for text in given for item in self._items(text)]
        if any(ends[0][0] > ends[-1][-1] for ends in items):
            raise InputError("--party-columns takes FIRST..LAST, from left to right.")
        ranges = [(ends[0][0], ends[-1][-1]) for ends in items]
        level, found = self.level([end for ends in ranges for end in ends]), dict[str, int]()
        spans = [
            (one, len(ends) > 1) for ends, span in zip(items, ranges, strict=True) for one in self.spans(level, *span)
        ]
        chosen = [
            (one, ranged, at)
            for one, ranged in spans
            if (at := self._votes(one, votes_column, spans[0][0])) is not None
        ]
        for one, _, at in chosen:
            if not one.name or one.name in found:
                fault = f"repeats the name {quoted(one.name)}" if one.name else "has no name"
                raise InputError(
                    f"Column {at + 1} {fault}. List one column for each party, as in --party-columns 3,5,7."
                )
            found[one.name] = at
        odd = [
            one.name
            for one, ranged, at in chosen
            if ranged and one.name not in keep and self._has_no_votes(one.name, at)
        ]
        if odd and len(odd) < len(found):
            others = ",".join(str(at + 1) for name, at in found.items() if name not in odd)
            raise InputError(
                f"Of --party-columns, {listed(odd, quoted)} may not be votes. If not, pass --party-columns {others}; "
                f"for a party of that name, pass --keep {quoted(odd[0])}."
            )
        if len(found) < 2:
            raise InputError("--party-columns names fewer than two parties. Give FIRST..LAST, or a list.")
        return found

    def cells(self, column: int) -> list[str]:
        return [cell for row in self.sample if (cell := row.cell(column))]

    def _has_no_votes(self, heading: str, column: int) -> bool:
        cells = self.cells(column)
        return kind_of(heading) in _NO_VOTES or (bool(cells) and all(map(is_percentage, cells)))

    def subheading(self, party: Party, column: int) -> str:
        rows = self._header[party.level + 1 :]
        words = [
            next((row.cell(at) for at in range(column, party.columns[0] - 1, -1) if row.cell(at)), "") for row in rows
        ]
        return tidy(" ".join(words))

    def _votes(self, party: Party, wanted: str | None, first: Party) -> int | None:
        """None for a column that only sets others apart."""
        used = [
            at for at in party.columns if any(row.cell(at) for row in (*self._header[party.level :], *self.layout.body))
        ]
        if len(used) < 2:
            return used[0] if used else None
        headed = {at: self.subheading(party, at) for at in used}
        if wanted is None:
            found = [at for at in used if kind_of(headed[at]) is HeadingKind.VOTES]
            found = found or [at for at in used if not self._has_no_votes(headed[at], at)]
        elif wanted.strip().isdecimal() and int(wanted) - 1 in first.columns:
            model = int(wanted) - 1
            found = [at for at in used if headed[at] == self.subheading(first, model)]
            found = found if len(found) == 1 else [at for at in found if at - used[0] == model - first.columns[0]]
        else:
            found = [at for at in used if folded(wanted) == folded(headed[at])]
            found = found or [at for at in used if f" {folded(wanted)} " in f" {folded(headed[at])} "]
        if len(found) != 1:
            choices = listed(used, lambda at: f"{at + 1} ({quoted(headed[at])})", 8)
            raise InputError(
                f"{quoted(party.name)} has columns {choices}. Choose one for all parties with --votes-column."
            )
        return found[0]
