"""Whatever stops a run or an output, no verdict and no input is lost."""

import os
import signal
import subprocess
import sys
import threading
from pathlib import Path
from xml.etree import ElementTree

import pytest
from processes import SEATPROOF, running, wait_for

from seatproof.methods import InputError
from seatproof.verify import Interrupted, check, run
from seatproof.verify._search.interrupts import interruptible
from seatproof.verify._search.resume import ResumeFile
from seatproof.verify._search.solver import ask

CLAIM = 'version = 1\n[[claim]]\nname = "Blå"\nmethod = "hamilton"\nproperty = "quota"\nexpect = "proved"\n'


def pigeons(count):
    """A linear query that takes Z3 far longer than any test."""
    names = [f"x{i}" for i in range(count)]
    declared = "".join(f"(declare-const {x} Int)(assert (< 0 {x} {count}))" for x in names)
    apart = "".join(f"(assert (or (< {x} {y}) (> {x} {y})))" for x in names for y in names if x < y)
    return f"(set-logic QF_LIA){declared}{apart}"


@pytest.fixture
def ctrl_c():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: os.kill(os.getpid(), signal.SIGINT)
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("limited", [False, True])
def test_ctrl_c_ends_a_linear_query(ctrl_c, limited):
    with pytest.raises(KeyboardInterrupt), interruptible():
        threading.Timer(0.3, ctrl_c).start()
        ask(pigeons(30), limited=limited)
    assert ask(pigeons(3)).status == "unsat"


def test_ctrl_c_in_a_destructor_is_not_lost(ctrl_c):
    class Unlucky:
        def __del__(self):
            ctrl_c()
            threading.Event().wait(5)

    first = iter([Unlucky])
    with pytest.raises(Interrupted):
        check("quota", states=3, house="..30", exhaustive=True, jobs=1, progress=lambda _: next(first, int)())


@pytest.mark.parametrize(
    ("prop", "lambdas"),
    [("proportional-consistency", None), ("proportional-consistency", "1/999999937"), ("coherence", None)],
)
def test_no_loop_outlasts_the_deadline(prop, lambdas):
    assert check("quota", prop, states=4, house=10**9, lambda_=lambdas, timeout=0.3, jobs=1).verdict == "unknown"


def test_a_worker_that_holds_the_interpreter_lock_dies_with_its_parent(tmp_path):
    program = (
        "import os, re, time\nfrom seatproof.verify._search import Pool\npool = Pool(1)\n"
        "pid = pool.executor.submit(os.getpid).result()\npool.executor.submit(re.match, '(a+)+b', 'a' * 99)\n"
        "time.sleep(0.3)\nprint(pid, flush=True)\ntime.sleep(99)"
    )
    with running(sys.executable, "-c", program, stderr=subprocess.DEVNULL) as parent:
        status = Path(f"/proc/{int(parent.stdout.readline())}/cmdline")
        assert status.read_bytes()
    wait_for(lambda: not (status.exists() and status.read_bytes()))


def test_no_output_replaces_an_input_or_another_output(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("mine.py", "rules.txt"):
        Path(name).write_text("# mine\n")
    Path("c.toml").write_text('load = ["mine.py", "rules.txt"]\n' + CLAIM, encoding="utf-8")
    assert cli("check hamilton quota --evidence ev").code == 0
    Path("sizes.csv").write_text("A,1\n")
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    for line in [
        "run c.toml --junit mine.py",
        "run c.toml --junit rules.txt",
        "check mine.py:split --html mine.py",
        "check hamilton --evidence ev --html ev/manifest.json",
        "check hamilton --evidence ev --html ev/obligations/000001.smt2",
        "check hamilton --evidence ev --resume ev/r.db",
        "check hamilton --resume r.db --html r.db-journal",
        "check hamilton --resume -",
        "apportion hill c.toml --by 1 --houses sizes.csv --csv sizes.csv",
    ]:
        assert cli(line).code == 2, line
    assert {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()} == before
    assert ElementTree.fromstring(cli("run c.toml --junit -").out).tag == "testsuites"
    assert not Path("-").exists()


@pytest.mark.parametrize("flag", ["--evidence", "--resume"])
def test_the_verdict_is_printed_when_its_files_cannot_be_written(cli, tmp_path, monkeypatch, flag):
    def full(*_):
        raise OSError(28, "No space left on device") if flag == "--evidence" else InputError("No space left on device")

    monkeypatch.setattr(*((Path, "write_bytes") if flag == "--evidence" else (ResumeFile, "record")), full)
    ran = cli(f"check hamilton house-monotonicity --jobs 1 {flag}", tmp_path / "kept")
    assert (ran.code, ran.out.startswith("refuted"), "No space" in ran.err) == (2, True, True)


@pytest.mark.parametrize("redirection", [">/dev/full", ">&-", ">/dev/full 2>&1"])
def test_a_full_or_closed_output_is_exit_code_2(tmp_path, redirection):
    words = [*SEATPROOF, "apportion", "hill", "--votes", "5,3", "--house", "2", "--csv", tmp_path / "seats.csv"]
    ran = subprocess.run(["sh", "-c", f'"$@" {redirection}', "sh", *words], capture_output=True, text=True)
    assert (ran.returncode, "Traceback" in ran.stderr, (tmp_path / "seats.csv").exists()) == (2, False, True)


def test_what_a_killed_run_leaves_behind(tmp_path):
    resume, evidence = tmp_path / "r.db", tmp_path / "ev"
    program = (
        "import os, sqlite3, sys\nc = sqlite3.connect(sys.argv[1])\nc.execute('PRAGMA cache_size = 1')\n"
        "c.executemany('INSERT INTO closed VALUES (?, 1, 1)', [(str(i) * 99,) for i in range(3000)])\nc.commit()\n"
        "c.execute('DELETE FROM closed WHERE digest = 1')\nos._exit(0)"
    )
    ResumeFile(resume).close()
    subprocess.run([sys.executable, "-c", program, resume], check=True)
    assert (tmp_path / "r.db-journal").exists()
    resume.unlink()
    (evidence / ".partial-abc" / "obligations").mkdir(parents=True)
    assert check("hamilton", "quota", resume=resume, evidence=evidence).verdict == "proved"
    assert sorted(path.name for path in evidence.iterdir()) == ["manifest.json", "obligations"]


def test_csv_is_utf8_on_any_console():
    words, env = (
        [*SEATPROOF, "apportion", "hill", "-", "--house", "3", "--csv"],
        {**os.environ, "PYTHONIOENCODING": "ascii"},
    )
    assert (
        "Blå," in subprocess.run(words, input="Blå,5\nRød,3\n".encode(), capture_output=True, env=env).stdout.decode()
    )


@pytest.mark.parametrize(("encoding", "end"), [("cp1252", "\r\n"), ("utf-8", "\r")])
def test_claims_as_other_editors_save_them(tmp_path, encoding, end):
    (tmp_path / "c.toml").write_bytes(CLAIM.replace("\n", end).encode(encoding))
    assert [(claim.name, claim.passed) for claim in run(tmp_path / "c.toml").claims] == [("Blå", True)]


def test_claims_in_another_alphabet_are_not_taken_for_western(tmp_path):
    (tmp_path / "c.toml").write_bytes(CLAIM.replace("Blå", "Квота").encode("cp1251"))
    with pytest.raises(InputError, match="Save it as UTF-8"):
        run(tmp_path / "c.toml")


@pytest.mark.slow
def test_the_plugin_leaves_other_files_alone(tmp_path):
    (tmp_path / "jwt_claims.toml").write_text('version = 2\n[[claim]]\nname = "sub"\n')
    (tmp_path / "test_it.py").write_text("def test_it(): pass\n")

    def code(*words):
        return subprocess.run(
            [sys.executable, "-m", "pytest", "--co", *words], cwd=tmp_path, capture_output=True
        ).returncode

    assert (code(), code("jwt_claims.toml")) == (0, 2)
    (tmp_path / "claims.toml").write_text(CLAIM + "oops", encoding="utf-8")
    assert code() == 2
