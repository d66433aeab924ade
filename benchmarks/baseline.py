"""The plain baseline: Hamilton, 5 states, H ≤ 40, with real quotas and a fresh linear query for each (H, λ)."""

from fractions import Fraction
from itertools import permutations

import z3

STATES, LAST_HOUSE = 5, 40


def hamilton(quotas, seats, tag):
    """The definition of the floors, and the formula for `seats` being an outcome."""
    floors = [z3.Int(f"{tag}{i}") for i in range(STATES)]
    defined = [z3.And(k <= q, q < k + 1) for k, q in zip(floors, quotas, strict=True)]
    rounded = [z3.Or(h == k, h == k + 1) for h, k in zip(seats, floors, strict=True)]
    in_order = [
        z3.Implies(z3.And(seats[i] > floors[i], seats[j] == floors[j]), quotas[i] - floors[i] >= quotas[j] - floors[j])
        for i, j in permutations(range(STATES), 2)
    ]
    return defined, z3.And(rounded + in_order)


queries = 0
for house in range(2, LAST_HOUSE + 1):
    for smaller in range(1, house):
        scale = Fraction(smaller, house)
        quotas = [z3.Real(f"q{i}") for i in range(STATES)]
        units = [z3.Int(f"u{i}") for i in range(STATES)]
        large, small = ([unit * factor for unit in units] for factor in (scale.denominator, scale.numerator))
        floors, premise = hamilton(quotas, large, "a")
        small_floors, conclusion = hamilton([q * z3.Q(smaller, house) for q in quotas], small, "b")
        solver = z3.Solver()
        solver.add(*(q > 0 for q in quotas), *(quotas[i] >= quotas[i + 1] for i in range(STATES - 1)))
        solver.add(z3.Sum(quotas) == house, z3.Sum(large) == house, *floors, *small_floors, premise, z3.Not(conclusion))
        assert solver.check() == z3.unsat
        queries += 1
print(f"{queries} queries")
