"""Drawing with matplotlib, without pyplot, and with the user's settings neither used nor changed."""

from __future__ import annotations

import io
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from matplotlib import font_manager, style
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font

from seatproof.methods._basics import printable

from . import draw_gaps, draw_triangle
from .gaps import Gaps
from .simplex import Triangle

_FONT = "DejaVu Sans"
"""It comes with matplotlib, so the layout is the same everywhere."""
_LONGEST_NAME = 22
_SETTINGS: dict[str, Any] = {
    "font.size": 9,
    "hatch.linewidth": 0.7,
    "legend.fontsize": 8.5,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # Publishers refuse the default, Type 3.
    "svg.fonttype": "none",
    "svg.hashsalt": "seatproof",
    "text.parse_math": False,
}
_NO_DATES: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


def _fonts_for(names: Sequence[str]) -> tuple[list[str], set[str]]:
    """Installed fonts that have the letters of these names, and the letters that none of them has."""
    families, missing = [_FONT], set("".join(names))
    upright = (entry for entry in font_manager.fontManager.ttflist if entry.style == "normal" and entry.weight == 400)
    for font in sorted(upright, key=lambda entry: (entry.name != _FONT, entry.name, entry.fname)):
        if missing and not font.name.startswith("Last Resort"):  # That one has a box for every letter.
            with suppress(OSError, RuntimeError):
                face = FT2Font(font.fname)
                if covered := {letter for letter in missing if face.get_char_index(ord(letter))}:
                    families.append(font.name)
                    missing -= covered
    return list(dict.fromkeys(families)), missing


def _shortened(name: str) -> str:
    shown = printable(name[: _LONGEST_NAME + 1])
    return shown if len(shown) <= _LONGEST_NAME else shown[: _LONGEST_NAME - 1] + "…"


def render(panels: Sequence[Triangle | Gaps], form: str) -> bytes:
    names = [_shortened(name) for name in panels[0].subject.names]
    families = [_FONT, "sans-serif"]
    if form != "svg":  # An SVG holds text, and its viewer finds the fonts.
        families, missing = _fonts_for(names)
        names = [name if missing.isdisjoint(name) else f"state {i + 1}" for i, name in enumerate(names)]
    sizes = [draw_gaps.size(panel) if isinstance(panel, Gaps) else draw_triangle.SIZE for panel in panels]
    widths, heights = zip(*sizes, strict=True)
    with style.context(["default", {**_SETTINGS, "font.family": families}]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure((sum(widths), max(heights)), layout="constrained")
        grid = figure.add_gridspec(1, len(panels), width_ratios=widths)
        for place, panel in enumerate(panels):
            part = figure.add_subfigure(grid[place])
            if isinstance(panel, Gaps):
                draw_gaps.draw(part, panel, names)
            else:
                draw_triangle.draw(part, panel, names)
        drawn = io.BytesIO()
        figure.savefig(drawn, format=form, dpi=200, metadata=_NO_DATES[form])
    return drawn.getvalue()
