"""The paths of a function, gathered by their results, and as constraints.

Most paths differ only in comparisons that do not matter. So each result gets a hull: those conditions of its paths
that hold on all of them. A query tries the hulls first. They can only admit too much, and a model is replayed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from seatproof.methods._base import Seats
from seatproof.methods._terms import And, Encoding, Formula, Or, Sum, Term

from .symbolic import ABOVE, ANY, BELOW, ZERO, Bound, Cone, Form, dot

PathResult: TypeAlias = tuple[Seats, ...] | None
"""The outcomes of a path. None where it raises an exception, or gives no seats that fill the house."""

FEWEST_TOTAL = 10**4
"""A bound on rounding that is lower than this is of no use, and counts as none."""
SURE_TOTAL = FEWEST_TOTAL // 2
"""So every proof covers this total of votes, and also the doubled one that homogeneity compares it with."""


@dataclass(frozen=True)
class Region:
    hull: tuple[Bound, ...]
    paths: tuple[tuple[Bound, ...], ...]
    points: tuple[Form, ...]


@dataclass(frozen=True)
class Trace:
    regions: Mapping[PathResult, Region] = field(default_factory=dict)
    paths: int = 0
    affine: bool = False
    """The size of the votes matters, and not only their proportions."""
    floors: tuple[tuple[Form, int], ...] = ()
    limit: int | None = None
    """It holds for totals of votes up to this."""
    limited_at: str = ""
    floats: bool = False
    ambiguous: bool = False
    """Regions overlap where rounding decides. The function takes one of them, and nothing says which."""
    random: bool = False
    """Regions overlap where chance decides. Each counts as an outcome."""
    problem: str = ""
    """Why there are no regions."""
    suspects: tuple[Form, ...] = ()
    """Votes on which the real function may fail."""

    @property
    def doubt(self) -> str:
        """Why a claim is open that fails on only some of the regions that overlap."""
        chance = ", or on a random generator whose state is kept between calls" if self.random else ""
        return f"it depends on how floats round where two numbers are equal{chance}"

    @property
    def obstacle(self) -> str:
        if self.problem:
            return f"tracing stops at {self.problem}"
        if self.limit is not None and self.limit < FEWEST_TOTAL:
            what = "rounding of floats" if self.floats else "size of the numbers"
            return f"the {what} at {self.limited_at} cannot be bounded"
        return ""


def _hull(cones: Sequence[Cone], paths: Sequence[tuple[Bound, ...]]) -> tuple[Bound, ...]:
    if len(paths) == 1:
        return paths[0]
    rays, hull = list({ray for cone in cones for ray in cone.rays}), []
    for form in dict.fromkeys(form for path in paths for form, _ in path):
        signs, touched = 0, set()
        for ray in rays:
            if value := dot(form, ray):
                signs |= ABOVE if value > 0 else BELOW
                if signs == ABOVE | BELOW:
                    break
            else:
                touched.add(ray)
        else:
            if touched:
                meeting = (cone for cone in cones if not touched.isdisjoint(cone.rays))
                on_it = any(cone.signs([ray not in touched for ray in cone.rays]) & ZERO for cone in meeting)
                hull.append((form, signs | ZERO * on_it))
    return tuple(hull)


def regions_of(found: Iterable[tuple[Cone, PathResult, Form]], alive: Callable[[], None]) -> dict[PathResult, Region]:
    grouped: defaultdict[PathResult, list[tuple[Cone, Form]]] = defaultdict(list)
    for cone, ending, point in found:
        grouped[ending].append((cone, point))
    regions = {}
    for ending, members in grouped.items():
        cones = [cone for cone, _ in members]
        paths = tuple(cone.essential_bounds() for cone in cones)
        points = tuple(sorted({point for _, point in members}, key=lambda one: (sum(one), one))[:3])
        regions[ending] = Region(_hull(cones, paths), tuple(dict.fromkeys(paths)), points)
        alive()
    return regions


class RegionEncoder:
    """The forms of a trace, on the votes of one election in a query."""

    def __init__(self, encoding: Encoding, votes: Sequence[Term], floors: Sequence[tuple[Form, int]]) -> None:
        self._terms: list[Term | int] = [*votes, 1]
        self._known: dict[Bound, Formula] = {}
        for form, divisor in floors:
            self._terms.append(encoding.floor(self._term(form) / divisor))

    def _term(self, form: Form) -> Term:
        return Sum(one * k for one, k in zip(self._terms, form, strict=False) if k)

    def _holds(self, bound: Bound) -> Formula:
        if bound not in self._known:
            value, signs = self._term(bound[0]), bound[1]
            assert signs not in (ABOVE | BELOW, ANY)
            low = signs & BELOW or (value >= 0 if signs & ZERO else value > 0)
            high = signs & ABOVE or (value <= 0 if signs & ZERO else value < 0)
            self._known[bound] = And(one for one in (low, high) if isinstance(one, Formula))
        return self._known[bound]

    def all_of(self, bounds: Iterable[Bound]) -> Formula:
        return And(map(self._holds, bounds))

    def region(self, region: Region, level: int) -> Formula:
        """Its hull at level 0, and then its paths."""
        hull = self.all_of(region.hull)
        return hull if level == 0 or len(region.paths) == 1 else hull & Or(map(self.all_of, region.paths))

    def inside(self, region: Region) -> Formula:
        """Away from every boundary, where rounding changes nothing."""
        return Or(
            self.all_of((form, signs & ~ZERO) for form, signs in path)
            for path in region.paths
            if all(signs != ZERO for _, signs in path)
        )
