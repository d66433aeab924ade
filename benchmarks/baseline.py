"""The yardstick: Z3 used plainly, on Hamilton's method with 5 states. One new query for each pair of houses up to 40.

Seats are an outcome when no two states' deviations from their quotas are more than a seat apart, which needs no floors.
"""

from fractions import Fraction
from itertools import combinations, permutations

import z3

STATES, LAST_HOUSE = 5, 40


def is_outcome(seats, quotas):
    close = [(quotas[i] - seats[i]) - (quotas[j] - seats[j]) <= 1 for i, j in permutations(range(STATES), 2)]
    return z3.And([k >= 0 for k in seats] + close)


units, quotas = z3.IntVector("unit", STATES), z3.RealVector("quota", STATES)
pairs = list(combinations(range(1, LAST_HOUSE + 1), 2))
for smaller, house in pairs:
    top, bottom = Fraction(smaller, house).as_integer_ratio()
    query = z3.Solver()
    query.add(z3.Sum(quotas) == house, bottom * z3.Sum(units) == house, *(quota > 0 for quota in quotas))
    query.add(is_outcome([bottom * unit for unit in units], quotas))
    query.add(z3.Not(is_outcome([top * unit for unit in units], [quota * top / bottom for quota in quotas])))
    assert query.check() == z3.unsat
print(f"{len(pairs)} queries")
