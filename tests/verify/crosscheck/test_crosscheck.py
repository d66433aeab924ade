import inspect
import textwrap
from collections import Counter
from fractions import Fraction

import pytest
from effort import slow
from hypothesis import given, settings

from seatproof.methods import FaultError, QuotaMethod, get_method
from seatproof.methods._divisor.method import DivisorMethod
from seatproof.methods._divisor.signposts import Signposts
from seatproof.methods._quotatone.lattice import Lattice
from seatproof.methods._rules.ruled import RuledMethod, with_rules
from seatproof.methods._terms.encoding import Encoding
from seatproof.specs._properties.fair_share import Quota
from seatproof.specs._scenes.any_house import LinearScene
from seatproof.specs._scenes.fixed_house import FixedScene
from seatproof.verify import apportion, catalog, check, crosscheck
from seatproof.verify._checking.comparing.method_queries import PinnedElection, check_method
from seatproof.verify._checking.comparing.property_queries import check_property
from seatproof.verify._drawing.strategies import elections
from seatproof.verify._search.question import Question

MORE = [
    "stationary:0..1",
    "shift-quota:0..1",
    "priority:3,1,2",
    "quotatone:webster",
    "quotatone:stationary:0..1",
    "parts:rounding=nearest,missing=smallest+all+rounded-down,excess=largest-remainder+all",
    "parts:quota=droop,rounding=up,missing=order,excess=largest",
]


@pytest.mark.parametrize("name", [entry.name for entry in catalog().methods] + MORE)
@pytest.mark.parametrize(("usual", "quotatone"), [(7, 4), slow(20, 10)])
@pytest.mark.slow
def test_the_encodings_agree(name, usual, quotatone):
    examples = quotatone if name.startswith("quota") else usual
    assert crosscheck(name, examples=examples).agreed == ((get_method(name).name, None, examples),)


@pytest.mark.parametrize("name", ["hill", "hamilton", "lqe", "suq", "nis", "droop", "priority"])
@pytest.mark.parametrize("rules", [{"threshold": "1/6"}, {"min_seats": 1, "max_seats": 4}])
@pytest.mark.parametrize(("usual", "unsorted"), [(6, 2), slow(12, 12)])
@pytest.mark.slow
def test_the_encodings_agree_under_rules(name, rules, usual, unsorted):
    examples = unsorted if name == "priority" else usual  # Unsorted states have many more ways to be held at a limit.
    assert crosscheck(name, examples=examples, **rules).agreed[0][2] == examples


@pytest.mark.parametrize("name", ["webster", "nie", "quota"])
def test_the_encodings_agree_under_rules_for_single_states(name):
    method = with_rules(get_method(name), threshold="1/5", exempt=[2], min_seats=1, max_seats=(3, None, 2))
    for votes, house in [((9, 3, 1), 6), ((1, 9, 9), 5), ((4, 4, 2), 7), ((1, 1, 8), 3)]:
        check_method(PinnedElection(method, votes, house))


def plant(monkeypatch, owner, name, old, new):
    """Replace a piece of the source of one of the product's own functions."""
    function = getattr(owner, name)
    source = textwrap.dedent(inspect.getsource(function))
    assert old in source
    source = source.replace("super().", f"super({owner.__name__}, self).")
    made = {}
    exec("from __future__ import annotations\n" + source.replace(old, new), function.__globals__, made)
    monkeypatch.setattr(owner, name, made[name])


@pytest.mark.parametrize(
    ("method", "owner", "name", "old", "new"),
    [
        # < for ≤
        ("hamilton", QuotaMethod, "_comes_first", "a >= b", "a > b"),
        ("webster", Signposts, "claim_at_least", "a, k) >= self", "a, k) > self"),
        ("jefferson", Signposts, "claim_at_least", "k_bottom >= b", "k_bottom > b"),
        ("jefferson", Signposts, "_compare_logarithms", "left >= right", "left > right"),
        ("nis", Encoding, "floor", "k <= x, x < k + 1", "k < x, x <= k + 1"),
        # A dropped case
        ("nis", QuotaMethod, "_sides", "return [gains, losses]", "return [gains]"),
        ("lar", QuotaMethod, "state_ok", "if pick.only_rounded", "if False"),
        ("adams", Signposts, "is_zero", "(k <= 0) & starts_at_zero", "And(False)"),
        # Too strong: the solver would see fewer instances than exist.
        ("webster", DivisorMethod, "state_ok", "seats[i] >= low", "seats[i] > low"),
        ("lqe", QuotaMethod, "state_ok", " and not pick.all_to_one", ""),
        ("hamilton", FixedScene, "_first_election", "votes[i] >= votes[i + 1]", "votes[i] > votes[i + 1]"),
        ("hamilton", LinearScene, "_near", "real()", "real(0)"),
    ],
)
def test_planted_faults_are_caught(monkeypatch, method, owner, name, old, new):
    plant(monkeypatch, owner, name, old, new)
    with pytest.raises(FaultError, match=r"on votes [\d,/]+ with house \d+"):
        crosscheck(method, examples=100)


@pytest.mark.parametrize(
    ("name", "old", "new", "sample"),
    [
        ("_is_viable", "Not(Or(overfull))", "True", ("quotatone:adams", (4, 4, 1, 1, 1), 2)),
        ("_share_atom", "share > limit", "share >= limit", ("quota", (6, 1, 1), 4)),
        ("_claim_atom", "term(k)", "term(k + 1)", ("quota", (5, 3, 2), 9)),
    ],
)
@pytest.mark.slow
def test_planted_faults_in_the_quotatone_constraints_are_caught(monkeypatch, name, old, new, sample):
    sample = PinnedElection(get_method(sample[0]), *sample[1:])
    check_method(sample)
    plant(monkeypatch, Lattice, name, old, new)
    with pytest.raises(FaultError):
        check_method(sample)


def test_a_planted_fault_in_the_threshold_is_caught(monkeypatch):
    plant(monkeypatch, RuledMethod, "_qualifying", "share >= needed", "share > needed")
    with pytest.raises(FaultError):
        crosscheck("webster", threshold="1/4", examples=100)


def test_a_planted_fault_in_a_property_is_caught(monkeypatch):
    plant(monkeypatch, Quota, "violated", "gap * sign >= 1", "gap * sign > 1")
    with pytest.raises(FaultError, match="found by the checker but not by the constraints"):
        crosscheck("adams", properties=["quota"], examples=5)


@pytest.mark.parametrize(
    ("method", "votes", "house"),
    [
        ("nis", (10, 9, 2, 2, 2), 6),
        ("nis", (7, 7, 7, 6, 5), 16),
        ("divisor:1,2=5/2", (3, 2), 6),
        ("quota", (309, 265, 77, 38), 14),
    ],
)
def test_real_failures_of_consistency_show_in_every_form(method, votes, house):
    check_property(
        Question.read(method, "proportional-consistency"), PinnedElection(get_method(method), votes, house), votes
    )


def test_a_relaxation_that_is_too_strong_is_caught(monkeypatch):
    plant(
        monkeypatch,
        LinearScene,
        "_scaled_down",
        "shrunk(x, y, self._setting.lambdas)",
        "shrunk(x, y * 3, self._setting.lambdas)",
    )
    sample = PinnedElection(get_method("nis"), (10, 9, 2, 2, 2), 6)
    with pytest.raises(FaultError, match="misses it"):
        check_property(Question.read("nis", "proportional-consistency"), sample, sample.votes)


def test_a_model_that_does_not_replay_is_a_fault_and_not_a_verdict(monkeypatch, cli):
    plant(monkeypatch, QuotaMethod, "_comes_first", "a >= b", "a <= b")
    ran = cli("check shift-quota:1/2 house-monotonicity --states 2 --house ..6 --exhaustive --jobs 1")
    assert (ran.code, ran.out) == (4, "")
    assert "votes" in ran.err


def test_the_command_exits_with_4_and_shows_the_input(monkeypatch, cli):
    assert cli("crosscheck lar --examples 5 --json").json["agreed"][0]["elections"] == 5
    plant(monkeypatch, QuotaMethod, "_comes_first", "a >= b", "a > b")
    ran = cli("crosscheck lar")
    assert ran.code == 4
    assert "on votes 1,1 with house 1" in ran.err


@pytest.mark.parametrize("name", ["parts:rounding=nearest", "divisor:k + 2/5"])
def test_a_rule_without_code_of_the_users_is_not_compared_at_the_start(monkeypatch, name):
    monkeypatch.setattr("seatproof.verify._checking.answering.OwnCodeCheck.begin", None)
    result = check(name, "balance", states=2)
    assert (result.verdict, result.compared) == ("proved", ())


def test_the_strategy_hits_what_it_aims_at():
    seen = Counter()

    @settings(max_examples=300)
    @given(elections(min_states=2))
    def sample(election):
        votes, house = election
        quotas = [Fraction(vote * house, sum(votes)) for vote in votes]
        seen["whole"] += any(quota.denominator == 1 for quota in quotas)
        seen["half"] += any(quota.denominator == 2 for quota in quotas)
        seen["equal"] += len(set(votes)) < len(votes)
        seen["tiny"] += min(votes) * 1000 < max(votes)
        seen["few seats"] += house < len(votes)
        seen["tie of unequals"] += (
            len(set(votes)) == len(votes) and apportion("jefferson", votes, house).outcome_count > 1
        )

    sample()
    assert min(seen.values()) >= 3, seen
