"""`check` with states that have no votes, and with a function that applies a threshold or seat limits itself."""

import json
import shlex
from itertools import product

import pytest
from effort import slow

from seatproof.methods import InputError, Method, get_method
from seatproof.methods._base import Election, is_outcome, solve
from seatproof.methods._rules import with_rules
from seatproof.methods._terms import Encoding, Or, equal
from seatproof.verify import catalog, check, load, recheck, run
from seatproof.verify._search import Replay, ask

pytestmark = pytest.mark.usefixtures("without_sampler")

SOURCE = """
from fractions import Fraction

def hamilton(votes, house):
    seats, rests = map(list, zip(*(divmod(house * vote, sum(votes)) for vote in votes)))
    for i in sorted(range(len(votes)), key=lambda i: -rests[i])[: house - sum(seats)]:
        seats[i] += 1
    return seats

def dhondt(votes, house, least=0, most=None):
    seats = [least if vote else 0 for vote in votes]
    if sum(seats) > house:
        raise ValueError("too few seats")
    while sum(seats) < house:
        running = [i for i, vote in enumerate(votes) if vote and seats[i] != most]
        seats[max(running, key=lambda i: Fraction(votes[i], seats[i] + 1))] += 1
    return seats

def in_order(votes, house):
    seats = [house * vote // sum(votes) for vote in votes]
    for i in range(house - sum(seats)):
        seats[i] += 1
    return seats

def by_inverse(votes, house):
    return hamilton([1 / Fraction(1, vote) for vote in votes], house)

def pays_a_zero_once(votes, house):
    wrong = not votes[2] and house == 70_001 and votes[0] == 9 * votes[1]
    return [0, house - 1, 1] if wrong else hamilton(votes, house)

def all_to_a_zero(votes, house):
    return [house * (not vote) for vote in votes] if not all(votes) else dhondt(votes, house)

def small_and_zero(votes, house):
    return [house, 0] if votes[0] == 0 and votes[1] == 977 else dhondt(votes, house)

def above_a_tenth(votes, house):
    seats = [house * vote // sum(votes) if 10 * vote >= sum(votes) else 0 for vote in votes]
    seats[votes.index(max(votes))] += house - sum(seats)
    return seats

def forgets_the_threshold(votes, house):
    return hamilton(votes, house) if 997 * votes[0] == 89 * votes[-1] else above_a_tenth(votes, house)

def one_each(votes, house):
    if house < len(votes):
        raise ValueError("too few seats")
    return [1 + k for k in hamilton(votes, house - len(votes))]

def rest_to_largest(votes, house):
    if house < len(votes):
        raise ValueError("too few seats")
    return [1 + (house - len(votes) if i == votes.index(max(votes)) else 0) for i in range(len(votes))]

def between_1_and_3(votes, house):
    return dhondt(votes, house, 1, 3)
"""


@pytest.fixture
def function(tmp_path):
    (tmp_path / "shares.py").write_text(SOURCE)
    return lambda name: f"{tmp_path / 'shares.py'}:{name}"


def fails_somewhere(question, most_votes=3):
    """Whether the exact checker finds a violation among the small elections of the scope, zeros included."""
    for states, house, part in product(question.counts, question.houses[:4], question.prop.parts):
        every = [votes for votes in product(range(most_votes + 1), repeat=states) if any(votes)]
        replay = Replay(question, part, house)
        apportioner = replay.apportioner()
        if any(replay(rows, apportioner) for rows in product(every, repeat=1 + part.two_elections)):
            return True
    return False


PROPERTIES = [entry.name for entry in catalog().properties] + ["population-monotonicity:absolute", "coherence:full"]
QUICK = ("quota", "population-monotonicity", "same-as:webster", "elimination")


@pytest.mark.parametrize("prop", [prop if prop in QUICK else slow(prop) for prop in PROPERTIES])
@pytest.mark.parametrize(
    ("name", "states", "house"),
    [
        ("all_to_a_zero", 2, "..3"),
        ("adams", "2..3", "..3"),
        slow("dhondt", "2..3", "..3"),
        slow("droop", "2..3", "..3"),
        slow("in_order", "2..3", "all"),
        slow("hamilton", "2..3", "all"),
    ],
)
def test_verdicts_with_zeros_against_brute_force(function, prop, name, states, house):
    method = name if name in ("adams", "droop") else function(name)
    result = check(method, prop, states=states, house=house, zero_votes=True, jobs=1)
    assert result.verdict != "unknown" or house == "all", result.reason
    assert result.verdict == "refuted" or not fails_somewhere(result._question)


@pytest.mark.parametrize("name", ["adams", "hamilton", "droop", "priority", "quota"])
def test_the_constraints_of_a_method_set_zeros_aside(name):
    method = with_rules(name, zero_votes=True)
    for votes in [(0, 2, 1), (3, 0, 0), (1, 0, 1), (1, 2, 2)]:
        encoding = Encoding()
        election = Election(encoding, [encoding.integer(0) for _ in votes], 3)
        seats, outcomes = election.seats(), list(solve(method, votes, 3))
        encoding.assume(equal(election.votes, votes), is_outcome(method, election, seats))
        assert ask(encoding.script()).status == "sat"
        encoding.assume(~Or(equal(seats, row) for row in outcomes))
        assert ask(encoding.script()).status == "unsat"


@pytest.mark.parametrize("house", ["..3", "all"])
def test_a_zero_that_is_paid_adds_up_but_breaks_quota(function, house):
    scope = {"states": "2..3", "house": house, "zero_votes": True, "jobs": 1}
    result = check(function("in_order"), "adds-up", **scope)
    assert (result.verdict, result.to_json()["scope"]["zero_votes"]) == ("proved", True)
    assert "also with zero votes" in str(result).splitlines()[0]
    (failure,) = check(function("in_order"), "upper-quota", **scope).counterexample.instances
    assert (failure.votes, failure.seats) == ((0, 1, 1), (1, 0, 0))
    (failure,) = check(function("by_inverse"), "adds-up", **scope).counterexample.instances
    assert sorted(failure.votes) == [0, 1]


@pytest.mark.parametrize(
    ("name", "states", "house", "votes"),
    [("pays_a_zero_once", 3, "all", (9, 1, 0)), ("small_and_zero", 2, 1, (0, 977))],
)
def test_a_fault_that_needs_a_zero_is_found_only_with_zeros(function, name, states, house, votes):
    scope = {"states": states, "house": house, "jobs": 1}
    assert check(function(name), "lower-quota", **scope).verdict == "proved"
    assert check(function(name), "lower-quota", **scope, zero_votes=True).counterexample.instances[0].votes == votes


def test_a_method_of_ones_own_is_spared_the_zeros():
    class Strict(Method):
        name = "strict"

        def outcomes(self, votes, house):
            assert all(votes)
            return get_method("hamilton").outcomes(votes, house)

    assert check(Strict(), "quota", states=2, house="..2", zero_votes=True, jobs=1).verdict == "proved"


@pytest.mark.slow
def test_zeros_in_claims_evidence_and_pages(cli, function, tmp_path):
    claim = '[[claim]]\nmethod = "shares.py:by_inverse"\nproperty = "adds-up"\nstates = 2\nhouse = 2\n'
    claims = tmp_path / "claims.toml"
    claims.write_text(f'version = 1\n{claim}expect = "proved"\n{claim}zero_votes = true\nexpect = "refuted"\n')
    assert run(claims, jobs=1).passed
    load(tmp_path / "shares.py")
    proof, page = tmp_path / "proof", tmp_path / "page.html"
    for method, code in ((function("hamilton"), 0), (function("in_order"), 1), ("hamilton", 0)):
        house = "..2" if method == "hamilton" else "all"
        line = f"check --states 3 --house {house} --zero-votes --jobs 1 --evidence"
        assert cli(line, proof, "--html", page, method, "quota").code == code
        assert "--zero-votes" in page.read_text()
        result = recheck(proof, jobs=1)
        assert (result.status, result.notes, "zeros included" in result.claim) == ("passed", (), True)


def test_evidence_for_positive_votes_does_not_pass_for_zeros(function, tmp_path):
    load(tmp_path / "shares.py")
    assert check(function("by_inverse"), "quota", states=2, house=1, evidence=tmp_path / "proof").verdict == "proved"
    manifest = json.loads((path := tmp_path / "proof" / "manifest.json").read_text())
    path.write_text(json.dumps({**manifest, "scope": {**manifest["scope"], "zero_votes": True}}))
    assert recheck(tmp_path / "proof", jobs=1).status == "failed"


def test_a_function_without_a_threshold_is_given_the_parties_that_reach_it(function):
    result = check(function("dhondt"), "same-as:dhondt", states=2, house=1, threshold="10%", jobs=1)
    assert "applies itself" not in str(result)
    found = check(function("hamilton"), "lower-quota", states=2, house="..12", threshold="10%", jobs=1).counterexample
    assert (found.house, "--threshold" in found.to_json()["replay"][0]) == (11, True)


@pytest.mark.parametrize("house", ["5..7", "all"])
def test_a_function_with_its_own_threshold_is_given_all_the_votes(cli, function, house):
    scope = {"states": "2..3", "house": house, "threshold": "10%", "jobs": 1}
    result = check(function("above_a_tenth"), "adds-up", **scope)
    assert (result.verdict, "applies itself" in result._scope_text) == ("proved", True)
    assert result.to_json()["rules"] == {"threshold": "1/10"}
    found = check(function("forgets_the_threshold"), "adds-up", **scope).counterexample
    assert (found.instances[0].votes, "does not qualify" in found.violation.explain()) == ((89, 997), True)
    replayed = cli("", *shlex.split(found.to_json()["replay"][0])[1:], "--json")
    assert replayed.json["seats"] == list(found.instances[0].seats)


@pytest.mark.slow
def test_a_function_with_a_minimum_need_not_answer_where_that_cannot_be_met(function, tmp_path):
    scope, proof = {"states": "2..3", "house": "all", "jobs": 1}, tmp_path / "proof"
    assert check(function("rest_to_largest"), "adds-up", **scope).verdict == "refuted"
    assert (
        check(function("rest_to_largest"), "house-monotonicity", min_seats=1, evidence=proof, **scope).verdict
        == "proved"
    )
    load(tmp_path / "shares.py")
    assert ((again := recheck(proof, jobs=1)).status, again.notes) == ("passed", ())
    found = check(function("one_each"), "house-monotonicity", min_seats=1, states=3, house="..7", jobs=1).counterexample
    assert [one.house for one in found.instances] == [6, 7]
    assert (
        "its minimum" in check(function("hamilton"), "adds-up", min_seats=1, **scope).counterexample.violation.explain()
    )
    assert check(function("one_each"), "adds-up", min_seats=1, states=3, house="..2", jobs=1).verdict == "vacuous"


def test_a_function_with_limits_is_compared_with_a_method_under_those_limits(function):
    scope = {"states": 2, "house": "..7", "min_seats": 1, "zero_votes": True, "jobs": 1}
    assert check(function("between_1_and_3"), "majorized-by:dhondt", max_seats=3, **scope).verdict == "proved"
    assert check(function("between_1_and_3"), "majorized-by:adams", max_seats=3, **scope).verdict == "refuted"
    found = check(function("between_1_and_3"), "adds-up", max_seats=2, **scope).counterexample
    assert "its maximum" in found.violation.explain()
    with pytest.raises(InputError, match="not a list"):
        check(function("one_each"), "adds-up", min_seats=(1, 2))
