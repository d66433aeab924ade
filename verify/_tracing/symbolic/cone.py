"""A set of votes given by linear conditions, held as the extreme rays of its closure. No solver is needed.

The signs of a form on the rays tell which signs it takes on the set. A condition cuts the cone between the
adjacent rays that lie on opposite sides of it (the double description method).
"""

from __future__ import annotations

from math import gcd
from operator import mul
from typing import NamedTuple, TypeAlias

Form: TypeAlias = tuple[int, ...]
"""Whole coefficients: one for each vote, then the constant, then one for each floor that has a name."""

BELOW, ZERO, ABOVE = 1, 2, 4
"""Signs, which add up to sets of signs."""
ANY = BELOW | ZERO | ABOVE
MIRRORED = tuple((signs & ZERO) | (signs >> 2) | ((signs & BELOW) << 2) for signs in range(8))

Bound: TypeAlias = tuple[Form, int]
"""A form, and the signs that it may have."""


def dot(form: Form, point: Form) -> int:
    total: int = sum(map(mul, form, point))
    return total


def sign_of(value: int) -> int:
    return ABOVE if value > 0 else BELOW if value else ZERO


class Cone(NamedTuple):
    rays: list[Form]
    tight: list[int]
    """For each ray, a bit for each of the bounds that it meets with equality."""
    strict: int
    """A bit for each bound whose equality is left out of the set."""
    bounds: tuple[Bound, ...]

    @classmethod
    def positive(cls, size: int, width: int, strictly: int) -> Cone:
        """No coordinate is negative, and the first few are not zero either."""
        units = [tuple(int(i == j) for j in range(width)) for i in range(size)]
        bounds = tuple((unit, ABOVE if i < strictly else ABOVE | ZERO) for i, unit in enumerate(units))
        everything = (1 << size) - 1
        return cls(
            [unit[:size] for unit in units], [everything ^ (1 << i) for i in range(size)], (1 << strictly) - 1, bounds
        )

    def values(self, form: Form) -> list[int]:
        return [sum(map(mul, form, ray)) for ray in self.rays]

    def signs(self, values: list[int]) -> int:
        """Those that a form with these values on the rays takes on the set."""
        low, high = min(values), max(values)
        if low > 0 or high < 0:
            return ABOVE if low > 0 else BELOW
        if low < 0 < high:
            return ANY
        # It is zero on a face of the cone, which is left out if one strict bound is tight on all of it.
        left_out = self.strict
        for value, tight in zip(values, self.tight, strict=True):
            if not value:
                left_out &= tight
        return (ABOVE if high else BELOW if low else 0) | (0 if left_out else ZERO)

    def crossings(self, values: list[int]) -> list[tuple[Form, int]]:
        """Where the form is zero between adjacent rays: those for which no third is tight wherever both are."""
        rays, tight, found = self.rays, self.tight, []
        below = [j for j, value in enumerate(values) if value < 0]
        for i, up in enumerate(values):
            if up > 0:
                for j in below:
                    shared, count = tight[i] & tight[j], 0
                    for other in tight:
                        if other & shared == shared:
                            count += 1
                    if count == 2:
                        down = values[j]
                        ray = [up * b - down * a for a, b in zip(rays[i], rays[j], strict=True)]
                        common = gcd(*ray)
                        found.append((tuple([part // common for part in ray]), shared))
        return found

    def cut(self, form: Form, signs: int, values: list[int], crossings: list[tuple[Form, int]]) -> Cone:
        """The part where the form has these signs. They are not BELOW | ABOVE, and the part is not empty."""
        bit, rays, tight = 1 << len(self.bounds), [], []
        for ray, mask, value in zip(self.rays, self.tight, values, strict=True):
            if not value or signs & (ABOVE if value > 0 else BELOW):
                rays.append(ray)
                tight.append(mask if value else mask | bit)
        for ray, mask in crossings:
            rays.append(ray)
            tight.append(mask | bit)
        return Cone(rays, tight, self.strict if signs & ZERO else self.strict | bit, (*self.bounds, (form, signs)))

    def within(self, form: Form, signs: int) -> Cone:
        return self.cut(form, signs, values := self.values(form), self.crossings(values))

    def middle(self) -> Form:
        """A point of the set: the sum of the rays is on no proper face."""
        return tuple(map(sum, zip(*self.rays, strict=True)))

    def essential_bounds(self) -> tuple[Bound, ...]:
        """The bounds, less those that touch no ray and so follow from the others."""
        touched = 0
        for mask in self.tight:
            touched |= mask
        return tuple(bound for place, bound in enumerate(self.bounds) if touched >> place & 1)
