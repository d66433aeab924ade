from fractions import Fraction
from random import Random

import oracles
import pytest

from seatproof.methods import InputError
from seatproof.verify import apportion


def test_a_party_exactly_at_the_threshold_passes():
    assert apportion("webster", [95, 5], 20, threshold="5%").seats == (19, 1)
    assert apportion("webster", [96, 5], 20, threshold="5%").seats == (20, 0)
    assert apportion("webster", [96, 5], 20, threshold="1/20", exempt=[2]).seats == (19, 1)


def test_quotas_are_taken_among_the_parties_that_pass():
    result = apportion("hamilton", {"a": 60, "b": 30, "c": 10}, 9, threshold=0.15)
    assert (result.quotas, result.seats) == ((6, 3, 0), (6, 3, 0))


def test_the_minimum_is_only_for_parties_that_take_part():
    assert apportion("jefferson", [90, 8, 2, 0], 5, min_seats=1, threshold="5%").seats == (4, 1, 0, 0)


def limited_elections():
    random = Random(3)
    for _ in range(150):
        votes = [random.choice([1, 2, 3, 9, 20, 50]) for _ in range(random.randint(2, 5))]
        least, most = random.randint(0, 2), [random.randint(2, 8) for _ in votes]
        yield votes, random.randint(max(1, least * len(votes)), sum(most)), least, most


@pytest.mark.parametrize("name", ["jefferson", "adams", "hill", "imperiali"])
def test_divisor_methods_go_seat_by_seat_within_the_limits(name):
    for votes, house, least, most in limited_elections():

        def below_maximum(_, seats, most=most):
            return [i for i, k in enumerate(seats) if k < most[i]]

        expected = oracles.seat_by_seat(
            oracles.SQUARED_SIGNPOSTS[name], votes, house, below_maximum, (least,) * len(votes)
        )
        assert set(apportion(name, votes, house, min_seats=least, max_seats=most).outcomes) == expected


@pytest.mark.parametrize("name", [*oracles.QUOTA_BASED, "quota"])
def test_other_methods_stay_within_the_limits(name):
    for votes, house, least, most in limited_elections():
        for seats in apportion(name, votes, house, min_seats=least, max_seats=most).outcomes:
            assert sum(seats) == house
            assert all(least <= k <= high for k, high in zip(seats, most, strict=True))


def test_hamilton_rounds_the_fair_shares_within_the_limits():
    for votes, house, least, most in limited_elections():
        # The total of the clamped shares is piecewise linear in the scale, so its root lies between two corners.
        def shares(scale, votes=votes, least=least, most=most):
            return [min(max(vote * scale, least), high) for vote, high in zip(votes, most, strict=True)]

        corners = sorted({Fraction(end, vote) for vote, high in zip(votes, most, strict=True) for end in (least, high)})
        high = next(corner for corner in corners if sum(shares(corner)) >= house)
        low = max((corner for corner in corners if corner < high), default=high)
        rise = sum(shares(high)) - sum(shares(low))
        fair = shares(low + (high - low) * (house - sum(shares(low))) / rise if rise else high)
        found = apportion("hamilton", votes, house, min_seats=least, max_seats=most).outcomes
        assert set(found) == oracles.outcomes("hamilton", fair, house)


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"min_seats": 2}, "takes 6 seats, but the house has 5"),
        ({"max_seats": 1}, "room for 3 seats"),
        ({"min_seats": 2, "max_seats": 1}, "above the maximum"),
        ({"threshold": "60%"}, "No party reaches"),
        ({"threshold": "5"}, "such as 5%"),
        ({"threshold": "5%", "exempt": ["4"]}, "no party '4'"),
        ({"exempt": ["1"]}, "needs a threshold"),
        ({"max_seats": [5, 5]}, "2 maximums of seats for 3"),
    ],
)
def test_rules_that_cannot_be_met(rules, message):
    with pytest.raises(InputError, match=message):
        apportion("webster", [5, 3, 2], 5, **rules)
