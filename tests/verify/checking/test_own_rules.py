import shutil
import subprocess

import pytest
from processes import SEATPROOF

from seatproof.methods._base.method import Method, PairwiseMethod, get_method
from seatproof.methods._basics import registry as _registry
from seatproof.methods._basics.errors import FaultError
from seatproof.methods._terms.logic import Or
from seatproof.specs import Property
from seatproof.verify import apportion, check, crosscheck, load

NIS_VARIANT = "parts:rounding=nearest,missing=largest,excess=smallest+rounded-up"


@pytest.fixture
def example(root):
    return root / "examples" / "python_rules.py"


def test_a_rule_from_parts_on_the_command_line(cli):
    assert cli(f"apportion {NIS_VARIANT} --votes 15,11,7,6,5 --house 11 --json").json["seats"] == [4, 3, 2, 1, 1]
    assert cli(f"check {NIS_VARIANT} --states 5 --jobs 1").code == 1


def test_a_formula_gets_a_proof_for_any_number_of_states():
    result = check("divisor:k + 2/5", states="all", house="all")
    assert (result.verdict, result.method) == ("proved", "divisor:k+2/5")


def test_a_file_named_methods_py_with_a_neighbour_and_jobs(example, tmp_path):
    shutil.copy(example, tmp_path / "specs.py")
    (tmp_path / "methods.py").write_text("import specs\n")
    words = [*SEATPROOF, "check", "rest-to-smallest", "within-two-seats", "--load", "methods.py", "--jobs", "2"]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "")
    assert "--house 3 --load methods.py" in done.stdout


def test_a_method_in_python_gets_proofs_for_every_house(example):
    load(example)
    result = check("rest-to-smallest", states="2..3", jobs=1)
    assert (result.verdict, result.scope.house) == ("proved", "all")


@pytest.mark.parametrize(
    ("old", "new", "question", "message"),
    [
        ("votes[i] <= votes[j]", "votes[i] < votes[j]", ["rest-to-smallest"], "do not admit"),
        ("return Or(And(", "return Or(And(False) & And(", ["rest-to-smallest"], "do not admit"),
        ("if vote == min(votes)", "if i == votes.index(min(votes))", ["rest-to-smallest"], "anonymous"),
        ("(gap >= 2) | (gap <= -2)", "gap > 100", ["lqe", "within-two-seats"], "found by the checker"),
    ],
)
def test_a_faulty_encoding_is_never_proved(cli, example, tmp_path, old, new, question, message):
    assert old in example.read_text()
    (tmp_path / "faulty.py").write_text(example.read_text().replace(old, new))
    ran = cli("check --jobs 1 --load", tmp_path / "faulty.py", *question)
    assert (ran.code, ran.out) == (4, "")
    assert message in ran.err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x = (", "line 1: SyntaxError"),
        ("\nraise KeyError('k')", "line 2: KeyError"),
        ("import sys; sys.exit(0)", "SystemExit"),
    ],
)
def test_a_file_that_does_not_load(cli, tmp_path, text, message):
    (tmp_path / "bad.py").write_text(text)
    ran = cli("list --load", tmp_path / "bad.py")
    assert (ran.code, ran.err.count("\n")) == (2, 1)
    assert message in ran.err


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_an_exception_in_users_code_names_its_line(cli, example, tmp_path, jobs):
    (tmp_path / "bad.py").write_text(example.read_text().replace("election.quotas]", "election.quota]"))
    ran = cli("check rest-to-smallest --exhaustive --jobs", jobs, "--load", tmp_path / "bad.py")
    assert ran.code == 2
    assert "at line" in ran.err
    assert "AttributeError" in ran.err


class Quorum(Method):
    """Hamilton's method, but an election with under 10 votes in all gives every seat to the first state."""

    name = "quorum"

    def outcomes(self, votes, house):
        return [[house] + [0] * (len(votes) - 1)] if sum(votes) < 10 else get_method("hamilton").outcomes(votes, house)

    def admits(self, election, seats):
        short = election.total < 10
        return (short & (seats[0] == election.house)) | (~short & get_method("hamilton").admits(election, seats))


def test_a_method_that_reads_the_size_of_the_votes_fails_homogeneity():
    assert check(Quorum(), "homogeneity", states=2, house="..3", jobs=1).verdict == "refuted"
    lying = type("Lying", (Quorum,), {"homogeneous": True, "any_house": "linear"})()
    with pytest.raises(FaultError):
        crosscheck(lying)
    with pytest.raises(FaultError):
        check(lying, "homogeneity", states=2, jobs=1)


class MillionsWinASeat(Property):
    name, any_house = "millions-win-a-seat", True

    def violations(self, trial):
        for i, (votes, seats) in enumerate(zip(trial.votes, trial.seats, strict=True)):
            if votes >= 5_000_000 and not seats:
                yield trial.violation("{0} has no seat.", [i])

    def violated(self, scene):
        return Or(
            (votes >= 5_000_000) & (seats == 0) for votes, seats in zip(scene.election.votes, scene.seats, strict=True)
        )


@pytest.mark.parametrize("method", ["hamilton", "webster"])
def test_a_property_may_read_the_size_of_the_votes(method):
    assert check(method, MillionsWinASeat(), states=2, jobs=1).verdict == "refuted"


def test_a_property_that_wrongly_declares_homogeneous_is_caught():
    with pytest.raises(FaultError, match="declares homogeneous"):
        check("hamilton", type("Lying", (MillionsWinASeat,), {"homogeneous": True})(), states=2, jobs=1)


def test_a_counterexample_is_not_called_minimal_on_faulty_constraints():
    class Slip(Quorum):
        def admits(self, election, seats):
            return super().admits(election, seats) & (election.size > 4)

    with pytest.raises(FaultError):
        check(Slip(), "quota", states=3, house="..8", jobs=1)


def test_a_pairwise_method_gets_any_number_of_states():
    class Remainders(PairwiseMethod):
        name, any_house = "remainders", "linear"
        homogeneous = anonymous = True

        def outcomes(self, votes, house):
            return apportion("hamilton", votes, house).outcomes

        def pair_ok(self, election, seats, i, j):
            return election.quotas[i] - seats[i] <= election.quotas[j] - seats[j] + 1

    assert check(Remainders(), states="all", house="all").verdict == "proved"


def test_an_entry_point(tmp_path, monkeypatch):
    (tmp_path / "plug-1.dist-info").mkdir()
    (tmp_path / "plug-1.dist-info" / "METADATA").write_text("Name: plug\nVersion: 1\n")
    (tmp_path / "plug-1.dist-info" / "entry_points.txt").write_text("[seatproof]\nplug = plugged_rules\n")
    source = "from seatproof.methods import *\nregister_method(divisor_method('k + 1/5', name='fifth'))"
    (tmp_path / "plugged_rules.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(_registry, "_loaded", set())
    assert apportion("fifth", [9, 1], 3).seats == (2, 1)
