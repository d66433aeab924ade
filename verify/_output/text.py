"""Results as terminal text."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence

from seatproof.methods._basics import printable

from .blocks import Block, Commands, Facts, Headline, Paragraph, Table
from .verdicts import EXIT_CODES

_WIDTH = 100
# The terminal's codes for green, red and yellow. A verdict takes its colour from its exit code.
_COLOURS = {verdict: {0: 32, 1: 31, 3: 33}[code] for verdict, code in EXIT_CODES.items()}


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def _wrapped(text: str, first: str = "", rest: str = "") -> str:
    return textwrap.fill(
        printable(text),
        _WIDTH,
        initial_indent=first,
        subsequent_indent=rest,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _table(table: Table) -> Iterator[str]:
    # Laid out here and not by rich, whose tables take minutes for 100,000 rows.
    rows = [[printable(cell) for cell in row] for row in (table.header, *table.rows)]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    for place, row in enumerate(rows, -1):
        cells = []
        for column, (cell, width) in enumerate(zip(row, widths, strict=True)):
            gap = " " * (width - _width(cell))
            cells.append(cell + gap if column in table.text_columns else gap + cell)
        yield ("  " + "  ".join(cells) + ("  <--" if place in table.marked else "")).rstrip()


def _lines(block: Block, colour: bool) -> Iterator[str]:
    match block:
        case Headline(text, verdict):
            label = f"\x1b[1;{_COLOURS.get(verdict, 39)}m{verdict}\x1b[0m" if colour else verdict
            yield f"{label}: {printable(text)}" if verdict else printable(text)
        case Paragraph(text):
            yield _wrapped(text)
        case Facts(rows):
            width = max(len(label) for label, _ in rows) + 2
            yield from (_wrapped(text, f"  {printable(label):{width}}", " " * (width + 2)) for label, text in rows)
        case Table():
            yield from _table(block)
        case Commands(caption, lines):
            yield printable(caption)
            yield from (f"  {printable(line)}" for line in lines)


def as_text(blocks: Sequence[Block], *, colour: bool = False) -> str:
    return "\n\n".join("\n".join(_lines(block, colour)) for block in blocks)
