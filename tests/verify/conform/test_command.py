"""The command line."""

import json
import subprocess
import sys

import pytest

from seatproof.verify._cli import main

OWN_METHOD = '''
from fractions import Fraction

from seatproof.methods import And, Method, Or, register_method


class Supermajority(Method):
    """All seats go to the first state, unless another has more than 5/7 of the votes."""

    name = "supermajority"

    def outcomes(self, votes, house):
        winner = next((i for i, vote in enumerate(votes) if 7 * vote > 5 * sum(votes)), 0)
        return [[house * (i == winner) for i in range(len(votes))]]

    def admits(self, election, seats):
        over = [share > Fraction(5, 7) for share in election.shares]
        wins = [~Or(over[1:]), *over[1:]]
        return Or(And(won, seat == election.house) for won, seat in zip(wins, seats))


register_method(Supermajority())
'''

IN_FLOATS = """
print("loading")


def split(votes, house):
    print("working")
    winner = next((i for i, vote in enumerate(votes) if vote / sum(votes) > 5 / 7), 0)
    return [house * (i == winner) for i in range(len(votes))]
"""


def test_a_users_method_gives_its_own_boundaries_to_a_file_named_methods(tmp_path):
    (tmp_path / "rules.py").write_text(OWN_METHOD)
    (tmp_path / "methods.py").write_text(IN_FLOATS)
    command = "conform methods.py:split supermajority --load rules.py --json --examples 5 --boundaries 12 --states 2"
    done = subprocess.run(
        [sys.executable, "-m", "seatproof.verify", *command.split()], cwd=tmp_path, capture_output=True, timeout=120
    )
    assert (done.returncode, done.stderr) == (1, b"")
    result = json.loads(done.stdout)
    first, second = result["failure"]["votes"]
    assert result["verdict"] == "failed" and result["sources"]["boundary"] > 0
    assert 7 * second > 5 * (first + second) and second / (first + second) == 5 / 7


def test_a_pass_exits_with_zero(named, capsys):
    options = ["--examples", "5", "--boundaries", "0", "--zero-votes", "--max-total", "1e6", "--json"]
    assert main(["conform", named("hamilton_last"), "hare-niemeyer", *options]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["verdict"], result["method"], result["failure"]) == ("passed", "hamilton", None)
    assert result["scope"]["zero_votes"] and result["scope"]["max_total"] == 10**6


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("code.py hamilton", "FILE.py:FUNCTION"),
        ("absent.py:split hamilton", "Cannot read"),
        ("code.py:splat hamilton", "Did you mean 'split'"),
        ("dies.py:split hamilton", "exit code 7"),
        ("code.py:split stationary:0..1", "range of methods"),
        ("code.py:split priority:2,1 --states 3", "lists 2 states"),
        ("code.py:split hamilton --states 5 --house 3 --house-at-least-states", "No election"),
        ("code.py:split hamilton --states 2 --house 1 --max-votes 1 --ties exclude --examples 3", "No election"),
        ("code.py:split hamilton --ties maybe", "'include' or 'exclude'"),
        ("code.py:split hamilton --call-timeout 0", "positive number"),
    ],
)
def test_bad_input_gets_one_message(tmp_path, monkeypatch, capsys, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "code.py").write_text("def split(votes, house): ...")
    (tmp_path / "dies.py").write_text("import os; os._exit(7)")
    assert main(["conform", *arguments.split()]) == 2
    out, err = capsys.readouterr()
    assert not out and message in err and err.count("\n") == 1


def test_the_command_line_starts_without_the_heavy_imports():
    code = "import sys, seatproof.verify._cli; sys.exit(bool({'z3', 'hypothesis', 'loky'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], timeout=60).returncode == 0
