"""Results as CSV, for a spreadsheet to open."""

import csv
import io
from collections.abc import Iterable

from seatproof.methods._basics import printable


def as_csv(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def as_spreadsheet_text(text: str) -> str:
    """The text, with a leading apostrophe where a spreadsheet would take it for a formula, a number or a date."""
    shown = printable(text)
    start = shown.lstrip()[:1]
    numeric = start.isdigit() and (shown.startswith("0") or not shown.isdigit() or len(shown) > 11)
    looks_like_value = numeric and not any(letter.isalpha() and letter not in "eE" for letter in shown)
    return f"'{shown}" if looks_like_value or (start and start in "=+-@＝＋－＠") else shown
