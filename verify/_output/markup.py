"""Blocks as HTML. All text passes through `text`, so that nothing a user wrote becomes markup."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape

from seatproof.methods._basics import printable

from .blocks import Block, Commands, Facts, Headline, Paragraph, Table

MOST_ROWS = 500

# A notebook brings its own fonts and colours, and sets every cell flush right.
_NOTEBOOK_STYLE = (
    ".seatproof table{margin-left:0}"
    ".seatproof td,.seatproof th{text-align:left!important;vertical-align:top;padding:.2em .6em}"
    ".seatproof .n{text-align:right!important}"
    ".seatproof .marked{font-weight:bold}"
)


def text(plain: str) -> str:
    return escape(printable(plain))


def tag(name: str, plain: str) -> str:
    return f"<{name}>{text(plain)}</{name}>"


def folded(summary: str, body: str) -> str:
    return f"<details>{tag('summary', summary)}{body}</details>"


def badge(verdict: str) -> str:
    return f'<b class="badge {text(verdict)}">{text(verdict)}</b>'


def headline(block: Headline, level: int) -> str:
    return f"<h{level}>{badge(block.verdict) + ' ' if block.verdict else ''}{text(block.text)}</h{level}>"


def _left_out(shown: int, total: int) -> str:
    return tag("p", f"{shown:,} of {total:,} rows are shown.") if shown < total else ""


def table(block: Table, most: int = MOST_ROWS) -> str:
    """The table as HTML, with at most `most` rows. Marked rows are the last to be cut."""

    def cells(name: str, row: tuple[str, ...]) -> str:
        return "".join(
            f"<{name}{'' if column in block.text_columns else ' class=n'}>{text(cell)}</{name}>"
            for column, cell in enumerate(row)
        )

    def line(place: int) -> str:
        if place in block.marked:
            return f"<tr class=marked>{cells('td', block.rows[place])}<td>◀</td></tr>"
        return f"<tr>{cells('td', block.rows[place])}{blank}</tr>"

    blank = "<td></td>" if block.marked else ""
    kept = sorted(sorted(range(len(block.rows)), key=lambda place: place not in block.marked)[:most])
    return (
        f"<div class=scroll><table><thead><tr>{cells('th', block.header)}{blank}</tr></thead>"
        f"<tbody>{''.join(map(line, kept))}</tbody></table></div>{_left_out(len(kept), len(block.rows))}"
    )


def facts(block: Facts) -> str:
    kept = block.rows[:MOST_ROWS]
    rows = "".join(f"<tr>{tag('th', label)}{tag('td', value)}</tr>" for label, value in kept)
    return f"<table class=facts>{rows}</table>{_left_out(len(kept), len(block.rows))}"


def commands(lines: Iterable[str]) -> str:
    return "".join(tag("pre", line) for line in lines)


def render(block: Block, level: int = 2) -> str:
    match block:
        case Headline():
            return headline(block, level)
        case Paragraph(plain):
            return tag("p", plain)
        case Facts():
            return facts(block)
        case Table():
            return table(block)
        case Commands(caption, lines):
            return tag("p", caption) + commands(lines)


def for_notebook(blocks: Iterable[Block]) -> str:
    # The two other classes keep MathJax from reading a name with dollar signs as a formula.
    body = "".join(render(block, 4) for block in blocks)
    return f'<div class="seatproof tex2jax_ignore mathjax_ignore"><style>{_NOTEBOOK_STYLE}</style>{body}</div>'
