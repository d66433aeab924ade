"""Results to standard output and to files; progress to standard error, and only on a terminal."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from time import monotonic
from typing import Any

from seatproof.methods._errors import InputError, printable, quoted

from .._report import Result
from .._text import as_text

_QUIET_FOR = 0.5


def say(text: str) -> None:
    with suppress(BrokenPipeError):  # `| head` has seen enough; the exit code still tells the verdict.
        print(text.removesuffix("\n"), flush=True)


def check_outputs(*paths: str | None, inputs: tuple[str | None, ...] = ()) -> None:
    """Refuse a file that cannot be written before the work starts, and never write over an input."""
    for path in (Path(path) for path in paths if path not in (None, "-")):
        if path.is_dir() or not path.parent.is_dir():
            why = "it is a folder" if path.is_dir() else "its folder does not exist"
            raise InputError(f"Cannot write {quoted(path, 200)}: {why}.")
        if any(name and path.exists() and os.path.exists(name) and path.samefile(name) for name in inputs):
            raise InputError(f"{quoted(path, 200)} is the input. Name another file for the output.")


def write(path: str, text: str, encoding: str = "utf-8") -> None:
    try:
        Path(path).write_text(text, encoding=encoding)
    except OSError as error:
        raise InputError(f"Cannot write {quoted(path, 200)}: {error.strerror}.") from None


def show(result: Result, as_json: bool) -> int:
    """Print the result, and give its exit code."""
    colour = sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    say(json.dumps(result.to_json()) if as_json else as_text(result._blocks(), colour=colour))
    return result.exit_code


@contextmanager
def progress() -> Iterator[Callable[[str], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    start, shown = monotonic(), list[Any]()

    def update(text: str) -> None:
        if not shown and monotonic() - start > _QUIET_FOR:
            from rich.console import Console
            from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

            columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
            bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
            shown.extend([bar, bar.add_task("")])
            bar.start()
        if shown:
            shown[0].update(shown[1], description=printable(text))

    try:
        yield update
    finally:
        if shown:
            shown[0].stop()
