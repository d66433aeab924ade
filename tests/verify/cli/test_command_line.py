import csv
import io
import os
import pty
import subprocess
import sys
from contextlib import suppress

import pytest
from processes import SEATPROOF, running

from seatproof import verify


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("check hamiltn", "Did you mean 'hamilton'"),
        ("check hamilton qouta", "Did you mean 'quota'"),
        ("check hamilton --states 5..2", "empty range"),
        ("check hamilton --house 0", "1 or more"),
        ("check hamilton --house ..0", "empty range"),
        ("check hamilton --house x", "A range is written"),
        ("check hamilton --lambda 1", "below 1"),
        ("check hamilton quota --lambda 1/2", "has no λ"),
        ("check hamilton --timeout 0", "positive"),
        ("check hamilton --jobs 0", "1 or more"),
        ("check hamilton --house 1e30", "at most"),
        ("check hamilton --ties maybe", "include"),
        ("check hamilton --load nowhere.py", "Cannot read"),
        ("check stationary:2", "out of range"),
        ("check", "METHOD"),
        ("chek hamilton", "chek"),
        ("apportion webster --votes 5,-3 --house 2", "negative"),
        ("apportion webster --votes 0,0 --house 2", "All votes are zero"),
        ("apportion webster --votes= --house 2", "no votes"),
        ("apportion webster --votes 5,,3 --house 2", "The vote of '2' must be a number"),
        ("apportion webster --votes 1e999999999,1 --house 2", "digits"),
        ("apportion webster --votes 5,3 --house 2.5", "whole number"),
        ("apportion webster --house 2", "--votes"),
        ("apportion webster nowhere.csv --house 2", "nowhere.csv"),
        ("apportion webster --votes 5,3 --house 2 --sheet 1", "applies to a FILE"),
        ("apportion stationary:0..1 --votes 5,3 --house 2", "range of methods"),
        ("apportion priority:3,1,2 --votes 5,3 --house 2", "lists 3 states"),
        ("apportion quota --votes 1e30,3 --house 1e18", "steps"),
        ("audit webster --votes 5,3 --house all", "with an end"),
        ("audit webster --votes 5,3 --house ..1e9", "at most"),
        ("audit webster --votes 5,3 --house 4 --property population-monotonicity", "two elections"),
        ("recheck nowhere", "manifest.json"),
        ("run nowhere.toml", "cannot be read"),
        ("table --method nope", "Unknown method"),
    ],
)
def test_bad_input_gets_one_message(cli, line, message):
    ran = cli(line)
    assert (ran.code, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert message in ran.err


def test_a_crash_is_not_mistaken_for_a_verdict(cli, monkeypatch):
    monkeypatch.setattr("seatproof.verify._check.Search", None)
    assert cli("check hamilton").code == 4


def test_everything_listed_can_be_used(cli):
    shown = cli("list --json").json
    for method in shown["methods"]:
        for name in (method["name"], *method["aliases"]):
            assert sum(cli("apportion --votes 5,3,2 --house 7 --json", name).json["seats"]) == 7
    assert "proportional-consistency" in cli("list").out


def test_every_public_name_is_there():
    assert all(getattr(verify, name).__name__ == name for name in verify.__all__)


def test_apportioning_imports_no_heavy_library():
    code = (
        "import sys; from seatproof.verify._cli import main; main('apportion hill --votes 5,3 --house 4'.split());"
        "sys.exit(any(m in sys.modules for m in ('z3', 'hypothesis', 'rich', 'loky', 'numpy', 'matplotlib')))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


def test_a_console_without_greek_letters():
    done = subprocess.run(
        [*SEATPROOF, "check", "lar"], capture_output=True, env={**os.environ, "PYTHONIOENCODING": "ascii"}
    )
    assert (done.returncode, done.stderr) == (0, b"")


def test_progress_goes_to_a_terminal_only():
    ours, theirs = pty.openpty()
    words = [*SEATPROOF, "check", "quota", "--states", "3", "--house", "..300", "--timeout", "2", "--jobs", "1"]
    words.append("--exhaustive")
    with running(*words, stderr=theirs, env={**os.environ, "TERM": "xterm"}) as process:
        os.close(theirs)
        shown = b""
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
        assert process.stdout.read().startswith("unknown")
    os.close(ours)
    assert b"3 states, house" in shown


def test_the_table_in_each_format(cli):
    line = "table --method hamilton --method webster --property quota --property house-monotonicity --format"
    cells = cli(f"{line} json --jobs 2").json["cells"]
    assert [cell["verdict"] for cell in cells] == ["proved", "refuted", "refuted", "proved"]
    assert cells[0]["scope"]["states"] == cells[0]["scope"]["house"] == "all"
    matrix = verify.table(["hamilton"], ["quota", "house-monotonicity"], jobs=1)
    assert [cell.result.to_json() | {"summary": str(cell)} for cell in matrix.cells] == cells[:2]
    votes = ",".join(map(str, cells[1]["counterexample"]["instances"][0]["votes"]))
    assert f"| hamilton | yes | no: n=3 H=3 ({votes}) |" in matrix.to_markdown()
    assert rf"hamilton & yes & no: n=3 H=3 ({votes}) \\" in matrix.to_latex()
    assert [row["witness house"] for row in csv.DictReader(io.StringIO(matrix.to_csv()))] == ["", "3"]
    assert "no: n=3 H=3" in str(matrix)


def test_a_cell_never_claims_more_than_was_checked():
    matrix = verify.table(["webster", "quota"], ["quota", "proportional-consistency"], states=3, house="..6", jobs=1)
    assert {str(cell) for cell in matrix.cells} == {"yes: n=3 H=1..6"}
    assert str(verify.table("quota", "proportional-consistency", jobs=1).cells[0]).startswith("no: n=4")
