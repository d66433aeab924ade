import json
import platform
import shutil
from hashlib import sha256

import pytest

from seatproof.methods import FaultError, InputError
from seatproof.verify._check import check
from seatproof.verify._evidence.rechecking import recheck
from seatproof.verify._loading.files import load
from seatproof.verify._search import deciding
from seatproof.verify._search.solver import Answer


@pytest.mark.parametrize(
    ("line", "verdict", "code"),
    [
        ("dean --states all", "proved", 0),
        ("nis --states 2..5", "refuted", 0),
        ("quota --states 2..3 --house ..6", "proved", 0),
        ("suq balance --states 3 --house ..6 --ties exclude", "proved", 0),
        ("hamilton new-states --states 2", "proved", 0),
        ("webster --states 3 --house ..4 --threshold 10%", "proved", 0),
        ("stationary:0..1 --states 3 --house ..6 --min-seats 1", "proved", 0),
        ("hamilton weak-proportionality --states 4 --house ..3", "vacuous", 0),
        ("quota --states all --house 2", "unknown", 3),
    ],
)
@pytest.mark.slow
def test_evidence_is_confirmed(cli, tmp_path, line, verdict, code):
    assert cli(f"check {line} --jobs 1 --json --evidence", tmp_path).json["verdict"] == verdict
    ran = cli("recheck --json --jobs 1", tmp_path)
    assert (ran.code, ran.json["verdict"]) == (code, verdict), ran.out
    assert ("under --" in ran.json["claim"]) == ("--threshold" in line or "--min-seats" in line)
    assert ran.json["obligations"] == len(list(tmp_path.glob("obligations/*.smt2"))) > 0


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folders = {name: tmp_path_factory.mktemp(name) for name in ("cases", "proof", "refuted", "untied")}
    check("hamilton", states=3, house="..4", exhaustive=True, jobs=1, evidence=folders["cases"])
    check("nis", states="2..4", house="all", jobs=1, evidence=folders["proof"])
    check("nis", states=5, house="..8", jobs=1, evidence=folders["refuted"])
    check("suq", "balance", states=3, house="..6", ties="exclude", exhaustive=True, jobs=1, evidence=folders["untied"])
    return folders


def delete_file(folder, manifest):
    (folder / manifest["obligations"][0]["file"]).unlink()


def alter_file(folder, manifest):
    (folder / manifest["obligations"][0]["file"]).write_text("(set-logic QF_LRA)(assert false)(check-sat)")


def alter_file_and_hash(folder, manifest):
    alter_file(folder, manifest)
    entry = manifest["obligations"][0]
    entry["sha256"] = sha256((folder / entry["file"]).read_bytes()).hexdigest()


@pytest.mark.parametrize(
    ("kind", "change", "problem"),
    [
        ("cases", delete_file, "is missing"),
        ("cases", alter_file, "altered"),
        ("cases", alter_file_and_hash, "not the query"),
        ("cases", lambda _, m: m["obligations"].pop(2), "do not cover"),
        ("cases", lambda _, m: m["scope"].update(house="1..5"), "do not cover"),
        ("cases", lambda _, m: m["scope"].update(house="all"), "nothing covers"),
        ("cases", lambda _, m: m["query"].update(method="nis"), "not the query"),
        ("cases", lambda _, m: m["witness"].update(house=1), "premise"),
        ("cases", lambda _, m: m["obligations"][0].update(file="../elsewhere.smt2"), "is missing"),
        ("proof", lambda _, m: m["scope"].update(states="2..5"), "nothing covers"),
        ("proof", lambda _, m: m["obligations"].pop(1), "nothing covers"),
        ("refuted", lambda _, m: m["witness"].update(votes=[[1, 1, 1, 1, 1]]), "does not replay"),
        ("refuted", lambda _, m: m["counterexample"]["instances"][1].update(seats=[2, 2, 0, 0, 0]), "does not replay"),
        ("refuted", lambda _, m: m["obligations"].pop(0), "do not cover"),
        ("refuted", lambda _, m: m.update(verdict="proved"), "do not cover"),
        ("untied", lambda _, m: m["scope"].update(ties="include"), "leaves out ties"),
    ],
)
def test_spoilt_evidence_fails(written, tmp_path, kind, change, problem):
    folder = shutil.copytree(written[kind], tmp_path / "copy")
    manifest = json.loads((folder / "manifest.json").read_text())
    change(folder, manifest)
    (folder / "manifest.json").write_text(json.dumps(manifest))
    result = recheck(folder, jobs=1)
    assert (result.status, result.exit_code) == ("failed", 1)
    assert problem in " ".join(result.problems)


def test_homogeneity_is_not_closed_by_a_query_that_leaves_out_ties(tmp_path):
    check("hamilton", "homogeneity", states=2, house=2, ties="exclude", exhaustive=True, jobs=1, evidence=tmp_path)
    manifest = json.loads((tmp_path / "manifest.json").read_text())
    manifest["obligations"][0]["refinement"]["moves"] = [[1, -1]]
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    assert "leaves out ties" in recheck(tmp_path, jobs=1).problems[0]


def test_the_second_solver_catches_a_first_that_lies(monkeypatch, tmp_path):
    monkeypatch.setattr(deciding, "ask", lambda *_, **__: Answer("unsat"))
    assert check("nis", states=5, jobs=1, evidence=tmp_path).verdict == "proved"
    with pytest.raises(FaultError, match="solvers disagree"):
        recheck(tmp_path, jobs=1)


@pytest.mark.parametrize(
    "text",
    ["", "[]", '{"format": "seatproof-evidence", "version": 3}', '{"format": "seatproof-evidence", "version": 1}'],
)
def test_a_damaged_or_foreign_manifest(tmp_path, text):
    (tmp_path / "manifest.json").write_text(text)
    with pytest.raises(InputError):
        recheck(tmp_path)


def test_evidence_replaces_evidence_and_nothing_else(tmp_path):
    check("hamilton", states=3, house="..4", exhaustive=True, jobs=1, evidence=tmp_path)
    check("lar", evidence=tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["manifest.json", "obligations"]
    assert len(list(tmp_path.glob("obligations/*"))) == len(
        json.loads((tmp_path / "manifest.json").read_text())["obligations"]
    )
    (tmp_path / "obligations" / "notes.txt").write_text("mine")
    with pytest.raises(InputError, match="holds other files"):
        check("lar", evidence=tmp_path)
    assert (tmp_path / "obligations" / "notes.txt").read_text() == "mine"


def edited(source, tmp_path, change):
    folder = shutil.copytree(source, tmp_path / "copy")
    manifest = json.loads((folder / "manifest.json").read_text())
    change(folder, manifest)
    (folder / "manifest.json").write_text(json.dumps(manifest))
    return folder


def rewrite(folder, manifest, old, new):
    """As another release might have written the queries."""
    for entry in manifest["obligations"]:
        file = folder / entry["file"]
        file.write_text(file.read_text().replace(old, new))
        entry["sha256"] = sha256(file.read_bytes()).hexdigest()


def test_a_reworded_message_still_replays(written, tmp_path):
    folder = edited(written["refuted"], tmp_path, lambda _, m: m["counterexample"].update(explanation="Other words."))
    assert recheck(folder, jobs=1).status == "passed"


def test_crlf_is_no_alteration(written, tmp_path):
    folder = shutil.copytree(written["proof"], tmp_path / "copy")
    for file in [folder / "manifest.json", *folder.glob("obligations/*")]:
        file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))
    result = recheck(folder, jobs=1)
    assert (result.status, result.notes) == ("passed", ())
    assert "the constraints match the exact method" in str(result)


@pytest.mark.parametrize("kind", ["cases", "refuted"])
def test_queries_of_another_release_are_confirmed_afresh(written, tmp_path, kind):
    result = recheck(edited(written[kind], tmp_path, lambda *given: rewrite(*given, "x1", "y1")), jobs=1)
    assert result.status == "passed"
    assert "differ from those that are built today" in str(result)
    assert "established afresh" in result.notes[-1]


@pytest.mark.parametrize("version", [1, 2])
def test_a_false_claim_fails_whatever_the_stored_queries_say(monkeypatch, tmp_path, version):
    with monkeypatch.context() as lying:
        lying.setattr(deciding, "ask", lambda *_, **__: Answer("unsat"))
        check("nis", states=5, house="..6", jobs=1, evidence=tmp_path / "forged")

    def forge(folder, manifest):
        rewrite(folder, manifest, "(check-sat)", "(assert false)(check-sat)")
        manifest["version"] = version

    result = recheck(edited(tmp_path / "forged", tmp_path, forge), jobs=1)
    assert (result.status, "give `refuted`" in result.problems[0]) == ("failed", True)


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ("(assert", ";(assert", "is not unsat"),
        ("(check-sat)", '(set-option :regular-output-channel "written")(check-sat)', "not the query"),
    ],
)
def test_a_stored_query_must_stand_on_its_own(written, tmp_path, old, new, problem):
    result = recheck(edited(written["cases"], tmp_path, lambda *given: rewrite(*given, old, new)), jobs=1)
    assert (result.status, problem in result.problems[0]) == ("failed", True)


@pytest.fixture
def own(root, tmp_path):
    load(shutil.copy(root / "examples" / "python_rules.py", tmp_path / "rules.py"))
    check("rest-to-smallest", "lower-quota", states=2, house="..3", jobs=1, evidence=tmp_path / "evidence")
    return tmp_path / "evidence"


def test_evidence_holds_a_users_declarations(own, tmp_path):
    assert "samples" in str(result := recheck(own, jobs=1))
    assert (result.status, result.notes) == ("passed", ())

    def drop(_, manifest):
        manifest["obligations"] = [one for one in manifest["obligations"] if "declared anonymous" not in one["about"]]

    folder = edited(own, tmp_path, drop)
    assert recheck(folder, jobs=1).status == "failed"
    result = recheck(edited(folder, tmp_path / "older", lambda _, m: m.update(version=1)), jobs=1)
    assert (result.status, "established afresh" in result.notes[-1]) == ("passed", True)


def test_recheck_compares_the_two_forms_again(own, tmp_path):
    rules = tmp_path / "rules.py"
    rules.write_text(
        rules.read_text().replace("vote == min(votes)", "vote == (min if sum(votes) < 10**9 else max)(votes)")
    )
    load(rules)
    result = recheck(own, jobs=1)
    assert (result.status, "rest-to-smallest on votes" in result.problems[0]) == ("failed", True)


def test_the_manifest_records_the_version_of_python(tmp_path):
    check("webster", states=2, jobs=1, evidence=tmp_path)
    assert json.loads((tmp_path / "manifest.json").read_text())["python"] == platform.python_version()
