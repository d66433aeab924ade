"""The commands about claims: run and paper."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from seatproof.methods._basics import InputError

from .options import HTML, JOBS, JSON, LOAD, timeout, typed_command
from .output import check_outputs, check_reports, say, show, with_progress, write, write_reports

if TYPE_CHECKING:
    from .._claims import ClaimsResult

JUNIT = click.option("--junit", metavar="FILE", help="Also write JUnit XML; with -, print only that.")


def _check_junit(junit: str | None, as_json: bool) -> None:
    if junit == "-" and as_json:
        raise InputError("--junit - and --json both print to standard output. Give --junit a FILE, or leave one out.")


def _report(result: ClaimsResult, junit: str | None, as_json: bool) -> int:
    from .._loading import files_run

    if junit == "-":
        say(result.to_junit(), data=True)
        return result.exit_code
    code = show(result, as_json)
    if junit:
        check_outputs(junit, inputs=files_run())
        write(junit, result.to_junit())
    return code


@click.command()
@click.argument("file", metavar="CLAIMS.toml")
@timeout("each claim that has none of its own")
@JOBS
@JUNIT
@LOAD
@JSON
def run(file: str, junit: str | None, as_json: bool, **options: Any) -> int:
    """Check the claims in a file.

    Exit codes: 0 all as expected, 1 one came out the other way, 2 bad input, 3 one is unknown or vacuous, 4 fault.
    """
    from .._claims import run

    _check_junit(junit, as_json)
    check_outputs(junit, inputs=(file,))
    return _report(with_progress(run, file, **options), junit, as_json)


@click.command()
@JOBS
@JUNIT
@HTML
@JSON
def paper(jobs: int | None, junit: str | None, html: str | None, as_json: bool) -> int:
    """Check the paper on proportional consistency.

    Every proposition and lemma of Jones, McCune and Wilson, arXiv:2311.06969. Exit codes as for `run`.
    """
    from .._claims import paper

    _check_junit(junit, as_json)
    check_reports(html, None, junit)
    result = with_progress(paper, jobs=jobs)
    code = _report(result, junit, as_json)
    write_reports(result, typed_command(), html)
    return code


COMMANDS = (run, paper)
