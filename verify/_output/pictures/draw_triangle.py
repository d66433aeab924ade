"""The triangle of vote shares: outcomes, the failing region and the witness."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import sqrt

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.patches import Patch, PathPatch, Polygon
from matplotlib.path import Path

from seatproof.specs._base import written

from .lettering import ALARM, INK, QUIET, TINT, letter
from .simplex import Loop, OutcomeRegion, Place, Triangle

SIZE = (5.2, 5.7)
_HEIGHT = sqrt(3) / 2
_LETTER, _LINE = 0.0017, 0.0036
"""The width of a digit and the height of a line, in sides of the triangle for each point of font size."""
_SMALLEST_LABELLED = 1 / 1500
_SPECK = 1 / 500


def position(place: Place) -> tuple[float, float]:
    """The first state is at the left, the second at the right and the third on top."""
    return place[1] + place[2] / 2, place[2] * _HEIGHT


def outline(loops: Sequence[Loop]) -> Path:
    return Path.make_compound_path(*(Path([*map(position, loop), position(loop[0])], closed=True) for loop in loops))


def _is_speck(loop: Loop) -> bool:
    return all(max(shares) - min(shares) < _SPECK for shares in zip(*loop, strict=True))


def _label(region: OutcomeRegion) -> str:
    if region.outcomes is None:
        return "no outcome"
    seats = ",".join(map(str, region.outcomes.first))
    seats = seats if len(seats) <= 14 else seats.replace(",", ",\n")
    return seats if region.outcomes.unique else f"{seats}\nor {region.outcomes.count - 1} tied"


def _write_labels(axes: Axes, triangle: Triangle) -> None:
    """The largest regions come first, and a label that would cover another is left out."""
    small_size = 7.5 if triangle.side <= 6 else 7
    size = 9 if triangle.subject.house <= 4 else small_size
    taken: list[tuple[float, float, float, float]] = []
    for region in sorted(triangle.regions, key=lambda area: -area.points):
        (x, y), lines = position(region.middle), _label(region).split("\n")
        wide, high = max(map(len, lines)) * size * _LETTER / 2, len(lines) * size * _LINE / 2
        clash = any(abs(x - a) < wide + w and abs(y - b) < high + h for a, b, w, h in taken)
        if not clash and region.points >= len(triangle.grid) * _SMALLEST_LABELLED:
            taken.append((x, y, wide, high))
            paper = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.5}
            axes.text(x, y, _label(region), ha="center", va="center", fontsize=size, color=INK, bbox=paper)


def _remarks(triangle: Triangle) -> Iterator[str]:
    subject = triangle.subject
    yield "Labels are seats: left, right, top."
    yield f"Sampled at {len(triangle.grid):,} exact points, so a thin region can be missed."
    if subject.prop is None:
        yield "No property is marked."
    elif not triangle.failing:
        yield f"No sampled point fails {subject.prop.name}."
    if triangle.side < subject.house:
        yield f"A detail: each side spans {triangle.side} of the {subject.house} seats."
    if subject.other_votes:
        yield f"The second election has votes {', '.join(map(written, subject.other_votes))}."
    if not subject.method.homogeneous:
        yield f"The votes add up to {written(sum(subject.votes))}."
    if subject.tie_free:
        yield "Ties are excluded."


def draw(figure: SubFigure, triangle: Triangle, names: Sequence[str]) -> None:
    subject, axes = triangle.subject, figure.add_subplot()
    axes.set(xlim=(-0.03, 1.03), ylim=(-0.07, _HEIGHT + 0.06), aspect="equal")
    axes.set_axis_off()
    frame = Polygon([(0, 0), (1, 0), (0.5, _HEIGHT)], fill=False, edgecolor=INK, linewidth=1.2, zorder=2.5)
    axes.add_patch(frame)
    keys: list[tuple[Artist, str]] = []
    if triangle.failing and subject.prop:
        # The outline keeps a region in sight that is only a line.
        marked = PathPatch(outline(triangle.failing), facecolor=TINT, edgecolor=ALARM, hatch="//////", zorder=2)
        axes.add_patch(marked).set_clip_path(frame)
        keys.append((Patch(facecolor=TINT, edgecolor=ALARM, hatch="//////"), f"{subject.prop.name} fails"))
        if specks := [position(loop[0]) for loop in triangle.failing if _is_speck(loop)]:
            (dot,) = axes.plot(*zip(*specks, strict=True), "o", color=ALARM, mew=0, markersize=3, zorder=3.6)
            keys.append((dot, "it fails at this point, or along a line through it"))
    axes.add_patch(PathPatch(outline(triangle.borders), fill=False, edgecolor=QUIET, linewidth=0.7))
    _write_labels(axes, triangle)
    if subject.role:
        (star,) = axes.plot(*position(triangle.spot), "*", markersize=13, color="black", mec="white", mew=0.7, zorder=4)
        keys.append((star, f"{subject.role}: {', '.join(map(written, subject.votes))}"))
    corners = (0, -0.04, "left"), (1, -0.04, "right"), (0.5, _HEIGHT + 0.03, "center")
    for name, (x, y, side) in zip(names, corners, strict=True):
        axes.text(x, y, name, ha=side, va="center", fontsize=10)
    title = f"Outcomes of {subject.method.full_name} by vote shares, house {subject.house}"
    letter(figure, SIZE[0], title, keys, " ".join(_remarks(triangle)))
