"""The triangle of three states' vote shares, sampled on an exact grid.

A point is three whole numbers with a fixed sum. Where two neighbours of the grid differ, bisection with the exact
method finds the border between them. So borders are smooth, and each grid point stays on its own side.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import isqrt
from typing import TypeAlias

from seatproof.methods._base import Outcomes, Seats
from seatproof.methods._basics import Exact, LimitError
from seatproof.specs._base import Apportioner

from .subject import PictureSubject

Point: TypeAlias = tuple[int, ...]
Place: TypeAlias = tuple[float, ...]
"""Three shares of the drawn triangle. Floats only ever say where to put ink."""
Loop: TypeAlias = list[Place]

STEPS = 120
"""About how many grid steps there are along a side."""
_STEP = 16
"""The length of a step, which leaves room for three bisections and a midpoint."""
_AROUND = [(1, -1, 0), (1, 0, -1), (0, 1, -1), (-1, 1, 0), (-1, 0, 1), (0, -1, 1)]
_LARGEST_WHOLE = 10
"""A larger house has too many outcomes to label, so only the part around the votes is drawn."""
_MOST_WORK = 60_000
"""In apportionments: a few seconds."""
_FEWEST_STEPS = 20


@dataclass(frozen=True)
class OutcomeRegion:
    """A connected part of the grid with one outcome."""

    outcomes: Outcomes | None
    """None where the rules cannot be met."""
    middle: Place
    points: int


@dataclass(frozen=True)
class Triangle:
    subject: PictureSubject
    side: int
    """The length of a side, in seats of quota. Less than the house where only a part is drawn."""
    grid: Mapping[Place, tuple[Exact, ...]]
    """The votes that were tried at each point."""
    regions: list[OutcomeRegion]
    borders: list[Loop]
    failing: list[Loop]
    """Closed curves around the grid points that fail; those around holes run the other way."""
    spot: Place
    """Where the subject's own votes are."""


def _neighbour(point: Point, direction: int, length: int = _STEP) -> Point:
    a, b, c = _AROUND[direction % 6]
    return point[0] + a * length, point[1] + b * length, point[2] + c * length


def _place(point: Point) -> Place:
    return tuple(part / sum(point) for part in point)


def _outlines(members: Collection[Point], kind: Callable[[Point], Hashable]) -> Iterator[Loop]:
    """Walk around the members. A state of the walk is a member and a direction in which its neighbour is not one."""

    def crossing(point: Point, direction: int) -> Point:
        if min(_neighbour(point, direction)) < 0:
            return _neighbour(point, direction, 1)
        if direction % 6 >= 3:
            # Always from the same end, or two regions would disagree where a sliver of a third lies between them.
            point, direction = _neighbour(point, direction), direction - 3
        near, far = 0, _STEP
        while far - near > 2:
            half = (near + far) // 2
            near, far = (half, far) if kind(_neighbour(point, direction, half)) == kind(point) else (near, half)
        return _neighbour(point, direction, near + 1)

    seen = set()
    for start in ((point, way) for point in sorted(members) for way in range(6)):
        (point, way), loop = start, []
        while (point, way) not in seen and (outside := _neighbour(point, way)) not in members:
            seen.add((point, way))
            loop.append(_place(crossing(point, way)))
            following = _neighbour(point, way + 1)
            if following in members:
                point, way = following, (way - 1) % 6
                continue
            if min(*outside, *following) >= 0 and kind(outside) != kind(following):
                # Three regions meet here. All three outlines pass through one point, or a gap would show.
                ends = crossing(point, way), crossing(point, way + 1), crossing(outside, way + 2)
                loop.append(_place(tuple(map(sum, zip(*ends, strict=True)))))
            way = (way + 1) % 6
        if loop:
            yield loop


def _connected(points: list[Point], kind: Callable[[Point], Hashable]) -> Iterator[set[Point]]:
    """The connected sets of points that are of one kind."""
    left = set(points)
    for start in points:
        if start in left:
            left.remove(start)
            part = [start]
            for point in part:
                neighbours = (_neighbour(point, way) for way in range(6))
                fresh = [other for other in neighbours if other in left and kind(other) == kind(start)]
                left.difference_update(fresh)
                part += fresh
            yield set(part)


def _deepest(part: set[Point]) -> Point:
    """A point far inside the part. Layers are peeled off, as a bent region's centre of mass can lie outside it."""
    while inner := {point for point in part if all(_neighbour(point, way) in part for way in range(6))}:
        part = inner
    return sorted(part)[len(part) // 2]


def _grid(size: int) -> list[Point]:
    return [(a, b, size - a - b) for a in range(0, size + 1, _STEP) for b in range(0, size - a + 1, _STEP)]


def _affordable_steps(subject: PictureSubject, probes: Sequence[tuple[Exact, ...]]) -> int:
    """How many grid steps a side can have. Work is counted and not timed, so a result always gives one picture."""
    # A method that deals seat by seat takes as long as the house is large.
    weight = 1 + subject.house // 2 if subject.method.plain.costly else 1
    counter = Apportioner(subject.method)
    for votes in probes:
        if (len(counter._known) // len(probes) + 1) * weight * _FEWEST_STEPS**2 > 2 * _MOST_WORK:
            return 0
        subject.violation(votes, subject.house, counter)
    each = max(1, len(counter._known) // len(probes)) * weight
    return min(STEPS, isqrt(2 * _MOST_WORK // each))


def sample(subject: PictureSubject) -> Triangle | None:
    """None where it would take too long to fill a grid that is worth drawing."""
    house, total = subject.house, sum(subject.votes)
    quotas = [Fraction(vote * house, total) for vote in subject.votes]
    corner = [max(0, int(quota) - 1) if house > _LARGEST_WHOLE else 0 for quota in quotas]
    side = house - sum(corner)

    def votes_at(point: Point) -> tuple[Exact, ...]:
        # Votes are positive, so a point on the edge stands for one just inside.
        votes = tuple(low * sum(point) + side * part or side for low, part in zip(corner, point, strict=True))
        return votes if subject.method.homogeneous else tuple(Fraction(vote * total, sum(votes)) for vote in votes)

    steps = _affordable_steps(subject, [votes_at(point) for point in _grid(side * _STEP)])
    if steps < _FEWEST_STEPS:
        return None
    # A multiple of the side puts whole quotas on the grid.
    points = _grid(-(-steps // side) * side * _STEP)
    apportioner = Apportioner(subject.method)
    judge = Apportioner(subject.method, True) if subject.tie_free else apportioner

    @cache
    def outcomes(point: Point) -> Outcomes | None:
        try:
            return apportioner.outcomes(votes_at(point), house)
        except LimitError:
            return None

    @cache
    def seats(point: Point) -> Seats | None:
        # A tie on a border goes to one side, so that the border is not a region of its own.
        return None if (tied := outcomes(point)) is None else tied.first

    @cache
    def fails(point: Point) -> bool:
        return subject.violation(votes_at(point), house, judge) is not None

    spot = tuple(float((quota - low) / side) for quota, low in zip(quotas, corner, strict=True))
    # A label keeps clear of the mark for the votes, where its region has the room.
    covered = {
        p for p in points if subject.role and max(abs(a - b) for a, b in zip(_place(p), spot, strict=True)) < 0.02
    }
    regions, borders = [], list[Loop]()
    for part in _connected(points, seats):
        middle = _deepest(part - covered or part)
        regions.append(OutcomeRegion(outcomes(middle), _place(middle), len(part)))
        borders += _outlines(part, seats)
    failing = list(_outlines(set(filter(fails, points)), fails))
    return Triangle(subject, side, {_place(p): votes_at(p) for p in points}, regions, borders, failing, spot)
