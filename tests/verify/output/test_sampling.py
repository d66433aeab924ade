"""What the pictures show, against arithmetic that is written out here."""

from fractions import Fraction
from itertools import combinations
from math import inf

import pytest

from seatproof.verify import audit, check
from seatproof.verify._output.pictures import gaps, simplex
from seatproof.verify._output.pictures.draw_triangle import outline, position


def hamilton(votes, house):
    quotas = [Fraction(vote * house, sum(votes)) for vote in votes]
    floors = [int(quota) for quota in quotas]
    remainders = [quota % 1 for quota in quotas]
    choices = list(combinations(range(len(votes)), house - sum(floors)))
    best = max(sum(remainders[i] for i in choice) for choice in choices)
    return {
        tuple(floor + (i in choice) for i, floor in enumerate(floors))
        for choice in choices
        if sum(remainders[i] for i in choice) == best
    }


def alabama(votes, house):
    larger = hamilton(votes, house + 1)
    return any(
        all(min(b - a for a, b in zip(old, new, strict=True)) < 0 for new in larger) for old in hamilton(votes, house)
    )


def marked(triangle):
    """The grid points inside an odd number of the curves that are drawn."""
    places = list(triangle.grid)
    inside = sum(
        outline([loop]).contains_points([position(p) for p in places]).astype(int) for loop in triangle.failing
    )
    return {place for place, times in zip(places, inside, strict=True) if times % 2}


@pytest.mark.parametrize(("votes", "houses"), [([3, 3, 1], 3), ([4310, 4270, 1420], "190..210")])
def test_the_marked_region_holds_exactly_the_failing_points(monkeypatch, votes, houses):
    monkeypatch.setattr(simplex, "STEPS", 48)
    triangle, _ = audit("hamilton", votes, houses, property="alabama")._pictures().panels
    house = triangle.subject.house
    failing = {place for place, tried in triangle.grid.items() if alabama(tried, house)}
    assert failing and marked(triangle) == failing
    assert (triangle.side < house) == (house > 10)
    assert all(0 < share < 1 for share in triangle.spot)


def test_a_failure_at_single_points_is_marked():
    triangle, _ = check("imperiali", "weak-proportionality", states=3, house=6, jobs=1)._pictures().panels
    quotas = {tuple(round(6 * share, 9) for share in place) for place in marked(triangle)}
    assert quotas == {(a, b, 6 - a - b) for a in range(1, 5) for b in range(1, 6 - a)} - {(2, 2, 2)}


def test_a_proof_has_every_outcome_as_a_region_and_no_mark():
    (triangle,) = check("hamilton", "quota", states=3, house=3, jobs=1)._pictures().panels
    assert not triangle.failing
    assert len(triangle.regions) == 10
    for region in triangle.regions:
        assert {region.outcomes.first} == hamilton(triangle.grid[region.middle], 3)


def test_a_method_that_depends_on_the_total_keeps_it():
    triangle, _ = audit("droop", [50, 30, 21], 4, property="quota")._pictures().panels
    assert {sum(votes) for votes in triangle.grid.values()} == {101}


def test_a_triangle_that_would_take_too_long_is_left_out():
    (rows,) = audit("quota", [50, 30, 21], 700, property="quota")._pictures().panels
    assert isinstance(rows, gaps.Gaps)


def test_gaps_span_the_ties_and_mark_the_failing_houses():
    _, drawn = check("hamilton", "alabama", states=3, house="..4", jobs=1)._pictures().panels
    votes, houses = drawn.subject.votes, [column[0] for column in drawn.columns]
    assert [houses[i] for i in drawn.failing["house-monotonicity"]] == [h for h in houses if alabama(votes, h)]
    for row in drawn.rows:
        for house, low, high in zip(houses, row.lows, row.highs, strict=True):
            every = [seats[row.state] - house * votes[row.state] / sum(votes) for seats in hamilton(votes, house)]
            assert (low, high) == pytest.approx((min(every), max(every)))


def test_long_ranges_and_many_states_lose_no_failure():
    result = audit("hamilton", [1000 + 37 * i * i for i in range(70)], "100..500", property="alabama")
    (drawn,) = result._pictures().panels
    assert len(drawn.rows) == gaps.MOST_ROWS and len(drawn.columns) <= 160
    assert [house for column in drawn.columns for house in column] == list(result.houses)
    failing = {one.instances[0].house for one in result.violations}
    assert drawn.failing == {"house-monotonicity": [i for i, run in enumerate(drawn.columns) if failing & set(run)]}
    assert {row.state for row in drawn.rows if row.hit} == {i for one in result.violations for i in one.states}


def test_houses_without_an_outcome_are_left_blank():
    (drawn,) = audit("webster", [5, 3], "1..5", property="quota", min_seats=2)._pictures().panels
    assert [low == inf for low in drawn.rows[0].lows] == [True, True, True, False, False]
