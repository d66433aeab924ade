"""Results to standard output and to files; progress to standard error, and only on a terminal."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING, Any

from seatproof.methods._basics import InputError, printable, quoted

from .options import loaded_files

if TYPE_CHECKING:
    from .._output import Result

_QUIET_FOR = 0.5


def say(text: str) -> None:
    with suppress(BrokenPipeError):  # `| head` has seen enough; the exit code still tells the verdict.
        print(text.removesuffix("\n"), flush=True)


def _same_file(path: str, other: str) -> bool:
    """Also for files that do not exist yet, and for `-` where standard input comes from a file."""
    with suppress(OSError, ValueError):
        return os.path.samestat(os.stat(path), os.fstat(sys.stdin.fileno()) if other == "-" else os.stat(other))
    return os.path.realpath(path) == os.path.realpath(other)


def _obstacle(name: str) -> str | None:
    path = Path(name)
    try:
        if path.is_dir() or name.endswith(("/", os.sep)):
            return "it is a folder"
        if not path.parent.is_dir():
            return "its folder does not exist"
        return None if os.access(path if path.exists() else path.parent, os.W_OK) else "permission is denied"
    except OSError as error:
        return error.strerror


def check_outputs(*paths: str | None, inputs: tuple[str | None, ...] = ()) -> None:
    """Refuse a file that cannot be written before the work starts, and never write over an input."""
    files = [path for path in paths if path is not None and path != "-"]
    for place, path in enumerate(files):
        if why := _obstacle(path):
            raise InputError(f"Cannot write {quoted(path, 200)}: {why}.")
        if any(name and _same_file(path, name) for name in (*inputs, *loaded_files())):
            raise InputError(f"{quoted(path, 200)} is the input. Name another file for the output.")
        if any(_same_file(path, other) for other in files[:place]):
            raise InputError(f"{quoted(path, 200)} is named for two outputs. Give each a file of its own.")


def write(path: str, content: str | bytes, encoding: str = "utf-8") -> None:
    try:
        if isinstance(content, bytes):
            Path(path).write_bytes(content)
        else:
            Path(path).write_text(content, encoding=encoding)
    except OSError as error:
        raise InputError(f"Cannot write {quoted(path, 200)}: {error.strerror}.") from None


def check_reports(
    html: str | None, figure: str | None = None, *others: str | None, inputs: tuple[str | None, ...] = ()
) -> None:
    """Refuse what `write_reports` would fail at, before the work starts."""
    if html == "-":
        raise InputError("--html takes the name of a file, as standard output holds the result.")
    if figure is not None:
        from .._output.pictures import figure_format

        figure_format(figure)
    check_outputs(html, figure, *others, inputs=inputs)


def write_reports(result: Result, command: str | None, html: str | None, figure: str | None = None) -> None:
    """Call this once the result is printed, so that a full disk does not cost the answer."""
    if html is None and figure is None:
        return
    from .._output import page
    from .._output.pictures import NOTHING, figure_format

    pictures = result._pictures()
    if html is not None:
        write(html, page(result._page(), pictures, command))
    if figure is not None and pictures.panels:
        write(figure, pictures.to_bytes(figure_format(figure)))
    elif figure is not None:
        print(f"note: {quoted(figure, 200)} was not written. {NOTHING}", file=sys.stderr)


def show(result: Result, as_json: bool) -> int:
    """Print the result, and give its exit code."""
    from .._output import as_text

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
