"""What the reader tells the user about its choices, kept short however large the file is."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from .grid import Row

Item = TypeVar("Item")

_MOST_SENTENCES = 20


def listed(items: Sequence[Item], show: Callable[[Item], str], most: int = 5) -> str:
    """The first few items as a phrase, with a count of the rest."""
    shown = [show(item) for item in items[:most]]
    if len(items) > most:
        shown.append(f"{len(items) - most:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}s" if number > 1 else f"{number} {noun}"


def rows_phrase(rows: Sequence[Row], name_column: int | None = None) -> str:
    return ("row " if len(rows) == 1 else "rows ") + listed(rows, lambda row: row.describe(name_column))


class Notes:
    """Sentences for standard error. Rows left out for one reason share a sentence, which bounds the count."""

    def __init__(self) -> None:
        self._sentences: list[str] = []
        self._counted: list[Row] = []
        self._left_out: dict[str, list[Row]] = {}

    def add(self, sentence: str) -> None:
        self._sentences.append(sentence)

    def leave_out(self, row: Row, reason: str) -> None:
        self._left_out.setdefault(reason, []).append(row)

    def count_in(self, rows: Sequence[Row]) -> None:
        """Note rows that are read as parties, though their names suggest otherwise."""
        self._counted += rows

    def take(self, other: Notes) -> None:
        self._sentences += other._sentences
        self._counted += other._counted
        for reason, rows in other._left_out.items():
            self._left_out.setdefault(reason, []).extend(rows)

    def written(self, name_column: int) -> tuple[str, ...]:
        left_out = sorted(self._left_out.items(), key=lambda item: item[1][0].number)
        sentences = list(dict.fromkeys(self._sentences))[:_MOST_SENTENCES]
        if self._counted:
            phrase = rows_phrase(self._counted, name_column)
            sentences.append(f"Counted {phrase} for seats; --exclude NAME leaves a row out.")
        return (*sentences, *(f"Left out {rows_phrase(rows, name_column)}: {reason}." for reason, rows in left_out))
