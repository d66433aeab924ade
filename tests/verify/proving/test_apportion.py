"""`apportion` on traced votes: it has the outcomes of the real one, and each tied outcome counts."""

from contextlib import suppress
from fractions import Fraction
from functools import partial

import pytest
from proofs import largest_remainders, seat_by_seat, verdict_for, vote_lists

from seatproof.methods import InputError, SeatproofError
from seatproof.verify import House, Votes, apportion, assume, conform
from seatproof.verify._sampling import Sample
from seatproof.verify._tracing import LOTS, Instrumentation, Lots, contains, run_each_path
from seatproof.verify._tracing.symbolic import Restart, Symbol, explorer

pytestmark = pytest.mark.usefixtures("without_sampler")

METHODS = ["dhondt", "webster", "adams", "hill", "dean", "stationary:1/3", "hamilton", "droop", "quota", "lar"]
RULES = [{"threshold": "20%"}, {"min_seats": 1}, {"max_seats": [1, 3, 3]}, {"threshold_for": {"1": "30%"}}]
CASES = [(method, {}) for method in METHODS] + [("webster", rules) for rules in RULES] + [("hamilton", RULES[0])]


def paths_of(function, states):
    """The cone and the result of each path, with a path for each lot."""

    current, new_lots = LOTS, partial(Lots, explorer.choose)  # The tracer would take globals for the function's own.

    def call(modelled, votes):
        token = current.set(new_lots())
        try:
            return modelled(votes)
        finally:
            current.reset(token)

    explorer.begin(states, exact=False)
    while True:
        with suppress(Restart):
            votes = [Symbol.for_vote(state) for state in range(states)]
            instrumentation = Instrumentation("the test")
            instrumentation.reachable._note_code(call.__code__)  # It stands in for seatproof's own code.
            return [(explorer.cone, result) for result in run_each_path(function, votes, call, None, instrumentation)]
        explorer.begin_again()


@pytest.mark.parametrize(("method", "rules"), CASES, ids=str)
@pytest.mark.parametrize(("house", "zero"), [(2, []), pytest.param(4, [], marks=pytest.mark.slow), (3, [0])])
def test_the_paths_through_a_point_give_exactly_its_outcomes(method, rules, house, zero):
    def seats(votes):
        return tuple(map(int, apportion(method, [*votes, *zero], house, **rules).seats))

    paths = paths_of(seats, 3 - len(zero))
    for votes in vote_lists(3 - len(zero), 6):
        try:
            expected = set(apportion(method, [*votes, *zero], house, **rules).outcomes)
        except SeatproofError:
            expected = {None}
        assert {seats for cone, seats in paths if contains(cone, Sample(votes, house))} == expected, votes


@pytest.mark.parametrize("method", ["dhondt", "adams", "hill", "hamilton"])
def test_the_set_of_outcomes_is_the_real_one(method):
    paths = paths_of(lambda votes: set(apportion(method, votes, 3).outcomes), 3)
    for votes in vote_lists(3, 6):
        found = [outcomes for cone, outcomes in paths if contains(cone, Sample(votes, 3))]
        assert found == [set(apportion(method, votes, 3).outcomes)], votes


@pytest.mark.parametrize("method", ["webster", "hill", "hamilton"])
def test_a_failure_that_needs_the_second_outcome_of_a_tie_is_found(method):
    def first_wins_ties(votes):
        assume(votes[0] == votes[1])
        assert apportion(method, votes, 1).seats == (1, 0)

    shown = verdict_for(first_wins_ties, votes=Votes(2))
    assert shown.startswith("refuted: it fails for votes=[1, 1], if `apportion` breaks a tie with the seats (0, 1)")


@pytest.mark.parametrize(("method", "rules"), [("webster", {}), ("hamilton", {}), ("dhondt", {"threshold": "10%"})])
def test_one_election_has_one_lot_and_another_has_its_own(method, rules):
    def twice(votes, factor):
        again = [factor * vote for vote in votes]
        assert apportion(method, votes, 3, **rules).seats == apportion(method, again, 3, **rules).seats

    assert verdict_for(lambda votes: twice(votes, 1), votes=Votes(2)).startswith("proved")
    assert verdict_for(lambda votes: twice(votes, 2), votes=Votes(2)).startswith("refuted: it fails for votes=[1, 1]")


@pytest.mark.parametrize(
    ("function", "method", "house", "start"),
    [
        (largest_remainders, "hamilton", "all", "proved"),
        (seat_by_seat, "dhondt", "..3", "proved"),
        (seat_by_seat, "webster", "..3", "refuted: it fails for votes=[2, 1], house=2"),
        (largest_remainders, "webster", "all", "unknown: for every `house` at once, tracing stops at "),
    ],
)
def test_a_method_as_the_reference(function, method, house, start):
    def conforms(votes, house):
        assert function(votes, house) in apportion(method, votes, house).outcomes

    assert verdict_for(conforms, votes=Votes(2), house=House(house)).startswith(start)


def test_names_fractions_and_quotas():
    def named(votes):
        result = apportion("webster", {"Ada": Fraction(votes[0], 3), "Ben": votes[1]}, 2)
        assert result.names == ("Ada", "Ben")
        assert all(abs(seats - quota) < 1 for seats, quota in zip(result.seats, result.quotas, strict=True))

    assert verdict_for(named, votes=Votes(2)).startswith("proved")


@pytest.mark.parametrize(
    "call",
    [
        lambda votes: apportion("webster", [votes[0] - votes[1], votes[1]], 2),
        lambda votes: apportion("webster", votes, 0),
        lambda votes: apportion("webstr", votes, 2),
        lambda votes: apportion("webster", [0 * vote for vote in votes], 2),
        lambda votes: apportion("webster", votes, 1, min_seats=1),
    ],
)
def test_what_the_real_one_refuses_is_a_failure(call):
    def refused(votes):
        call(votes)

    assert verdict_for(refused, votes=Votes(2)).startswith("refuted")


def test_a_refusal_can_be_proved():
    def refuses(votes):
        with pytest.raises(InputError):
            apportion("webster", votes, 0)

    assert verdict_for(refuses, votes=Votes(2)).startswith("proved")


@pytest.mark.parametrize(
    "call",
    [
        lambda votes: apportion("webster", [vote / 3 for vote in votes], 2),
        lambda votes: apportion("webster", votes, 2, lot=1),
        lambda votes: apportion("webster", votes, 2, also=["hill"]),
        lambda votes: apportion("webster", votes, 2, max_seats=votes[0] + 1),
    ],
)
def test_what_is_not_modelled_is_unknown(call):
    def fills(votes):
        assert sum(call(votes).seats) == 2

    assert verdict_for(fills, votes=Votes(2)).startswith("unknown: tracing stops at")


@pytest.mark.slow
def test_a_checked_function_can_use_it_too():
    def by_webster(votes, house):
        return apportion("webster", votes, house).seats

    assert conform(by_webster, "webster", states=2, house="..3", prove=True).verdict == "proved"
    assert conform(by_webster, "dhondt", states=2, house="..3", prove=True).verdict == "failed"


def test_a_proof_ends_before_the_real_one_refuses_the_digits():
    def fills(votes, factor):
        assert sum(apportion("hamilton", [factor * vote for vote in votes], 2).seats) == 2

    with pytest.raises(InputError, match="digits"):
        fills([1, 10**101], 1)
    fills([1, 10**30], 10**15)
    assert "; sum(votes) up to 10^30 (" in verdict_for(lambda votes: fills(votes, 10**15), votes=Votes(2))
    assert "too many digits" in verdict_for(lambda votes: fills(votes, 10**75), votes=Votes(2))


@pytest.mark.parametrize("collected", [list, tuple, iter, lambda limits: (seats for seats in limits)])
def test_limits_that_differ_from_path_to_path_are_read_on_each(collected):
    def body(votes, house):
        seats = apportion("webster", votes, house, min_seats=collected([1 if v >= 5000 else 0 for v in votes])).seats
        assume(min(votes) >= 4500 and max(votes) <= 8 * min(votes))
        assert min(seats) >= 1

    assert verdict_for(body, votes=Votes(2), house=House(4)).startswith("refuted")


def test_a_rule_of_the_users_own_class_is_not_taken_for_an_earlier_one():
    class Limits:
        def __iter__(self):
            return iter([1, 1])

    def body(votes, house):
        assert min(apportion("webster", votes, house, min_seats=Limits()).seats) >= 1

    assert "a Limits as a rule" in verdict_for(body, votes=Votes(2), house=House(4))
