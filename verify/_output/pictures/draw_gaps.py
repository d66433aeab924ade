"""Seats minus quota against house size. Each state has a row, since equal states would hide each other's lines."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from math import ceil, isfinite, nan
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from seatproof.methods._basics import printable

from .gaps import Gaps
from .lettering import ALARM, INK, QUIET, letter

_FEW_ROWS = 8
_FEW_COLUMNS = 40
_MOST_RINGS = 300
_HALF_ROW = 0.42
_BAND = "#c3cbd4"


def is_dense(gaps: Gaps) -> bool:
    return len(gaps.rows) > _FEW_ROWS or len(gaps.columns) > _FEW_COLUMNS


def _row_inches(gaps: Gaps) -> float:
    return max(0.2, min(0.8, 4 / len(gaps.rows)))


def size(gaps: Gaps) -> tuple[float, float]:
    return 7 if is_dense(gaps) else 5.2, 1.9 + 0.2 * len(gaps.failing) + _row_inches(gaps) * len(gaps.rows)


def _strokes(axes: Axes, ends: Iterable[tuple[float, float, float, float]], **style: Any) -> None:
    """Many short lines as one path, which keeps an SVG small."""
    points = [point for x, y, u, v in ends for point in ((x, y), (u, v), (nan, nan))]
    axes.plot([x for x, _ in points], [y for _, y in points], solid_capstyle="butt", **style)


def _remarks(gaps: Gaps, reach: int) -> Iterator[str]:
    if len(gaps.rows) > _FEW_ROWS:
        yield f"Each row spans −{reach} to +{reach} seats."
    if len(gaps.rows) < len(gaps.subject.votes):
        yield f"Of {len(gaps.subject.votes):,} states, the {len(gaps.rows)} most often hit, or largest, are shown."
    if len(gaps.columns[0]) > 1:
        yield f"Houses are taken {len(gaps.columns[0]):,} at a time."
    if gaps.subject.other_votes:
        yield "The votes are those of the first election."
    if not gaps.failing:
        yield "No house fails."


def _draw_rows(axes: Axes, gaps: Gaps, houses: Sequence[float], reach: int) -> list[tuple[Artist, str]]:
    """Draw each state's curve, and return the legend's keys. Row k has its zero at −k, and spans ±`reach` seats."""
    keys: list[tuple[Artist, str]] = []
    grouped, banded = len(gaps.columns[0]) > 1, False
    for place, row in enumerate(gaps.rows):
        lows, highs = (
            [gap / reach * _HALF_ROW - place if isfinite(gap) else nan for gap in side]
            for side in (row.lows, row.highs)
        )
        spread = any(low < high for low, high in zip(lows, highs, strict=True))
        if spread:
            axes.fill_between(houses, lows, highs, facecolor=_BAND, edgecolor=INK if grouped else "none", linewidth=0.4)
        if not grouped:
            for side in (lows, highs) if spread else (lows,):
                axes.plot(houses, side, ".-" if len(houses) <= _FEW_COLUMNS else "-", color=INK, lw=0.8, markersize=4)
        banded |= spread
    if banded:
        keys.append((Patch(facecolor=_BAND, edgecolor=INK), "least to most" if grouped else "range of tied outcomes"))
    return keys


def _mark_states(axes: Axes, gaps: Gaps, houses: Sequence[float], reach: int) -> list[tuple[Artist, str]]:
    """Mark where a violation names a state, and return the legend's keys."""
    hits = ((place, column, gap) for place, row in enumerate(gaps.rows) for column, gap in row.hit.items())
    marks = [(houses[column], gap / reach * _HALF_ROW - place, -place) for place, column, gap in hits]
    if len(gaps.columns[0]) > 1 or len(marks) > _MOST_RINGS:
        # At the foot of the row, where a run of them does not hide the curve.
        _strokes(axes, ((x, y - 0.47, x, y - 0.25) for x, _, y in marks), color=ALARM, linewidth=1.2)
        mark = Line2D([], [], linestyle="", marker="|", color=ALARM, mew=1.2)
    else:
        ring = 5 if is_dense(gaps) else 9
        (mark,) = axes.plot([m[0] for m in marks], [m[1] for m in marks], "o", mfc="none", mec=ALARM, ms=ring, mew=1.3)
    return [(mark, "a state that the violation names")] if marks else []


def draw(figure: SubFigure, gaps: Gaps, names: Sequence[str]) -> None:
    axes, rows = figure.add_subplot(), range(len(gaps.rows))
    houses = [(column[0] + column[-1]) / 2 for column in gaps.columns]
    margin = max(0.6, (houses[-1] - houses[0]) / 80)
    left, right, bottom = houses[0] - margin, houses[-1] + margin, 0.5 - len(rows)
    reach = max([1, *(ceil(abs(gap)) for row in gaps.rows for gap in (*row.lows, *row.highs) if isfinite(gap))])
    _strokes(axes, ((left, -row, right, -row) for row in rows), color=QUIET, linewidth=0.4)
    for row in rows[::2]:
        axes.axhspan(-row - 0.5, -row + 0.5, color="#f2f4f6", linewidth=0, zorder=0)
    keys = _draw_rows(axes, gaps, houses, reach)
    keys = _mark_states(axes, gaps, houses, reach) + keys

    # Above the states, each property that fails has a strip with a mark for each house.
    strip = 0.2 / _row_inches(gaps)
    levels = [0.5 + strip * (len(gaps.failing) - place - 0.5) for place in range(len(gaps.failing))]
    marks = [
        (houses[column], y) for y, columns in zip(levels, gaps.failing.values(), strict=True) for column in columns
    ]
    if marks:
        (mark,) = axes.plot(*zip(*marks, strict=True), "v", color=ALARM, mew=0, markersize=4 if is_dense(gaps) else 7)
        keys.insert(0, (mark, "a house at which the property fails"))
        axes.axhline(0.5, color=INK, linewidth=0.6)
    if len(failing := sorted({house for house, _ in marks})) <= _FEW_COLUMNS:
        _strokes(axes, ((x, bottom, x, 0.5) for x in failing), color=ALARM, linewidth=0.7, linestyle=":", zorder=1)

    axes.set(xlim=(left, right), ylim=(bottom, 0.5 + strip * len(levels)), xlabel="house size")
    _label_axes(axes, gaps, names, levels, reach)
    title = f"Seats minus quota under {gaps.subject.method.full_name}"
    letter(figure, size(gaps)[0], title, keys, " ".join(_remarks(gaps, reach)))


def _label_axes(axes: Axes, gaps: Gaps, names: Sequence[str], levels: Sequence[float], reach: int) -> None:
    """Write the properties at their `levels`, the states at their rows, and the scales."""
    rows, most_ticks = range(len(gaps.rows)), 8 if axes.get_xlim()[1] < 10_000 else 3
    labels = [*(printable(name[:30]) for name in gaps.failing), *(names[row.state] for row in gaps.rows)]
    axes.set_yticks([*levels, *(-row for row in rows)], labels, fontsize=9 if len(rows) <= _FEW_ROWS else 8)
    for label in axes.get_yticklabels()[: len(levels)]:
        label.set(color=ALARM, fontsize=8)
    axes.tick_params(axis="y", length=0)
    axes.tick_params(axis="x", top=len(rows) > 20, labeltop=len(rows) > 20)
    axes.xaxis.set_major_locator(MaxNLocator(most_ticks, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:.0f}"))
    if len(rows) <= _FEW_ROWS:
        scale = axes.secondary_yaxis("right")
        ticks = [side * _HALF_ROW - row for row in rows for side in (-1, 0, 1)]
        scale.set_yticks(ticks, [f"−{reach}", "0", f"+{reach}"] * len(rows), fontsize=6.5)
