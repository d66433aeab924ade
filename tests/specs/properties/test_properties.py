"""Each property three ways: a literal definition, the concrete checker, and the solver."""

from functools import cache

import oracles
import pytest
from effort import slow

from seatproof.methods import get_method
from seatproof.methods._basics.ranges import WholeRange
from seatproof.specs import get_property
from seatproof.verify import audit, catalog, check, table
from seatproof.verify._crosscheck.sampling import compare_property
from seatproof.verify._search.question import EVERY_HOUSE, Question

EVERY = [entry.name for entry in catalog().properties] + ["improving-proportionality:sum"]
EVERY += ["coherence:full", "population-monotonicity:absolute"]
UNLISTED = {"homogeneity", "proportional", "population-monotonicity", "improving-proportionality:sum"}
DEFINED = [name for name in EVERY if name not in UNLISTED and "absolute" not in name]
METHODS = ["adams", "imperiali", "hamilton", "sml", "priority", "suq", "nie", "quotatone:jefferson"]


@cache
def failures(prop, name, most_seats):
    every = oracles.elections(3, 5, range(1, most_seats + 1))
    return {(votes, house) for votes, house in every if len(votes) > 1 and oracles.breaks(prop, name, votes, house)}


@pytest.mark.parametrize("prop", DEFINED)
@pytest.mark.parametrize("most_seats", [5, slow(6)])
@pytest.mark.slow
def test_the_checker_and_the_search_against_brute_force(prop, most_seats):
    for name in METHODS:
        broken = failures(prop, name, most_seats)
        for votes, house in oracles.elections(3, 5, range(1, most_seats + 1)):
            assert bool(audit(name, votes, house, property=prop).violations) == ((votes, house) in broken)
        result = check(name, prop, states="2..3", house=f"..{most_seats}", jobs=1)
        if result.verdict == "proved":
            assert not broken, name
            continue
        found = result.counterexample
        votes = found.instances[0].votes
        assert found.minimal
        assert oracles.breaks(prop, name, votes, found.house), name
        assert all((len(votes), found.house) <= (len(other), house) for other, house in broken), name


@pytest.mark.parametrize("prop", EVERY)
@pytest.mark.parametrize(
    ("name", "examples"), [("sml", 8), ("adams", 4), ("quota", 2), slow("sml", 12), slow("adams", 8), slow("quota", 5)]
)
@pytest.mark.slow
def test_both_forms_agree(prop, name, examples):
    question = Question(get_method(name), get_property(prop), WholeRange(2, None), EVERY_HOUSE)
    assert compare_property(question, examples, seed=1) == examples


def test_the_population_paradox_is_real():
    before, after = check("hamilton", "population-monotonicity", jobs=1).counterexample.instances
    assert before.seats in oracles.outcomes("hamilton", before.votes, before.house)
    assert after.seats in oracles.outcomes("hamilton", after.votes, before.house)
    assert any(
        after.seats[i] < before.seats[i]
        and after.seats[j] > before.seats[j]
        and after.votes[i] * before.votes[j] > before.votes[i] * after.votes[j]
        for i in range(3)
        for j in range(3)
    )


@pytest.mark.parametrize("prop", ["homogeneity", "proportional"])
def test_droop_is_not_homogeneous(prop):
    found = check("droop", prop, jobs=1).counterexample
    first, second = found.instances
    assert found.violation.property == "homogeneity"
    assert all(type(vote) is int for vote in first.votes)
    assert first.votes[0] * second.votes[1] == first.votes[1] * second.votes[0]
    assert first.seats in oracles.outcomes("droop", first.votes, first.house)
    assert first.seats not in oracles.outcomes("droop", second.votes, first.house)


def test_homogeneity_is_proved_on_votes_case_by_case_too():
    assert check("nis", "homogeneity", states=3, house="..4", exhaustive=True, jobs=1).verdict == "proved"


@pytest.mark.parametrize(
    ("method", "prop", "states", "verdict"),
    [
        ("hamilton", "house-monotonicity", 2, "proved"),
        ("hamilton", "house-monotonicity", 3, "refuted"),
        ("hamilton", "quota", "all", "proved"),
        ("hamilton", "new-states", 3, "refuted"),
        ("hamilton", "elimination", 3, "refuted"),
        ("hamilton", "improving-proportionality", "2..4", "proved"),
        ("webster", "quota", 3, "proved"),
        ("webster", "quota", 4, "refuted"),
        ("webster", "majority", 3, "refuted"),
        ("jefferson", "lower-quota", "all", "proved"),
        ("jefferson", "upper-quota", 3, "refuted"),
        ("jefferson", "majority", "all", "proved"),
        ("adams", "upper-quota", "all", "proved"),
        ("adams", "lower-quota", 3, "refuted"),
        ("imperiali", "weak-proportionality", 2, "refuted"),
        ("priority", "anonymity", 2, "refuted"),
        ("quotatone:hill", "quota", "all", "proved"),
        *(
            (method, prop, "all", "proved")
            for method in ("stationary:0..1", "hill", "dean")
            for prop in ("house-monotonicity", "population-monotonicity", "coherence", "concordance", "proportional")
        ),
    ],
)
def test_textbook_results_for_every_house(method, prop, states, verdict):
    assert check(method, prop, states=states, house="all", jobs=1).verdict == verdict


@pytest.mark.parametrize("method", ["quota", "quotatone:adams"])
def test_quotatone_methods_are_house_monotone(method):
    assert check(method, "house-monotonicity", states="2..4", house="..7", jobs=1).verdict == "proved"


def test_a_threshold_brings_the_elimination_paradox_to_a_divisor_method():
    assert check("webster", "elimination", states=3, house="..6", jobs=1).verdict == "proved"
    assert check("webster", "elimination", states=3, house="..6", threshold="15%", jobs=1).verdict == "refuted"


@pytest.mark.parametrize(
    ("method", "prop"),
    [
        *((method, prop) for method in ("webster", "hamilton") for prop in ("superadditivity", "subadditivity")),
        ("jefferson", "subadditivity"),
        ("imperiali", "stability"),
        ("lqe", "stability"),
        ("hill", "near-quota"),
        ("webster", "same-as:hill"),
        ("hamilton", "same-as:shift-quota:1/2"),
        ("jefferson", "majorized-by:webster"),
        ("lar", "majorized-by:hamilton"),
        ("hamilton", "coherence:full"),
        ("hamilton", "population-monotonicity:absolute"),
    ],
)
def test_no_window_proves_what_is_false(method, prop):
    assert check(method, prop, states="all", house="all", jobs=1).verdict == "refuted"


def test_the_absolute_population_paradox_is_real():
    found = check("hamilton", "population-monotonicity:absolute", jobs=1).counterexample
    (before, after), (i, j) = found.instances, found.violation.states
    assert all(one.seats in oracles.outcomes("hamilton", one.votes, one.house) for one in found.instances)
    assert (after.votes[i] >= before.votes[i], after.seats[i] < before.seats[i]) == (True, True)
    assert (after.votes[j] <= before.votes[j], after.seats[j] > before.seats[j]) == (True, True)


def test_the_other_method_is_under_the_same_rules_and_holds_no_code(cli):
    assert (
        check("webster", "same-as:stationary:1/2", states=3, house="..4", threshold="20%", jobs=1).verdict == "proved"
    )
    assert cli("check webster same-as:stationary:0..1").code == 2


def test_audit_and_table_keep_their_properties():
    assert len(audit("hill", [5, 3], 2).properties) == 15
    assert len(table(["hamilton"], states=2, house=1, jobs=1).cells) == 18
