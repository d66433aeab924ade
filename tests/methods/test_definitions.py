"""The exact methods against literal readings of their definitions."""

from fractions import Fraction
from itertools import product
from random import Random

import oracles
import pytest
from hypothesis import given

from seatproof.methods import Pick, QuotaMethod, get_method
from seatproof.methods._quotatone.walk import Walk
from seatproof.verify import apportion
from seatproof.verify._drawing.strategies import elections


def listed(method, votes, house):
    found = apportion(method, votes, house).outcomes
    every = list(found)
    assert len(every) == len(set(every)) == found.count
    assert all(seats in found for seats in every)
    return set(every)


@pytest.mark.parametrize("name", oracles.METHODS)
def test_every_small_election(name):
    for votes, house in oracles.elections(4, 4, range(1, 8)):
        assert listed(name, votes, house) == oracles.outcomes(name, votes, house), (votes, house)


@pytest.mark.parametrize("name", oracles.METHODS)
@given(elections(max_states=5, max_house=25, max_votes=150))
def test_larger_elections(name, election):
    assert listed(name, *election) == oracles.outcomes(name, *election)


def test_every_combination_of_parts():
    random, ways = Random(1), ["largest-remainder", "smallest-remainder", "largest", "smallest", "order"]
    quotas = {"hare": "", "shift-1/2": "shift-quota:1/2", "droop": "droop", "hagenbach-bischoff": "hagenbach-bischoff"}
    for quota, rounding, *pick in product(quotas, ["down", "up", "nearest"], ways, [False, True], [False, True]):
        if pick[2] and quota in ("droop", "hagenbach-bischoff"):
            continue
        method = QuotaMethod(quota=quota, rounding=rounding, missing=Pick(*pick), excess=Pick(*pick))
        assert get_method(method.name) == method
        for _ in range(12):
            votes, house = [random.randint(1, 7) for _ in range(random.randint(1, 4))], random.randint(1, 12)
            unit = oracles.unit_of(quotas[quota], votes, house)
            assert listed(method, votes, house) == oracles.by_parts(votes, house, unit, rounding, pick, pick)


@pytest.mark.parametrize("name", ["adams", "hill"])
def test_paths_through_the_first_seats_meet_where_predicted(name):
    random = Random(2)
    for _ in range(60):
        votes = [random.choice([1, 2, 3, 5, 8, 21, 40, 41]) for _ in range(random.randint(2, 6))]
        meeting = Walk(get_method(name).signposts, votes).all_seated()
        assert oracles.outcomes(f"quotatone:{name}", votes, sum(meeting)) == {meeting}


@pytest.mark.parametrize("name", [*oracles.SQUARED_SIGNPOSTS, *oracles.QUOTA_BASED, "quota"])
def test_a_huge_house_is_not_walked(name):
    # Droop's quota is a whole number of votes, so the votes are large too.
    votes, house = [5 * 10**40, 3 * 10**40, 10**40], 10**18
    result = apportion(name, votes, house)
    assert sum(result.seats) == house
    assert all(abs(seats - quota) < 3 for seats, quota in zip(result.seats, result.quotas, strict=True))


def test_votes_that_floats_cannot_tell_apart():
    for name in ("webster", "hill", "hamilton", "quota"):
        assert listed(name, [10**30, 10**30 + 1], 3) == {(1, 2)}
        assert listed(name, [Fraction(1, 3), "1/3"], 3) == {(1, 2), (2, 1)}
