import json
import sqlite3
import sys
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import ExitStack, closing
from subprocess import DEVNULL

import pytest
from processes import SEATPROOF, recorded, running, wait_for

from seatproof.methods import InputError, Pick, QuotaMethod
from seatproof.verify import check

SEARCH = ["check", "quota", "--states", "3..4", "--house", "..16", "--exhaustive", "--json"]


@pytest.fixture(scope="module")
def unbroken():
    return check("quota", states="3..4", house="..16", exhaustive=True, jobs=1).to_json()


def test_a_killed_search_resumes_to_the_same_result(tmp_path, unbroken):
    resume = tmp_path / "search.db"
    with running(*SEATPROOF, *SEARCH, "--resume", resume, "--jobs", "1") as process:
        wait_for(lambda: recorded(resume) >= 20)
        process.kill()
        assert process.stdout.read() == ""
    result = check("quota", states="3..4", house="..16", exhaustive=True, resume=resume, jobs=2)
    assert result.to_json() == unbroken
    assert 20 <= result.reused < result.queries


def test_wider_bounds_reuse_what_was_closed(tmp_path):
    resume = tmp_path / "search.db"
    first = check("quota", states=3, house="..8", resume=resume, exhaustive=True, jobs=1)
    wider = check("quota", states=3, house="..10", resume=resume, exhaustive=True, jobs=1)
    assert (first.reused, wider.reused, wider.verdict) == (0, first.queries, "proved")


def test_a_changed_method_under_the_same_name_reuses_nothing(tmp_path):
    question = {"states": 3, "house": "..4", "exhaustive": True, "resume": tmp_path / "search.db", "jobs": 1}
    assert check(QuotaMethod(name="mine"), "quota", **question).verdict == "proved"
    changed = check(QuotaMethod(name="mine", missing=Pick("largest", all_to_one=True)), "quota", **question)
    assert (changed.verdict, changed.reused) == ("refuted", 0)


def test_what_was_closed_without_ties_is_not_reused_with_them(tmp_path):
    question = {"states": 3, "house": "..8", "resume": tmp_path / "search.db", "jobs": 1}
    assert check("suq", "balance", ties="exclude", **question).verdict == "proved"
    assert check("suq", "balance", **question).verdict == "refuted"


def test_a_timeout_is_not_recorded(tmp_path):
    resume = tmp_path / "search.db"
    assert check("nis", states=5, resume=resume, timeout="0.000001").verdict == "unknown"
    assert recorded(resume) == 0
    assert check("nis", states=5, resume=resume).verdict == "refuted"


@pytest.mark.parametrize("kind", ["text", "other database", "newer", "truncated", "garbled"])
def test_a_damaged_or_foreign_file_is_left_untouched(tmp_path, kind):
    resume = tmp_path / "search.db"
    if kind == "text":
        resume.write_text("my notes")
    elif kind != "other database":
        check("quota", states=3, house="..6", resume=resume, jobs=1)
    if kind in ("other database", "newer"):
        with closing(sqlite3.connect(resume)) as connection:
            connection.execute("PRAGMA user_version = 2")
    elif kind != "text":
        content = resume.read_bytes()
        resume.write_bytes(content[:4500] if kind == "truncated" else content[:4096] + b"\xff" * (len(content) - 4096))
    before = resume.read_bytes()
    with pytest.raises(InputError, match=r"search\.db"):
        check("quota", states=3, house="..8", resume=resume, jobs=1)
    assert (resume.read_bytes(), list(tmp_path.iterdir())) == (before, [resume])


class Unreliable(Executor):
    def __init__(self, fails):
        self.calls, self.fails = 0, fails

    def submit(self, function, *arguments):
        future, self.calls = Future(), self.calls + 1
        if self.fails(self.calls):
            future.set_exception(BrokenExecutor())
        else:
            future.set_result(function(*arguments))
        return future


def test_a_lost_task_is_run_again_and_never_counted_as_closed():
    question = {"states": 5, "house": "..6", "exhaustive": True}
    assert check("nis", **question, executor=Unreliable(lambda call: call % 3 == 0)) == check("nis", **question, jobs=1)
    assert check("hamilton", **question, executor=Unreliable(lambda call: True)).verdict == "unknown"


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two workers on loopback, started in a folder without the user's files."""
    file, dask = tmp_path / "scheduler.json", [sys.executable, "-m", "dask"]
    options = {"stderr": DEVNULL, "cwd": tmp_path}
    shared = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--scheduler-file", file]
    with ExitStack() as stack:
        scheduler = stack.enter_context(running(*dask, "scheduler", "--port", "0", *shared, **options))
        workers = [
            stack.enter_context(running(*dask, "worker", "--nthreads", "1", "--no-nanny", *shared, **options))
            for _ in "12"
        ]
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        from distributed import Client

        with Client(address := json.loads(file.read_text())["address"], set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, scheduler, workers


@pytest.mark.slow
def test_a_dask_cluster_that_loses_a_worker(cluster, tmp_path, unbroken, root):
    address, scheduler, workers = cluster
    resume = tmp_path / "search.db"
    with running(*SEATPROOF, *SEARCH, "--resume", resume, "--scheduler", address) as process:
        wait_for(lambda: recorded(resume) >= 10)
        process.kill()
    with running(*SEATPROOF, *SEARCH, "--resume", resume, "--scheduler", address) as process:
        closed = recorded(resume)
        wait_for(lambda: recorded(resume) > closed)
        workers[0].kill()
        assert process.poll() is None
        assert json.loads(process.communicate(timeout=200)[0]) == unbroken

    own = ["check", "rest-to-smallest", "within-two-seats", "--json", "--load", root / "examples" / "python_rules.py"]
    with running(*SEATPROOF, *own, "--scheduler", address) as process:
        assert json.loads(process.communicate(timeout=200)[0])["counterexample"]["instances"][0]["house"] == 3

    endless = ["check", "quota", "--states", "3", "--house", "..400", "--exhaustive", "--json", "--resume", resume]
    with running(*SEATPROOF, *endless, "--scheduler", address) as process:
        closed = recorded(resume)
        wait_for(lambda: recorded(resume) > closed)
        scheduler.kill()
        shown = json.loads(process.communicate(timeout=200)[0])
        assert (process.returncode, shown["verdict"], shown["closed"][0]["states"]) == (3, "unknown", "3")
