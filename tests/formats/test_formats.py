"""What a released version stored must keep opening. The samples beside this file are never rewritten."""

import shutil
from pathlib import Path

import pytest
from processes import recorded

from seatproof.verify import check, recheck, run

HERE = Path(__file__).parent


def test_claims_version_1():
    result = run(HERE / "version-1" / "every-key.toml", jobs=1)
    assert (result.passed, len(result.claims)) == (True, 5)


@pytest.mark.parametrize(
    ("name", "verdict"),
    [("divisor", "proved"), ("quota-based", "proved"), ("quotatone", "proved"), ("rules", "refuted")],
)
def test_evidence_version_1(name, verdict):
    result = recheck(HERE / "version-1" / f"evidence-{name}", jobs=1)
    assert (result.status, result.verdict, result.problems) == ("passed", verdict, ())


@pytest.mark.parametrize("name", ["induction", "whole-votes"])
def test_evidence_version_2(name):
    result = recheck(HERE / "version-2" / f"evidence-{name}", jobs=1)
    assert (result.status, result.verdict, result.problems) == ("passed", "proved", ())


def test_resume_version_1(tmp_path):
    resume = shutil.copy(HERE / "version-1" / "resume.db", tmp_path)
    result = check("quota", states=3, house="..6", exhaustive=True, resume=resume, jobs=1)
    # Its queries have changed since, so only the lemma is reused. The records are all still there.
    assert (result.verdict, result.reused > 0) == ("proved", True)
    assert recorded(Path(resume)) == recorded(HERE / "version-1" / "resume.db") + result.queries - result.reused
