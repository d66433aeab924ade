"""Which inputs the function gets."""

import json
from math import gcd

import pytest

from seatproof.methods import get_method
from seatproof.methods._rules.ruled import with_rules
from seatproof.verify import conform
from seatproof.verify._conform.domain import Domain
from seatproof.verify._conform.samples import near_boundaries
from seatproof.verify._sampling import Sample
from seatproof.verify._sampling.boundaries import Line


@pytest.mark.parametrize("faulty", [False, True])
@pytest.mark.parametrize("zero_votes", [False, True])
def test_generated_and_shrunk_inputs_keep_to_the_bounds(tmp_path, zero_votes, faulty):
    log = tmp_path / "calls"

    def recorded(votes, house):
        total = sum(votes)
        seats = [vote * house // total for vote in votes]
        order = sorted(range(len(votes)), key=lambda i: -(votes[i] * house % total))
        spare = house - sum(seats)
        tied = spare > 0 and (votes[order[spare - 1]] - votes[order[spare]]) * house % total == 0
        with log.open("a") as file:
            print(json.dumps([votes, house, tied]), file=file)
        return [k + (i in order[:spare]) + (faulty and total > 700) for i, k in enumerate(seats)]

    bounds = {"states": "3..6", "house": "4..50", "max_votes": 900, "max_total": 2000, "zero_votes": zero_votes}
    result = conform(
        recorded, "hamilton", **bounds, house_at_least_states=True, ties="exclude", examples=40, boundaries=9
    )
    calls = [json.loads(line) for line in log.read_text().splitlines()]
    assert result.passed != faulty
    assert len(calls) > result.cases if faulty else len(calls) == result.cases
    for votes, house, tied in calls:
        assert 3 <= len(votes) <= 6 and max(4, len(votes)) <= house <= 50 and not tied
        assert max(votes) <= 900 and sum(votes) <= 2000
    assert any(0 in votes for votes, _, _ in calls) == zero_votes
    if faulty:
        assert (len(result.failure.votes), sum(result.failure.votes), result.failure.house) == (3, 701, 4)


@pytest.mark.parametrize("name", ["hamilton", "webster", "dean", "droop", "quota"])
def test_boundaries_hold_exact_ties_of_large_unrelated_votes(name):
    domain = Domain.read(get_method(name), states="3..4")
    cases = [case for case in near_boundaries(domain, 14, 0) if domain.answers(case)]
    totals = [sum(case.votes) for case in cases]
    assert min(totals) < 10**4 and max(totals) > 10**19
    large = [case for case in cases if sum(case.votes) > 10**15 and gcd(*case.votes) == 1]
    ties = [case for case in large if not domain.answers(case).unique and len(set(case.votes)) == len(case.votes)]

    def sides(tie):
        near = (case for case in cases if sum(abs(a - b) for a, b in zip(case.votes, tie.votes, strict=False)) == 2)
        return {domain.answers(case).first for case in near if domain.answers(case).unique}

    assert any(len(sides(tie)) == 2 for tie in ties)


def test_an_irrational_boundary_is_located_to_one_vote():
    pooled = 10**20 + 7
    line = Line(get_method("hill").outcomes, Sample((pooled // 2, pooled - pooled // 2), 4), 0, 1)
    point = line.edge((2, 2))
    # The first state's third seat meets the other's second where a/√6 = b/√2.
    assert point**2 < 3 * (pooled - point) ** 2 and (point + 1) ** 2 > 3 * (pooled - point - 1) ** 2


def test_a_threshold_is_a_boundary():
    method = with_rules(get_method("jefferson"), threshold="10%")
    assert Line(method.outcomes, Sample((10**18 - 10**15, 9 * 10**18 + 10**15), 30), 0, 1).edge((0, 30)) == 10**18 - 1


def test_rules_on_many_states_still_give_boundaries():
    domain = Domain.read(with_rules(get_method("hamilton"), min_seats=1), states=40, house=400)
    assert list(near_boundaries(domain, 3, 0))
