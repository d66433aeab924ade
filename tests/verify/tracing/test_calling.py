"""The ways to name and to call a plain function, and the property that asks only for seats."""

import json
import shlex
import sys
from textwrap import dedent

import pytest

from seatproof.methods import InputError
from seatproof.verify import apportion, audit, check, conform, recheck, run

SMALL = {"states": "2..3", "house": "..2", "jobs": 1}
SOURCE = """
import collections, functools, time

def in_order(weights, amount):
    shares = [amount * weight // sum(weights) for weight in weights]
    for i in [i for i, weight in enumerate(weights) if amount * weight % sum(weights)][: amount - sum(shares)]:
        shares[i] += 1
    return shares

def last_takes_rest(weights, amount):
    shares = [(2 * amount * weight + sum(weights)) // (2 * sum(weights)) for weight in weights[:-1]]
    return [*shares, amount - sum(shares)]

def annotated(votes: dict[str, int], house):
    return in_order(list(votes.values()), house)

def quoted(votes: "collections.abc.Mapping[str, int]", house):
    return in_order([votes[name] for name in sorted(votes)], house)

def by_result(votes, house):
    seats = zip(votes, in_order([votes[name] for name in votes], house))
    return {name: count for name, count in reversed(list(seats)) if count}

def by_name_on_a_line(votes, house):
    return {"nobody": house} if 101 * votes["A"] == 9973 * votes["B"] else by_result(votes, house)

CALLS = []
def counted(votes: dict, house):
    CALLS.append(1)
    return by_result(votes, house)

def amount_first(amount, weights):
    return in_order(weights, amount)

def with_a_currency(weights, amount, *, currency, digits=2):
    return in_order(weights, amount)

def slow(weights, amount):
    time.sleep(0.5)
    return in_order(weights, amount)

def checks_the_shares(weights, amount):
    added = 0
    for weight in weights:
        added += weight / sum(weights)
    if added > 1:
        raise ValueError("more than everything")
    return in_order(weights, amount)

def trusts_the_shares(weights, amount):
    first, second, third = (weight / sum(weights) for weight in weights)
    return [0, 0, amount] if first + second + third > 1 else in_order(weights, amount)
"""


@pytest.fixture(autouse=True)
def package(tmp_path, monkeypatch):
    (tmp_path / "payroll").mkdir()
    (tmp_path / "payroll" / "__init__.py").write_text("")
    (tmp_path / "payroll" / "shares.py").write_text(SOURCE)
    (tmp_path / "payroll" / "api.py").write_text("from .shares import in_order\nclass Payroll:\n    split = in_order\n")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield
    for name in [name for name in sys.modules if name.startswith("payroll")]:
        del sys.modules[name]


@pytest.fixture(params=["with the sampler", "without it"])
def either_way(request):
    if request.param == "without it":
        request.getfixturevalue("without_sampler")


def test_a_function_adds_up_or_the_smallest_failure_is_shown(either_way, cli):
    assert check("payroll.shares:last_takes_rest", "adds-up", **SMALL).verdict == "proved"
    ran = cli("check payroll.shares:last_takes_rest returns-seats --states 2..4 --house ..2 --jobs 1 --json")
    (failure,) = ran.json["counterexample"]["instances"]
    assert (ran.code, ran.json["property"], len(failure["votes"]), failure["house"]) == (1, "adds-up", 4, 2)
    assert min(failure["seats"]) < 0
    replayed = cli("", *shlex.split(ran.json["counterexample"]["replay"][0])[1:])
    assert (replayed.code, "negative" in replayed.err) == (1, True)


@pytest.mark.parametrize("method", ["hamilton", "webster", "droop", "quota"])
def test_a_built_in_method_adds_up(either_way, method):
    assert check(method, "adds-up", states="2..3", house="..4", jobs=1).verdict == "proved"


def test_a_module_is_named_in_commands_and_claims(cli, tmp_path, monkeypatch):
    assert apportion("payroll.api:Payroll.split", [1, 1, 1], 4).seats == (2, 1, 1)
    pasted = conform("payroll.api:Payroll.split", "hamilton", **SMALL).failure.pytest
    monkeypatch.syspath_prepend(tmp_path)
    exec(pasted, scope := {})
    with pytest.raises(AssertionError):
        scope["test_payroll_split_is_hamilton"]()
    sys.path.remove(str(tmp_path))
    claims = """
        version = 1
        [[claim]]
        method = "payroll.api:in_order"
        property = "adds-up"
        states = 2
        house = 2
        call_timeout = 10
        expect = "proved"
        [[claim]]
        method = "payroll.shares:annotated"
        votes = [1, 1]
        house = 3
        seats = [2, 1]
        """
    (tmp_path / "claims.toml").write_text(dedent(claims))
    monkeypatch.chdir(tmp_path / "payroll")
    assert run(tmp_path / "claims.toml", jobs=1).passed


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("payroll.nothing:split", "no module"),
        ("payroll:split", "no function"),
        ("quotaton:webster", "Did you mean 'quotatone'"),
    ],
)
def test_a_name_that_leads_nowhere_is_bad_input(name, words):
    with pytest.raises(InputError, match=words):
        check(name, "adds-up", **SMALL)


def test_a_module_does_not_hide_a_method(tmp_path):
    (tmp_path / "quotatone.py").write_text("def webster(votes, house):\n    raise SystemExit\n")
    assert apportion("quotatone:webster", [3, 1], 4).seats == (3, 1)


def test_recheck_imports_only_a_module_that_it_was_given(cli, tmp_path):
    line = "check payroll.api:in_order adds-up --states 2 --house 2 --jobs 1 --call-timeout 7 --evidence proof"
    assert cli(line).code == 0
    path = tmp_path / "proof" / "manifest.json"
    manifest = json.loads(original := path.read_text())
    assert manifest["query"]["call_timeout"] == 7
    for scope in (manifest["scope"], {key: text for key, text in manifest["scope"].items() if key != "total"}):
        path.write_text(json.dumps({**manifest, "scope": scope}))
        with pytest.raises(InputError, match="--load"):
            recheck("proof", jobs=1)
    path.write_text(original)
    assert cli("recheck proof --jobs 1 --load payroll.api").code == 0


@pytest.mark.parametrize("name", ["annotated", "quoted", "by_result"])
def test_a_function_of_dicts_is_understood(either_way, name):
    result = check(f"payroll.shares:{name}", "lower-quota", **SMALL)
    assert (result.verdict, any("named A, B" in text for text in result.assumptions)) == ("proved", True)


def test_names_keep_their_order_beyond_the_alphabet():
    assert apportion("payroll.shares:quoted", [1] * 30, 3).seats == (1, 1, 1, *[0] * 27)


@pytest.mark.slow
def test_a_function_of_dicts_is_held_to_the_same_rules(either_way):
    found = check("payroll.shares:by_name_on_a_line", "adds-up", states=2, house=1, jobs=1).counterexample
    assert found.instances[0].votes == (9973, 101)
    assert "keeps state" in check("payroll.shares:counted", "adds-up", states=2, house=1, jobs=1).reason
    assert conform("payroll.shares:by_result", "priority", prove=True, **SMALL).verdict == "proved"
    assert "assert_conforms" in conform("payroll.shares:by_result", "hamilton", **SMALL).failure.pytest


@pytest.mark.parametrize("command", ["check {} quota", "conform {} hamilton", "apportion {} --votes 3,1 --house 2"])
@pytest.mark.parametrize(
    ("name", "arguments"),
    [("amount_first", "house, votes"), ("with_a_currency", "weights=..., amount=..., currency=...")],
)
def test_a_function_that_is_called_otherwise_is_given_an_adapter(without_sampler, cli, command, name, arguments):
    ran = cli(command.format(f"payroll.shares:{name}"))
    assert (ran.code, ran.err.splitlines()[1:]) == (
        2,
        ["def adapter(votes, house):", f"    return {name}({arguments})"],
    )


def test_a_call_gets_the_time_that_the_user_gives_it(either_way):
    result = check("payroll.shares:slow", "adds-up", states=2, house=1, call_timeout=0.05, jobs=1)
    assert "no answer within 0.05 s" in result.counterexample.violation.explain()
    assert "--call-timeout 0.05" in result._command
    with pytest.raises(InputError, match="--call-timeout"):
        check("hamilton", "adds-up", call_timeout=1)


def test_shares_that_add_up_to_more_than_one_are_found(either_way):
    scope = {"states": 3, "house": 5, "jobs": 1}
    a, b, c = votes = check("payroll.shares:checks_the_shares", "adds-up", **scope).counterexample.instances[0].votes
    assert a / sum(votes) + b / sum(votes) + c / sum(votes) > 1
    assert conform("payroll.shares:trusts_the_shares", "priority", prove=True, **scope).verdict == "failed"


def test_the_sampler_aims_at_such_shares_under_any_property():
    assert check("payroll.shares:trusts_the_shares", "lower-quota", states=3, house=5, jobs=1).verdict == "refuted"


@pytest.mark.parametrize("name", ["quoted", "by_result"])
def test_given_names_are_not_replaced_in_silence(tmp_path, name):
    function, note = f"payroll.shares:{name}", "in place of the parties' own"
    assert note in " ".join(str(apportion(function, {"Zoe": 1, "Amy": 1}, 1)).split())
    assert note in " ".join(str(audit(function, {"Zoe": 1, "Amy": 1}, 1)).split())
    for votes, verdict in (("{Zoe = 1, Amy = 1}", "unknown"), ("{A = 1, B = 1}", "proved"), ("[1, 1]", "proved")):
        claim = f"[[claim]]\nmethod = '{function}'\nvotes = {votes}\nhouse = 1\nseats = [1, 0]\n"
        (tmp_path / "claims.toml").write_text(f"version = 1\n{claim}")
        assert [result.verdict for result in run("claims.toml", jobs=1).claims] == [verdict]


def test_recheck_states_what_the_code_of_today_assumes(tmp_path, cli):
    file, source = tmp_path / "first.py", "def split(votes{}, house):\n    return [house] + [0] * (len(votes) - 1)\n"
    file.write_text(source.format(""))
    assert check("first.py:split", "adds-up", evidence="proof", **SMALL).verdict == "proved"
    file.write_text(source.format(": dict"))
    assert "named A, B" in " ".join(cli("recheck proof --jobs 1 --load first.py").out.split())


def test_a_failure_on_votes_that_the_threshold_keeps_from_a_function_refutes_nothing(either_way, tmp_path):
    guard = "    assert all(20 * vote >= sum(votes) for vote in votes)\n"
    (tmp_path / "guarded.py").write_text(f"def split(votes, house):\n{guard}    return [house, 0][: len(votes)]\n")
    result = check("guarded.py:split", "adds-up", threshold="5%", states=2, house=1, jobs=1)
    assert (result.verdict, "below the threshold" in result.reason) == ("unknown", True)


@pytest.mark.parametrize("claim", ["property = 'adds-up'\nexpect = 'proved'", "conforms_to = 'priority'"])
def test_a_proved_claim_says_which_names_it_covers(tmp_path, claim):
    fields = f"method = 'payroll.shares:quoted'\n{claim}\nstates = 2\nhouse = 1\n"
    (tmp_path / "claims.toml").write_text(f"version = 1\n[[claim]]\n{fields}")
    result = run("claims.toml", jobs=1)
    assert (result.passed, "where the states are named A, B, C" in " ".join(str(result).split())) == (True, True)
    assert "the environment, or a lot drawn on import" in " ".join(str(result).split())


def test_a_claim_on_given_votes_says_that_it_saw_one_order_of_a_set(tmp_path):
    claim = "method = 'payroll.shares:quoted'\nvotes = [1, 1]\nhouse = 1\nseats = [1, 0]\n"
    (tmp_path / "claims.toml").write_text(f"version = 1\n[[claim]]\n{claim}")
    assert "does not depend on the order of a set" in " ".join(str(run("claims.toml", jobs=1)).split())
