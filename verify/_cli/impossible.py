"""The command about all methods: impossible."""

from __future__ import annotations

from typing import Any

import click

from .options import HTML, JOBS, JSON, LOAD, timeout, typed_command
from .output import check_reports, show, until_interrupted, write_reports


@click.command()
@click.argument("properties", metavar="PROPERTY...", nargs=-1, required=True)
@click.option("--states", metavar="N", required=True, help="The number of states of the grid.")
@click.option("--house", metavar="R", required=True, help="Its house sizes: 7 or ..10.")
@click.option("--max-votes", metavar="M", help="The most votes of a state.  [default: 16, or what fits in 1 GB]")
@timeout("the whole search")
@JOBS
@HTML
@LOAD
@JSON
def impossible(properties: tuple[str, ...], html: str | None, as_json: bool, **options: Any) -> int:
    """Prove that no method at all has these properties.

    Exit codes: 0 proved, 1 refuted by a built-in method, 2 bad input, 3 unknown, 4 fault.
    """
    from .._impossible import impossible

    check_reports(html)
    result = until_interrupted(impossible, *properties, **options)
    code = show(result, as_json)
    write_reports(result, typed_command(), html)
    return code


COMMANDS = (impossible,)
