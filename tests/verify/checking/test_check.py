import json
import shlex
import signal
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from math import gcd

import oracles
import pytest
from processes import SEATPROOF, recorded, running, wait_for

from seatproof.methods._basics.ranges import WholeRange
from seatproof.verify._check import check
from seatproof.verify._claims.claims import run
from seatproof.verify._search import deciding, search
from seatproof.verify._search.obligations import Case, Lead, cases, promising
from seatproof.verify._search.question import Question
from seatproof.verify._search.solver import Answer

CONSISTENT = "jefferson webster adams stationary:0..1 hill dean hamilton shift-quota:0..1 lar sml"
CONSISTENT += " priority priority:3,1,2 lqe suq nie"


def assert_replays(name, result):
    large, small = result.counterexample.instances
    scale = result.counterexample.lambda_
    assert large.seats in oracles.outcomes(name, large.votes, large.house)
    assert small.house == scale * large.house
    assert tuple(scale * k for k in large.seats) not in oracles.outcomes(name, large.votes, small.house)


def test_nis_fails_at_house_6(cli):
    ran = cli("check nis --states 5 --house ..40 --json")
    shown, found = ran.json, ran.json["counterexample"]
    assert (ran.code, shown["schema"], shown["verdict"], ran.err) == (1, 1, "refuted", "")
    assert shown["scope"] == {"states": "5", "house": "1..40", "lambda": "all", "ties": "include"}
    assert (found["minimal"], found["lambda"]) == (True, "2/3")
    assert [(one["house"], one["seats"]) for one in found["instances"]] == [(6, [3, 3, 0, 0, 0]), (4, [3, 1, 0, 0, 0])]
    assert sum(found["instances"][0]["votes"]) < 50


def test_the_text_can_be_checked_by_hand_and_its_commands_replay(cli):
    text = cli("check nis --states 5").out
    assert all(word in text for word in ("votes", "quota of 6", "quota of 4", "demanded", "λ = 2/3"))
    assert text.count("<--") == 2
    commands = [shlex.split(line)[1:] for line in text.splitlines() if line.startswith("  seatproof ")]
    assert [cli("", *words, "--json").json["seats"] for words in commands] == [[3, 3, 0, 0, 0], [3, 1, 0, 0, 0]]


@pytest.mark.parametrize(
    "line",
    [
        "priority:2,3,1 coherence",
        "priority anonymity",
        "webster elimination --threshold 15%",
        "lqe quota --min-seats 1 --max-seats 9",
        "stationary:0..1 upper-quota",
        "shift-quota:0..1 house-monotonicity --states 3",
        "jefferson improving-proportionality:sum",
    ],
)
def test_every_kind_of_counterexample_replays_from_its_commands(cli, line):
    found = cli(f"check {line} --json --jobs 1").json["counterexample"]
    for command, instance in zip(found["replay"], found["instances"], strict=True):
        assert instance["seats"] in cli("", *shlex.split(command)[1:], "--json").json["outcomes"]


def test_the_quota_method_fails_with_four_states_and_the_witness_has_no_tie():
    result = check("quota", states=4, house="..20", jobs=1)
    assert (result.counterexample.house, result.counterexample.minimal) == (14, True)
    assert [one.outcome_count for one in result.counterexample.instances] == [1, 1]
    assert_replays("quotatone:jefferson", result)


@pytest.mark.parametrize("method", CONSISTENT.split())
def test_the_consistent_methods(method):
    assert check(method, states="2..5", house="..20").verdict == "proved"
    result = check(method, states="all")
    assert (result.verdict, result.scope.states, result.scope.house) == ("proved", "all", "all")
    assert any("homogeneity" in text for text in result.assumptions)


@pytest.mark.parametrize("method", CONSISTENT.split())
@pytest.mark.slow
def test_the_cases_one_by_one_agree_with_the_proof(method):
    result = check(method, states="2..3", house="..7", exhaustive=True, jobs=1)
    assert (result.verdict, result.queries >= 2 * 21) == ("proved", True)


@pytest.mark.parametrize(
    ("states", "lambdas", "verdict"),
    [
        ("2..4", "all", "proved"),
        (5, "..<1/2", "proved"),
        ("all", "..1/3", "proved"),
        (5, "..1/2", "refuted"),
        (5, "1/2", "refuted"),
    ],
)
def test_where_nis_is_consistent(states, lambdas, verdict):
    result = check("nis", states=states, house="all", lambda_=lambdas, jobs=1)
    assert result.verdict == verdict
    if verdict == "refuted":
        assert str(result.counterexample.lambda_) == "1/2"
        assert_replays("nis", result)


@pytest.mark.parametrize("table", ["1,14=29/2,8=17/2,2=5/2", "1,15=31/2,9=19/2,3=7/2", "1,11=23/2"])
def test_a_bad_signpost_table_is_refuted(table):
    assert check(f"divisor:{table}", states="all", jobs=1).verdict == "refuted"


def test_without_a_proof_for_every_house_the_default_scope_is_bounded_and_all_is_unknown(monkeypatch):
    monkeypatch.setattr("seatproof.verify._search.question.HOUSE_HORIZON", 10)
    monkeypatch.setattr("seatproof.verify._checking.answering.DEFAULT_HOUSE", WholeRange(1, 6))
    assert (found := check("quota", "majority", states=4, jobs=1)).verdict == "proved"
    assert found.scope.house == "1..6"
    result = check("quota", "majority", states=4, house="all", jobs=1)
    assert (result.verdict, result.exit_code, result.closed) == ("unknown", 3, (("4", "1..10"),))


def test_a_bounded_number_of_states_does_not_prove_all():
    result = check("quota", states="all", house="..2", jobs=1)
    assert (result.verdict, result.closed) == ("unknown", (("2..8", "1..2"),))


@pytest.mark.parametrize(
    "line",
    [
        "hamilton --house 1",
        "hamilton --house 7 --lambda 1/2",
        "adams --states 3 --house ..5 --ties exclude",
        "webster majority --house 4",
        "hamilton weak-proportionality --states 4 --house ..3",
        "webster quota --states 3 --house ..5 --min-seats 2",
    ],
)
def test_vacuous(cli, line):
    ran = cli(f"check {line} --json --jobs 1")
    assert (ran.code, ran.json["verdict"]) == (3, "vacuous")


def test_excluding_ties_removes_exactly_the_tied_failures():
    assert check("adams", "lower-quota", states=3, jobs=1).counterexample.house == 2
    assert check("adams", "lower-quota", states=3, ties="exclude", jobs=1).counterexample.house == 3
    assert check("suq", "balance", states=3, house="..8", jobs=1).verdict == "refuted"
    assert check("suq", "balance", states=3, house="..8", ties="exclude", jobs=1).verdict == "proved"


def test_a_solver_that_gives_up_never_yields_proved_or_minimal(monkeypatch):
    real = deciding.ask
    calls = []

    def flaky(script, *wanted, **options):
        calls.append(script)
        return Answer("unknown") if len(calls) == 3 else real(script, *wanted, **options)

    monkeypatch.setattr(deciding, "ask", flaky)
    result = check("hamilton", states=3, house="..5", exhaustive=True, jobs=1)
    assert (result.verdict, result.closed) == ("unknown", (("3", "1..2"),))
    calls.clear()
    result = check("nis", states=5, house="..8", exhaustive=True, jobs=1)
    assert (result.verdict, result.counterexample.minimal) == ("refuted", False)


def test_running_out_of_memory_is_unknown(monkeypatch):
    monkeypatch.setattr("seatproof.verify._search.solver._MEGABYTES", 1)
    assert check("quota", states=4, house=8, exhaustive=True, jobs=1).verdict == "unknown"


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_timeout_says_what_was_closed(cli, jobs):
    ran = cli(f"check quota --states 3 --exhaustive --house ..400 --timeout 1 --json --jobs {jobs}")
    assert (ran.code, ran.json["verdict"]) == (3, "unknown")
    assert "time limit" in ran.json["reason"]
    assert all(part["house"] != "1..400" for part in ran.json["closed"])


@pytest.mark.parametrize(
    ("method", "states", "house"), [("droop", 5000, 100_000), ("droop", 2, 10**8), ("quota", 4, 10**9)]
)
def test_a_timeout_also_stops_a_query_that_is_too_large_to_build(without_sampler, method, states, house):
    assert check(method, states=states, house=house, lambda_="1/2", timeout="1/2", jobs=1).verdict == "unknown"


@pytest.mark.parametrize("prop", ["coherence", "new-states", "elimination", "proportional-consistency"])
def test_a_proof_for_many_states_finds_its_premise(prop):
    assert check("webster", prop, states=300, house=436).verdict == "proved"


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_ctrl_c_says_what_was_closed(tmp_path, jobs):
    resume = tmp_path / "resume"
    words = [
        "check",
        "quota",
        "--states",
        "3",
        "--house",
        "..400",
        "--exhaustive",
        "--json",
        "--resume",
        resume,
        "--jobs",
        jobs,
    ]
    with running(*SEATPROOF, *words, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        wait_for(lambda: recorded(resume) > 30)
        process.send_signal(signal.SIGINT)
        shown = json.loads(process.communicate(timeout=60)[0])
    assert (process.returncode, shown["verdict"], shown["reason"]) == (3, "unknown", "interrupted")
    assert shown["closed"][0]["house"].startswith("1..")


@pytest.mark.slow
def test_the_result_does_not_depend_on_the_jobs():
    question = {"states": "4..5", "house": "..12", "exhaustive": True}
    alone = check("nis", **question, jobs=1).to_json()
    assert check("nis", **question, jobs=3).to_json() == alone
    with ThreadPoolExecutor(2) as threads:
        assert check("nis", **question, executor=threads).to_json() == alone


@pytest.mark.parametrize(
    ("prop", "ordered"), [("proportional-consistency", True), ("quota", True), ("anonymity", False)]
)
def test_the_outcomes_of_a_split_search_are_all_there(prop, ordered):
    question = Question.read("quota", prop)
    for states, house in product(range(1, 5), (1, 6, 8, 12)):
        every = [h for h in product(range(house + 1), repeat=states) if sum(h) == house]
        expected = [h for h in every if not ordered or list(h) == sorted(h, reverse=True)]
        expected = [h for h in expected if prop != "proportional-consistency" or gcd(*h) > 1]
        assert sorted(case.outcome for case in cases(question, [question.prop], states, house)) == expected


def test_a_promising_case_jumps_the_queue_and_is_not_called_minimal(monkeypatch):
    monkeypatch.setattr(search, "_IN_ORDER_FIRST", 3)
    monkeypatch.setattr(search, "_FEW_CASES", 4)
    result = check("quota", states=4, house="..30", jobs=1)
    assert (result.verdict, result.counterexample.minimal) == ("refuted", False)
    assert_replays("quotatone:jefferson", result)


@pytest.mark.parametrize(
    ("name", "outcome"), [("quotatone:hill", (80, 80, 5, 5, 5)), ("quotatone:webster", (12, 12, 4, 0, 0))]
)
def test_known_quotatone_outcomes_are_promising_and_yield_witnesses(name, outcome):
    question = Question.read(name, "proportional-consistency")
    case = Case(question.prop.name, 5, sum(outcome), (), outcome)
    wanted = Lead(case)
    assert wanted in promising(question, question.prop, 5, range(1, 176))
    large, small = deciding.decide(question, wanted).witness.violation.instances
    assert large.seats == outcome
    assert small.seats != tuple(k * small.house // large.house for k in outcome)


@pytest.mark.parametrize(
    ("line", "ending"),
    [
        ("hamilton --states all", "consistency"),
        ("hamilton", "consistency for 2..5 states"),
        ("nis --states all --lambda ..1/3", "consistency for λ ..1/3"),
        ("quota --states 2 --house ..4 --ties exclude", "consistency for 2 states and house 1..4, without ties"),
        ("webster --states 3.. --house 9..", "consistency for 3.. states and house 9.."),
    ],
)
def test_every_bound_of_a_proof_is_in_its_headline(cli, tmp_path, line, ending):
    headline = cli(f"check {line} --jobs 1").out.splitlines()[0]
    assert headline.startswith("proved: ")
    assert headline.endswith(ending)


def test_bounds_are_in_the_headlines_of_pages_and_claims(cli, tmp_path):
    assert "for 2 states and house 1..4</h1>" in check("quota", states=2, house="..4", jobs=1).to_html()
    claims = 'version = 1\n[[claim]]\nname = "mine"\nmethod = "quota"\nstates = 2\nhouse = "..4"\nexpect = "proved"\n'
    (tmp_path / "claims.toml").write_text(claims)
    result = run(tmp_path / "claims.toml", jobs=1)
    assert "proved  mine for 2 states and house 1..4" in str(result)
    assert "mine for 2 states and house 1..4 <small>" in result.to_html()


def test_without_a_house_the_promising_cases_beyond_the_default_are_tried(monkeypatch):
    monkeypatch.setattr("seatproof.verify._checking.answering.DEFAULT_HOUSE", WholeRange(1, 6))
    result = check("quota", states=5, jobs=1)
    assert (result.verdict, result.scope.house, result.closed) == ("refuted", "1..40", (("5", "1..6"),))
    assert_replays("quotatone:jefferson", result)


def test_the_leads_of_a_wider_bound_start_with_those_of_a_narrower_one():
    question = Question.read("quotatone:webster", "proportional-consistency")
    narrow, wide = (list(promising(question, question.prop, 5, range(1, end))) for end in (41, 176))
    assert wide[: len(narrow)] == narrow
    assert all(lead.case.house > 40 for lead in wide[len(narrow) :])


def test_a_rough_query_closes_no_case_that_has_a_counterexample():
    question = Question.read("quota", "proportional-consistency")
    for outcome in [(6, 6, 2, 0), (4, 4, 2, 0, 0)]:
        assert (
            deciding.decide(question, Case(question.prop.name, len(outcome), sum(outcome), (), outcome)).status
            == "found"
        )
