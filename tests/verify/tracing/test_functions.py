"""Plain functions, through the commands that take them."""

import json
import runpy
import shutil
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest

from seatproof.methods import FaultError, InputError, Method, Or, get_method
from seatproof.specs import Property
from seatproof.verify import apportion, audit, catalog, check, conform, crosscheck, load, recheck, run

PLAIN = runpy.run_path(str(Path(__file__).with_name("plain.py")))
PLAIN = {
    name: PLAIN[name]
    for name in PLAIN
    if name in ("hamilton", "dhondt") or (name.startswith("wrong_") and name != "wrong_by_chance")
}
SMALL = {"states": "2..3", "house": "..4", "jobs": 1}


def test_the_smallest_counterexample_replays_on_the_real_function(cli, split, root):
    ran = cli("check --json", split, "house-monotonicity")
    found, real = ran.json["counterexample"], runpy.run_path(str(root / "examples" / "seats.py"))["split"]
    assert (ran.code, found["minimal"], [one["house"] for one in found["instances"]]) == (1, True, [3, 4])
    assert all(real(one["votes"], one["house"]) == one["seats"] for one in found["instances"])


@pytest.mark.parametrize("prop", [entry.name for entry in catalog().properties])
@pytest.mark.parametrize("house", ["..3", "..4"])
@pytest.mark.slow
def test_every_property_gets_the_verdict_of_the_method_with_its_ties_broken(plain, prop, house):
    """To break ties by position costs anonymity. On its other properties the function is the method."""
    scope = {**SMALL, "house": house}
    expected = "refuted" if prop == "anonymity" else check("jefferson", prop, **scope).verdict
    result = check(plain("dhondt"), prop, **scope)
    assert result.verdict == expected, result


def test_a_callable_in_exact_arithmetic_is_proved_for_all_whole_votes():
    result = check(lambda votes, house: PLAIN["hamilton"](votes, house), "quota", **SMALL)
    assert (result.verdict, result.to_json()["scope"]["total"]) == ("proved", "all")


@pytest.mark.parametrize(
    ("name", "method", "exact"),
    [
        ("hamilton", "hamilton", True),
        ("webster_by_heap", "webster", True),
        ("droop", "droop", True),
        ("dhondt_by_lot", "dhondt", True),
        ("dhondt", "dhondt", False),
        ("hill_in_floats", "hill", False),
        ("hamilton_in_numpy", "hamilton", False),
    ],
)
def test_correct_code_is_proved_to_conform(plain, name, method, exact):
    result = conform(plain(name), method, prove=True, **SMALL)
    assert (result.verdict, result.to_json()["scope"]["total"] == "all") == ("proved", exact), result


@pytest.mark.parametrize("samples", ["--examples 5 --boundaries 0", ""])
@pytest.mark.slow
def test_floats_are_proved_only_as_far_as_their_rounding_allows(cli, split, samples):
    total = cli(f"conform --prove --json --house ..5 {samples}", split, "hamilton").json["scope"]["total"]
    assert 10**9 <= int(total.removeprefix("1..")) < 10**15
    assert conform(split, "hamilton", prove=True, states=2, house=4, max_total=10**17, examples=50).verdict == "failed"
    assert check(split, "quota", total="..1000000", **SMALL).scope.total == "1..1000000"
    beyond = check(split, "quota", total="all", states=2, house=2, jobs=1)
    assert (beyond.verdict, "holds in exact arithmetic" in beyond.reason) == ("unknown", True)


@pytest.mark.slow
def test_rounding_that_cannot_be_bounded_is_unknown_unless_assumed_away(cli, plain):
    line = "conform --prove --states 2 --house ..3 --max-total 1e6 --examples 5 --boundaries 0"
    ran = cli(line, plain("hamilton_with_tolerance"), "hamilton")
    assert (ran.code, "in exact arithmetic" in " ".join(ran.out.split())) == (3, True)
    ran = cli("check --states 2 --house ..3 --assume-exact", plain("hamilton_with_tolerance"), "quota")
    assert ran.out.splitlines()[0].endswith("assuming exact arithmetic")


@pytest.mark.parametrize(
    "name", ["wrong_on_a_line", "wrong_at_one_total", "wrong_for_one_remainder", "wrong_by_chance"]
)
@pytest.mark.parametrize("samples", [{"examples": 20, "boundaries": 3}, {}])
@pytest.mark.slow
def test_faults_that_only_a_proof_can_find(plain, name, samples):
    assert check(plain(name), "quota", **SMALL).verdict == "refuted"
    failure = conform(plain(name), "hamilton", prove=True, **samples, **SMALL).failure
    assert failure.returned not in failure.expected
    assert name == "wrong_by_chance" or tuple(PLAIN[name](list(failure.votes), failure.house)) == failure.returned


@pytest.mark.parametrize(
    ("name", "words"),
    [("raises_on_a_line", "ZeroDivisionError"), ("short_on_a_line", "does not fill"), ("hangs_on_a_line", "no answer")],
)
@pytest.mark.slow
def test_code_that_gives_no_seats_is_a_finding(plain, monkeypatch, tmp_path, name, words):
    monkeypatch.setattr("seatproof.verify._tracing.tracer.CALL_SECONDS", 0.5)
    result = check(plain(name), "balance", **SMALL)
    assert (result.verdict, result.counterexample.instances[0].votes) == ("refuted", (9973, 101))
    assert words in result.counterexample.violation.explain()
    assert words in audit(plain(name), [9973, 101], 2, property="quota").violations[0].explain()


def test_a_failure_outside_the_given_totals_does_not_count():
    def function(votes, house):
        return PLAIN["hamilton"](votes, house) if sum(votes) >= 100 else None

    assert check(function, "quota", **SMALL).verdict == "refuted"
    assert check(function, "quota", total="100..", states=2, house="..3", jobs=1).verdict == "proved"


def test_a_function_that_reads_the_size_of_the_votes_is_never_proved_homogeneous():
    def function(votes, house):
        return PLAIN["dhondt" if votes[0] % 3 == 0 else "hamilton"](votes, house)

    assert check(function, "homogeneity", states=2, house=3, jobs=1).verdict in ("unknown", "refuted")


@pytest.mark.slow
def test_a_search_for_a_divisor_stops_at_a_limit(plain):
    result = check(plain("searches_for_a_divisor"), "quota", states=2, house=1, jobs=1)
    assert (result.verdict, "plain.py, line" in result.reason) == ("unknown", True)


def test_apportion_takes_a_function_and_every_random_choice(cli, plain):
    assert cli("apportion --votes 5,3,2 --house 7 --json", plain("dhondt")).json["seats"] == [4, 2, 1]
    assert apportion(plain("dhondt_by_lot"), [1, 1, 1], 2).outcome_count == 3
    assert cli("apportion --votes 9973,101 --house 7", plain("raises_on_a_line")).code == 1


@pytest.mark.slow
def test_zero_votes_rules_and_ties_in_a_proof(plain):
    assert (
        conform(plain("dhondt"), "dhondt", prove=True, zero_votes=True, states=3, house="..3", jobs=1).verdict
        == "proved"
    )
    assert conform(plain("hill_in_floats"), "hill", prove=True, zero_votes=True, **SMALL).verdict == "failed"
    assert conform(plain("dhondt"), "dhondt", prove=True, threshold="30%", **SMALL).verdict == "failed"

    def no_ties(votes, house):
        return PLAIN["dhondt"](votes, house) if votes[0] != votes[1] else None

    assert conform(no_ties, "dhondt", prove=True, states=2, house=1, ties="exclude", jobs=1).verdict == "proved"
    assert conform(no_ties, "dhondt", prove=True, states=2, house=1, jobs=1).verdict == "failed"


@pytest.mark.slow
def test_claims_evidence_jobs_and_pages(cli, root, tmp_path):
    file = shutil.copy(root / "examples" / "seats.py", tmp_path)
    claim = '[[claim]]\nmethod = "seats.py:split"\nproperty = "quota"\nhouse = "..3"\nexpect = "proved"\n'
    (tmp_path / "claims.toml").write_text(f"version = 1\n{claim}{claim}assume_exact = true\n")
    assert run(tmp_path / "claims.toml", jobs=2).passed

    evidence, page = tmp_path / "evidence", tmp_path / "page.html"
    assert cli("check --states 2 --house ..3 --evidence", evidence, "--html", page, f"{file}:split", "quota").code == 0
    assert "total up to 10^" in page.read_text()
    assert cli("recheck --jobs 1 --load", file, evidence).code == 0
    manifest = json.loads((evidence / "manifest.json").read_text())
    manifest["scope"]["total"] = "all"
    (evidence / "manifest.json").write_text(json.dumps(manifest))
    assert recheck(evidence, jobs=1).status == "failed"


def test_recheck_runs_no_file_that_it_was_not_given(plain, tmp_path):
    assert check(plain("raises_on_a_line"), "quota", evidence=tmp_path, **SMALL).verdict == "refuted"
    with pytest.raises(InputError, match="--load"):
        recheck(tmp_path, jobs=1)
    load(Path(__file__).with_name("plain.py"))
    assert recheck(tmp_path, jobs=1).status == "passed"


class WrittenOnce(Method):
    name = "written-once"

    def outcomes(self, votes, house):
        seats = [int(Fraction(vote * house, sum(votes))) for vote in votes]
        for i, vote in enumerate(votes):
            if vote == max(votes):
                yield [k + (house - sum(seats)) * (j == i) for j, k in enumerate(seats)]


@pytest.mark.parametrize("prop", ["anonymity", "upper-quota", "proportional-consistency"])
def test_a_method_may_leave_out_admits(prop):
    assert check(WrittenOnce(), prop, **SMALL).verdict == check("lqe", prop, **SMALL).verdict


class WrittenTwice(Method):
    name, line = "written-twice", "0"

    def outcomes(self, votes, house):
        odd = len(votes) > 1 and int(self.line) * votes[0] == int("9973") * votes[1]
        return get_method("adams" if odd else "webster").outcomes(votes, house)

    def admits(self, election, seats):
        return get_method("webster").admits(election, seats)


def test_a_method_that_is_written_twice_is_proved_equal():
    result = check(WrittenTwice(), "balance", states=2, house="..2", jobs=1)
    assert "2 states, house 1" in result.compared[0].proved_equal
    faulty = WrittenTwice()
    faulty.line = "101"
    with pytest.raises(FaultError, match="votes 9973,101"):
        check(faulty, "balance", states=2, house="..2", jobs=1)


def test_crosscheck_proves_and_finds_what_no_sample_meets(cli):
    assert cli("crosscheck hill nis quota --prove --house ..3 --json").json["verdict"] == "proved"
    faulty = WrittenTwice()
    faulty.line = "101"
    with pytest.raises(FaultError, match="votes 9973,101"):
        crosscheck(faulty, prove=True, states=2, house="..2")


class Grows(Property):
    name = "grows"

    def violations(self, trial):
        for after in trial.outcomes(house=trial.house + 1) or ():
            yield from (trial.violation("{0} loses.", [i]) for i, k in enumerate(after) if k < trial.seats[i])

    def violated(self, scene):
        after = scene.outcome(scene.election.at(scene.election.size + 1))
        return Or(k < before for k, before in zip(after, scene.seats, strict=True))


def test_a_function_with_a_property_of_the_users():
    def function(votes, house):  # It fails with one state, which is outside the scope, and reads the size of the votes.
        return PLAIN["hamilton"]([votes[0] + 1, votes[1]], house)

    assert check(function, Grows(), states=2, house="..2", jobs=1).verdict == "proved"


@pytest.mark.parametrize("offset", [Fraction(1), Fraction(1, 2), Fraction(1, 3)])
@pytest.mark.slow
def test_a_function_conforms_to_just_the_divisor_methods_that_small_votes_allow(without_sampler, offset):
    def split(votes, house):
        seats = [0] * len(votes)
        for _ in range(house):
            seats[max(range(len(votes)), key=lambda i: votes[i] / (seats[i] + offset))] += 1
        return seats

    for method in ("jefferson", "webster", "danish", "hill", "adams"):
        elections = product(product(range(1, 13), repeat=2), (1, 2, 3))
        agrees = all(
            tuple(split(votes, house)) in apportion(method, votes, house).outcomes for votes, house in elections
        )
        result = conform(split, method, prove=True, states=2, house="..3", examples=1, boundaries=0, jobs=1)
        assert result.verdict == ("proved" if agrees else "failed"), method
