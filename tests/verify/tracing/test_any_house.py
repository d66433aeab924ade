"""Proofs about a function for every house, against tracing house by house and against planted faults."""

import json
import random
from decimal import Decimal
from pathlib import Path

import pytest
from effort import slow

from seatproof.verify import check, conform, recheck
from seatproof.verify._loading import load
from seatproof.verify._tracing import method_of

FILE = Path(__file__).with_name("splitting.py")
LINEAR = (
    "remainders",
    "first_come",
    "cumulative",
    "rounded_but_last",
    "rest_to_largest",
    "evenly",
    "with_numpy",
    "by_lot",
)
PROPERTIES = """
    proportional-consistency quota lower-quota weak-proportionality homogeneity anonymity balance concordance majority
    house-monotonicity population-monotonicity near-quota stability superadditivity same-as:hamilton coherence
""".split()  # noqa: SIM905
pytestmark = pytest.mark.usefixtures("without_sampler")


def named(name):
    return f"{FILE}:{name}"


@pytest.mark.parametrize("name", LINEAR)
@pytest.mark.slow
def test_one_trace_agrees_with_a_trace_for_each_house(name, monkeypatch):
    method, proofs = method_of(named(name)), 0
    for prop in PROPERTIES:
        scope = {"states": "2..3", "house": "..5", "jobs": 1}
        by_house = check(method, prop, exhaustive=True, **scope)
        with monkeypatch.context() as patch:
            patch.setattr("seatproof.verify._checking.TracedScope.tries_one_trace", lambda *_: True)
            at_once = check(method, prop, **scope)
        proofs += any("unknown house" in text for text in at_once.strategies) and at_once.verdict == "proved"
        if by_house.verdict != "unknown":
            assert at_once.verdict == by_house.verdict, prop
        if by_house.verdict == "refuted" and by_house.counterexample.minimal and at_once.counterexample.minimal:
            found = [result.counterexample for result in (by_house, at_once)]
            assert len({(len(one.instances[0].votes), one.house) for one in found}) == 1, prop
    assert proofs  # Or else only the cases were compared with themselves.


@pytest.mark.parametrize(
    ("name", "prop", "states"),
    [
        ("remainders", "proportional-consistency", "2..4"),
        ("remainders", "concordance", "2..3"),
        ("first_come", "lower-quota", "2..7"),
        ("rest_to_largest", "lower-quota", "2..4"),
        ("rounded_but_last", "weak-proportionality", "2..3"),
        ("by_lot", "lower-quota", "2..3"),
    ],
)
def test_exact_code_is_proved_for_every_house(name, prop, states):
    result = check(named(name), prop, states=states, house="all", jobs=1)
    assert (result.verdict, result.scope.house, result.scope.total) == ("proved", "all", "all")


@pytest.mark.parametrize(
    ("name", "prop", "states", "house"),
    [
        ("wrong_at_one_house", "quota", 2, 1_000_003),
        ("wrong_at_one_house_in_floats", "weak-proportionality", 2, 7_000_021),
        ("loses_a_cent_from_a_large_house_on", "balance", 2, 2_147_483_999),
        ("raises_at_one_house", "quota", 2, 123_456_789),
        ("rounded_but_last", "weak-proportionality", 4, 2),
    ],
)
@pytest.mark.slow
def test_a_fault_at_one_house_is_found_and_shown_to_be_the_smallest(tmp_path, name, prop, states, house):
    found = check(named(name), prop, jobs=1, evidence=tmp_path).counterexample
    assert (len(found.instances[0].votes), found.house, found.minimal) == (states, house, True)
    assert sum(found.instances[0].votes) < 100
    load(FILE)
    assert recheck(tmp_path, jobs=1).status == "passed"


@pytest.mark.parametrize("name", ["wrong_at_one_house", "loses_a_cent_from_a_large_house_on", "raises_at_one_house"])
def test_conformance_fails_at_one_large_house(name):
    assert conform(named(name), "hamilton", prove=True, jobs=1).failure.house > 10**6
    assert conform(named(name), "hamilton", prove=True, house="..1e6", states=2, jobs=1).verdict == "proved"


@pytest.mark.parametrize("prop", ["proportional-consistency", "house-monotonicity"])
@pytest.mark.slow
def test_a_fault_in_a_related_house_keeps_a_proof_away(prop, monkeypatch):
    assert check(named("wrong_at_one_house"), prop, states=2, house="all", jobs=1).verdict != "proved"
    assert check(named("raises_at_one_house"), prop, states=2, house="123456790..", jobs=1).verdict == (
        "proved" if prop == "house-monotonicity" else "unknown"
    )
    monkeypatch.setattr("seatproof.verify._sampling.sampler.ENABLED", True)
    assert check(named("wrong_at_one_house"), prop, states=2, house="all", jobs=1).verdict == "refuted"


def test_floats_bound_the_total_times_the_house(split, tmp_path):
    result = check(split, "quota", states="2..3", jobs=1, evidence=tmp_path)
    assert str(result).splitlines()[0].endswith("whole votes with total × house up to 10^15")
    assert result.to_json()["scope"]["total_times_house"] == f"1..{10**15}"
    load(split.rpartition(":")[0])
    assert recheck(tmp_path, jobs=1).status == "passed"
    manifest = json.loads((tmp_path / "manifest.json").read_text())
    del manifest["scope"]["total_times_house"]
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    assert "does not account for rounding" in recheck(tmp_path, jobs=1).problems[0]


def test_a_total_that_was_asked_for_is_covered_whole_or_not_at_all(split):
    assert check(split, "quota", states=2, house="..1e6", total="..1e8", jobs=1).verdict == "proved"
    beyond = check(split, "quota", states=2, house="all", total="..1e8", jobs=1)
    assert (beyond.verdict, "total × house" in str(beyond)) == ("unknown", True)
    assert check(split, "quota", states=2, house="..100", jobs=1).scope.total == f"1..{10**13}"
    assert conform(split, "hamilton", prove=True, states=2, house="all", max_total=10**8, jobs=1).verdict == "unknown"


@pytest.mark.parametrize(
    ("name", "why"), [("seat_by_seat", "seat by seat"), ("with_a_small_party_left_out", "the size of the votes")]
)
def test_other_code_goes_house_by_house_and_is_told_why(name, why):
    for result in (
        check(named(name), "lower-quota", states=2, house="all", jobs=1),
        conform(named(name), "jefferson" if name == "seat_by_seat" else "hamilton", prove=True, states=2, house="all"),
    ):
        if result.verdict != "failed":
            (note,) = result.to_json()["notes"]
            assert (result.verdict, why in note, "splitting.py, line" in note) == ("unknown", True, True)
            assert result.to_json()["closed"] == [{"states": "2", "house": "1..12"}]


@pytest.mark.slow
def test_four_states_are_a_bonus_of_the_default_scope():
    for result in (
        check(named("seat_by_seat"), "lower-quota", jobs=1),
        conform(named("seat_by_seat"), "jefferson", prove=True, jobs=1),
    ):
        scope = result.to_json()["scope"]
        assert (result.verdict, scope["states"], scope["house"][:3]) == ("proved", "2..4", "1..")
        assert "with 2..3 states it is proved for house 1..12" in result.to_json()["notes"]


def test_four_states_that_cannot_be_traced_do_not_cost_the_proof():
    def function(weights, amount):
        shares = [amount * weight // sum(weights) for weight in weights]
        shares[0] += amount - sum(shares) + (len(weights) > 3 and len(str(weights[0])) < 0)
        return shares

    result = check(function, "lower-quota", jobs=1)
    assert (result.verdict, result.scope.states, result.scope.house) == ("proved", "2..3", "all")


@pytest.mark.slow
def test_a_timeout_says_how_far_it_got():
    steps = []
    result = check(named("remainders"), "quota", states="2..9", house="all", timeout=8, jobs=1, progress=steps.append)
    assert result.verdict == "unknown"
    assert all(house == "all" for _, house in result.closed)
    assert not result.closed or any("every house" in step for step in steps)


def _split_by_remainders(weights, amount):
    shares = [amount * weight // sum(weights) for weight in weights]
    ranked = sorted(range(len(weights)), key=lambda i: -(amount * weights[i] % sum(weights)))
    for i in ranked[: amount - sum(shares)]:
        shares[i] += 1
    return shares


@pytest.mark.parametrize(
    "prop", ["coherence", *map(slow, ["coherence:full", "new-states", "elimination", "stability"])]
)
def test_a_fault_for_a_single_state_keeps_a_proof_away(prop):
    def function(weights, amount):
        return [0] if len(weights) == 1 and amount == 777 else _split_by_remainders(weights, amount)

    assert check(function, prop, states=2, house="all", jobs=1).verdict != "proved"


def test_a_fault_in_a_smaller_house_below_the_scope_keeps_a_proof_away():
    def function(weights, amount):
        return [0, 0] if amount == 997 else _split_by_remainders(weights, amount)

    scope = {"states": 2, "house": "1000..", "jobs": 1}
    assert check(function, "improving-proportionality", **scope).verdict != "proved"
    assert check(_split_by_remainders, "improving-proportionality", **scope).verdict == "proved"


def test_a_failure_is_shown_on_the_smallest_votes(monkeypatch):
    monkeypatch.setattr("seatproof.verify._sampling.sampler.ENABLED", True)
    found = check(named("rounded_but_last"), "adds-up", states=4, jobs=1).counterexample
    assert (found.instances[0].votes, found.house) == ((1, 1, 1, 1), 2)


def test_both_kinds_of_proof_say_what_they_assume_of_names_and_sets():
    def function(votes: dict[str, int], house):
        return dict(zip(sorted(votes), _split_by_remainders(list(votes.values()), house), strict=True))

    for result in (check(function, "quota", states=2, jobs=1), conform(function, "hamilton", prove=True, states=2)):
        assert result.verdict == "proved"
        for shown in (str(result), " ".join(result.to_json()["assumptions"])):
            assert ("named A, B, C" in shown, "order of a set" in shown) == (True, True)


def test_a_proof_ends_below_the_numbers_that_python_refuses():
    def prints(weights, amount):
        print(weights, amount)
        return _split_by_remainders(weights, amount)

    def draws(weights, amount):
        lucky = random.choices(range(len(weights)), weights)[0]
        return [amount if place == lucky else 0 for place in range(len(weights))]

    assert check(prints, "adds-up", states=2, jobs=1).scope.total_times_house == f"1..{10**100}"
    assert int(check(draws, "adds-up", states=2, house=1, jobs=1).scope.total[3:]) < 10**300


def test_chances_in_decimals_fail_as_they_do_in_python():
    def function(weights, amount):
        lucky = random.choices(range(len(weights)), [Decimal(weight) for weight in weights])[0]
        return [amount if place == lucky else 0 for place in range(len(weights))]

    result = check(
        lambda weights, amount: function(weights, amount) if amount == 7 else [amount, 0], "adds-up", states=2
    )
    assert (result.verdict, "TypeError" in str(result)) == ("refuted", True)


def test_a_failure_outside_the_scope_is_shown_as_a_related_election():
    def function(weights, amount):
        return [0] if len(weights) == 1 else _split_by_remainders(weights, amount)

    result = check(function, "coherence", states=2, house=1, jobs=1)
    assert "1 state, house 1: an election that the property compares with one in the scope" in str(result)
