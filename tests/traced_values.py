"""Comparing all that a function computes when it is traced with what it computes on real votes.

A function here returns any values. Their types, dtypes and shapes must be those of a path that holds the votes, exact
numbers must be equal, and floats must lie within the bounds that the path gives for their errors.
"""

import collections
import decimal
import heapq
import math
import operator
import random
import warnings
from fractions import Fraction
from functools import partial
from itertools import product

import numpy as np

from seatproof.verify._sampling import Sample
from seatproof.verify._tracing.paths import run_each_path
from seatproof.verify._tracing.points import holds_point, points_of
from seatproof.verify._tracing.symbolic import (
    DecimalSymbol,
    Restart,
    Squared,
    Symbol,
    TracingStopped,
    dot,
    explorer,
    is_symbolic,
)

LIBRARIES = {one.__name__: one for one in (collections, decimal, heapq, math, operator, random)}


def function_of(lines, any_house=False):
    """The function that runs these lines on the votes `v`, and maybe the house `h`, and returns all its variables."""
    lines = ["a, b, c = v", "t = a + b + c", *lines]
    source = f"def function({'v, h' if any_house else 'v'}):\n" + "".join(f"    {line}\n" for line in lines)
    exec(source, scope := {**LIBRARIES, "np": np, "Fraction": Fraction, "Decimal": decimal.Decimal})
    names = ", ".join(scope["function"].__code__.co_varnames)
    exec(f"{source}    return [{names}]\n", scope)
    return scope["function"]


def described(value):
    """Nested lists of types, shapes and numbers, which are alike for a stand-in and for the real thing."""
    if type(value) in (list, tuple):
        return [type(value), *map(described, value)]
    kind = getattr(value, "stands_for_class", None) if hasattr(type(value), "stands_for_class") else type(value)
    if kind is np.ndarray:
        return [kind, str(value.dtype), str(value.shape), described(value.tolist())]
    if issubclass(kind, np.generic):
        return [kind, described(value.item())]
    return [value.kind_ if is_symbolic(value) else kind, value]


def _range_of(number, point):
    """The least and the most that the real number can be, by what the path knows of it."""
    if type(number) is Squared:
        low, high = _range_of(number.base_, point)
        return max(low, 0) ** 2, high**2
    value = number.value_
    bottom = dot(value.bottom, point)
    middle = value.factor * dot(value.top, point) / bottom
    error = math.inf if value.error == math.inf else Fraction(value.error) * sum(point[:3]) / bottom
    if value.root > 1:
        middle *= Fraction(math.isqrt(value.root * 10**200), 10**100)
        error += abs(middle) / 10**90
    if explorer.any_house:  # The point's coordinates are all times the total.
        total, house = point[3], Fraction(sum(point[:3]), point[3])
        scale = (total / house) ** value.powers.votes * house**value.powers.house
        middle, error = middle * scale, error * scale
    return middle - error, middle + error


def _agrees(traced, real, point):
    if type(traced) is list:
        return type(real) is list and len(traced) == len(real) and all(map(_agrees, traced, real, [point] * len(real)))
    if type(traced) is DecimalSymbol:
        return real.is_finite() and _agrees(traced.number_, Fraction(real), point)
    if type(traced) is decimal.Decimal:  # Its exponent and the sign of a zero count too.
        return str(traced) == str(real)
    if type(traced) in (Symbol, Squared):
        low, high = _range_of(traced, point)
        return low <= real <= high
    return traced == real or (traced != traced and real != real)


def _in_a_list(function, arguments):
    return [function(list(arguments[0]), *arguments[1:])]


def paths_of(function, exact=False, any_house=False):
    """Each path's cone, with what the function returns there or None if it raises. No paths if the tracing stops."""
    explorer.begin(3, exact=exact, any_house=any_house)
    while True:
        votes, house = [Symbol.for_vote(place) for place in range(3)], [Symbol.for_house()] if any_house else []
        try:
            runs = run_each_path(partial(_in_a_list, function), [votes, *house], operator.call)
            return [(explorer.cone, found and described(found[0])) for found in runs]
        except Restart:
            explorer.begin_again()
        except TracingStopped:
            return []


def elections(chance, most, count):
    """Small votes, and then ties, near ties and lopsided votes with totals up to `most`."""
    yield from (votes for votes in product(range(1, 4), repeat=3) if sum(votes) <= most)
    for _ in range(count):
        small = [chance.randint(1, 12) for _ in range(3)]
        total = chance.choice([most, most, chance.randint(1, most), min(most, 10 ** chance.randint(1, 20))])
        steps = chance.choice([(0,), (-1, 0, 1), (0, 0, -total)])
        votes = tuple(max(1, vote * ((total - 3) // sum(small)) + chance.choice(steps)) for vote in small)
        if sum(votes) <= most:
            yield votes


def with_houses(chance, most, count):
    """Elections with total × house up to `most`, many of them with quotas on or beside a whole number or a half."""
    for votes in elections(chance, 9, 0):
        yield Sample(votes, chance.randint(1, 12))
    for _ in range(3 * count):
        small = [chance.randint(1, 12) for _ in range(3)]
        times = chance.choice([1, 10 ** chance.randint(0, 12), chance.randint(1, 10**6)])
        house = max(1, sum(small) * times // chance.choice([1, 1, 2, 3]) + chance.choice([0, 0, 0, 1, -1]))
        if (largest := (most // house - 3) // sum(small)) >= 1:
            factor, steps = chance.choice([1, largest, chance.randint(1, largest)]), chance.choice([(0,), (-1, 0, 1)])
            yield Sample(tuple(max(1, vote * factor + chance.choice(steps)) for vote in small), house)


def really(function, votes, *house):
    try:
        return described(function(list(votes), *house))
    except Exception:
        return None


def is_traced_truly(lines, count=40, exact=False, any_house=False):
    """Whether the tracing of these lines comes to an end. If it does, it must agree with the real libraries."""
    function, chance = function_of(lines, any_house), random.Random(0)
    with warnings.catch_warnings(action="ignore"):
        paths = paths_of(function, exact, any_house)
        most = int(min(explorer.limit * (1 - 1e-6), 10**30))
        if not paths or most < (200 if any_house else 3):
            return False
        fixed = (Sample(votes, 0) for votes in elections(chance, most, count))
        for election in with_houses(chance, most, count) if any_house else fixed:
            real = really(function, *election) if any_house else really(function, election.votes)
            possible = ((found, at) for at in points_of(election) for cone, found in paths if holds_point(cone, at))
            assert any(_agrees(found, real, at) for found, at in possible), "\n".join([*lines, f"{election}: {real}"])
    return True
