import copy
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from effort import slow

from seatproof.verify import paper, run
from seatproof.verify._claims.file import read_claims

GOOD = """version = 1
[[claim]]
name = "quota <is> kept"
method = "hamilton"
property = "quota"
expect = "proved"
[[claim]]
method = "nis"
states = 5
expect = "refuted"
[[claim]]
method = "webster"
votes = { a = 0.1, b = 0.1, c = 0.1 }
house = 2
outcomes = [[1, 1, 0], [1, 0, 1], { a = 0, b = 1, c = 1 }]
expect = "proved"
[[claim]]
method = "stationary:1/2..1"
votes = [5, 2]
house = 2
seats = [1, 1]
expect = "refuted"
"""


@pytest.fixture
def claims(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "claims.toml").write_text(text, encoding=encoding)
        return tmp_path / "claims.toml"

    return write


def test_claims_that_hold(cli, claims, tmp_path):
    ran = cli("run --json --junit", tmp_path / "out.xml", claims(GOOD))
    assert (ran.code, [one["verdict"] for one in ran.json["claims"]]) == (0, ["proved", "refuted"] * 2)
    suite = ElementTree.parse(tmp_path / "out.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures"), suite[0].get("name")) == ("4", "0", "quota <is> kept")


@pytest.mark.parametrize("place", range(4))
def test_changing_one_expected_verdict_fails_the_run(cli, claims, tmp_path, place):
    parts = GOOD.split("expect = ")
    parts[place + 1] = parts[place + 1].replace(*['"proved"', '"refuted"'][:: 1 if place % 2 == 0 else -1], 1)
    assert cli("run --junit", tmp_path / "out.xml", claims("expect = ".join(parts))).code == 1
    cases = ElementTree.parse(tmp_path / "out.xml").iter("testcase")
    assert [case.find("failure") is not None for case in cases] == [i == place for i in range(4)]


@pytest.mark.parametrize("expect", ["proved", "refuted"])
@pytest.mark.parametrize(
    "scope", ['method = "lar"\nhouse = 1', 'method = "quotatone:hill"\nstates = 4\nhouse = "..500"\ntimeout = 0.2']
)
def test_vacuous_and_unknown_never_pass(claims, scope, expect):
    assert run(claims(f'version = 1\n[[claim]]\n{scope}\nexpect = "{expect}"'), jobs=1).exit_code == 3


def test_one_outcome_of_a_tie_is_not_the_outcome(claims):
    text = 'version = 1\n[[claim]]\nmethod = "webster"\nvotes = [1, 1]\nhouse = 1\nseats = [1, 0]'
    assert run(claims(text)).exit_code == 1


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("states = 5", "staets = 5", "claim 2 ('nis'): the key 'staets' is unknown. Did you mean 'states'?"),
        ("version = 1", "", "no format version"),
        ("version = 1", "version = 2", "its version is '2'"),
        ("version = 1", "version = 1\nloads = []", "Did you mean 'load'"),
        ("version = 1", 'version = 1\nload = ["gone.py"]', "Cannot read"),
        ("[[claim]]", "[[claims]]", "Did you mean 'claim'"),
        ('"refuted"', '"unknown"', "Choose from proved, refuted"),
        ('expect = "refuted"', "", "'expect' is missing"),
        ('"nis"', '"niss"', "Did you mean 'nis'"),
        ('"nis"', "5", "must be text"),
        ("states = 5", "states = [2, 5]", "A range is written"),
        ("seats = [1, 1]", "seats = [1]", "each of the 2 parties"),
        ("seats = [1, 1]", "seats = [1, 1]\nties = 'exclude'", "unknown in a claim about given votes"),
        ("votes = [5, 2]", "votes = [5, 1e999999999]", "digits"),
        ("house = 2", "house = = 2", "not valid TOML"),
    ],
)
def test_a_bad_file_is_refused_before_anything_runs(cli, claims, old, new, message):
    ran = cli("run", claims(GOOD.replace(old, new)))
    assert (ran.code, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert "claims.toml" in ran.err
    assert message in ran.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_as_windows_saves_them(claims, encoding):
    assert len(read_claims(claims(GOOD.replace("\n", "\r\n"), encoding)).claims) == 4


@pytest.mark.parametrize("whole", [False, slow(True)])
@pytest.mark.slow
def test_the_paper(root, monkeypatch, whole):
    """Short of the whole paper, this takes the first claim of each item, and those that correct the paper."""
    read = read_claims(root / "specs" / "paper.claims.toml")
    firsts = {claim.group: claim for claim in reversed(read.claims)}.values()
    some = tuple(claim for claim in read.claims if claim in firsts or "as printed" in claim.name)
    if not whole:
        monkeypatch.setattr("seatproof.verify._claims.claims.read_claims", lambda _: replace(read, claims=some))
    result = paper(jobs=1)
    assert result.passed
    items = {f"Proposition {k}" for k in range(1, 13)} | {f"Lemma {k}" for k in range(1, 6)}
    assert {claim.group for claim in result.claims} == set(result.groups) == items
    printed = [claim.verdict for claim in result.claims if "as printed" in claim.name]
    assert printed == ["refuted"] * 6
    claim = copy.copy(read.claims[0])
    claim.expected = "refuted"
    assert not claim.decide().passed


def test_the_plugin_collects_claims_as_tests(claims, tmp_path):
    claims(GOOD.replace("states = 5", "states = 4"))
    (tmp_path / "broken.claims.toml").write_text("version = 1\n[[claim]]\nmethd = 'lar'")
    words = [sys.executable, "-m", "pytest", "-q", "--continue-on-collection-errors"]
    out = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "1 failed, 3 passed, 1 error" in out
    assert "expected refuted, got proved" in out
    assert "'methd' is unknown" in out


def test_the_plugin_imports_nothing_where_there_are_no_claims(tmp_path):
    loaded = "sorted(m for m in sys.modules if m.startswith(('seatproof', 'z3')))"
    expected = ["seatproof", "seatproof.verify", "seatproof.verify._pytest_plugin"]
    (tmp_path / "test_light.py").write_text(f"import sys\ndef test():\n    assert {loaded} == {expected}")
    assert subprocess.run([sys.executable, "-m", "pytest", "-q"], cwd=tmp_path, capture_output=True).returncode == 0
