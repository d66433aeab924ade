"""--html and --figure on the command line."""

import errno
import io
import shlex
from pathlib import Path

import pytest

from seatproof.verify import _check, _claims
from seatproof.verify._claims import ClaimsResult
from seatproof.verify._loading import files as _loading

VOTES = "name,votes\nRed,3\nBlue,3\nGreen,1\nOther,9\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(_loading, "_SOURCES", {})
    Path("my votes.csv").write_text(VOTES)
    Path("mine.py").write_text(
        "from seatproof.methods import divisor_method, register_method\n"
        "register_method(divisor_method('k + 2/5', name='mine'))\n"
    )


@pytest.mark.parametrize(
    "line",
    [
        "check hamilton alabama --states 3 --house ..4 --exhaustive --timeout 60",
        "audit hamilton 'my votes.csv' --exclude Other --house 2..5 --property alabama --property quota",
        "audit mine --votes 5,3 --house 2..5 --load mine.py",
        "table --method hamilton --property quota --states 3 --house ..4",
    ],
)
def test_the_page_holds_a_command_that_gives_the_same_output(cli, parse, no_matplotlib, line):
    first = cli("", *shlex.split(line), "--html", "page.html")
    page = parse(Path("page.html").read_text("utf-8"))
    _, *words = shlex.split(page.within("pre")[-1])
    assert "--html" not in words and {word for word in line.split() if word.startswith("--")} <= set(words)
    assert first.code in (0, 1) and cli("", *words) == first
    assert ("extra `plot`" in page.text) != line.startswith("table")


def test_votes_from_a_pipe_go_into_the_command(cli, monkeypatch, no_matplotlib):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(VOTES.encode())))
    cli("audit hamilton - --house 3 --html page.html")
    assert "seatproof audit hamilton --votes 3,3,1,9 --house 3<" in Path("page.html").read_text("utf-8")


def test_paper(cli, monkeypatch, parse):
    monkeypatch.setattr(_claims, "paper", lambda **_: ClaimsResult("paper.claims.toml", (), {}))
    assert cli("paper --jobs 1 --junit j.xml --html page.html").code == 0
    assert parse(Path("page.html").read_text("utf-8")).within("pre") == ["seatproof paper"]


def test_both_files_beside_json(cli):
    ran = cli("audit hamilton --votes 3,3,1 --house 3 --json --html page.html --figure f.svg")
    assert ran.code == 1 and ran.json["violations"] and not ran.err
    assert "<svg" in Path("page.html").read_text("utf-8") and "Sampled" in Path("f.svg").read_text("utf-8")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--html nowhere/page.html", "folder does not exist"),
        ("--html .", "is a folder"),
        ("--html new/", "is a folder"),
        ("--html -", "name of a file"),
        (f"--html {'x' * 300}", "Cannot write"),
        ("--figure f.jpg", ".svg, .pdf or .png"),
        ("--html f.svg --figure ./f.svg", "two outputs"),
        ("--resume record --html record", "is the input"),
        ("--load mine.py --html mine.py", "is the input"),
    ],
)
def test_bad_outputs_are_refused_before_the_search(cli, monkeypatch, options, words):
    monkeypatch.setattr(_check, "check", lambda *_, **__: pytest.fail("the search started"))
    ran = cli(f"check hamilton {options}")
    assert (ran.code, ran.out) == (2, "") and words in ran.err


def test_the_votes_are_never_overwritten(cli, monkeypatch):
    Path("link.svg").symlink_to("my votes.csv")
    assert "is the input" in cli("audit hamilton --house 3 --figure link.svg", "my votes.csv").err
    with open("my votes.csv") as redirected:
        monkeypatch.setattr("sys.stdin", redirected)
        assert "is the input" in cli("audit hamilton - --house 3 --html", "my votes.csv").err
    assert Path("my votes.csv").read_text() == VOTES


def test_a_figure_without_the_extra(cli, no_matplotlib):
    ran = cli("check hamilton --figure f.svg")
    assert (ran.code, ran.out, ran.err.count("\n")) == (2, "", 1) and "extra `plot`" in ran.err


def test_nothing_to_draw_keeps_the_verdict(cli):
    ran = cli("check hamilton quota --states 4 --figure f.svg")
    assert ran.code == 0 and ran.out.startswith("proved") and "nothing to draw" in ran.err
    assert not Path("f.svg").exists()


def test_a_full_disk_does_not_cost_the_result(cli, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_text", full)
    ran = cli("check hamilton quota --states 4 --html page.html")
    assert ran.code == 2 and ran.out.startswith("proved") and "No space left" in ran.err
