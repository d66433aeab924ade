"""The title, legend and small print that both pictures have."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.figure import SubFigure
from matplotlib.patches import Patch

from seatproof.methods._basics import printable

INK, QUIET, ALARM, TINT = "#1c2128", "#6b7480", "#b3261e", "#fbdcd7"
_LETTERS_AN_INCH = 12.5


def _wrapped(text: str, letters: float, lines: int) -> str:
    return textwrap.fill(printable(text), int(letters), max_lines=lines, placeholder=" …", break_on_hyphens=False)


def letter(figure: SubFigure, inches: float, title: str, keys: Sequence[tuple[Artist, str]], note: str) -> None:
    letters = inches * _LETTERS_AN_INCH
    figure.suptitle(_wrapped(title, letters * 0.9, 2), fontsize=10.5)
    # The note is the legend's last entry, as the layout makes room for only one thing below the axes.
    handles, labels = zip(*keys, (Patch(visible=False), note), strict=True)
    legend = figure.legend(handles, [_wrapped(label, letters, 5) for label in labels], loc="outside lower center")
    legend.get_texts()[-1].set(color="#4a535e", fontsize=8)
