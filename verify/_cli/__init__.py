"""The command line: a thin layer over the Python API. Commands import their work only when they run."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Sequence

import click

from seatproof.methods._base import Misbehaved
from seatproof.methods._basics import FaultError, InputError, printable

from . import checks, claims, conform, elections


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="seatproof")
def seatproof() -> None:
    """Proofs and smallest counterexamples for apportionment methods.

    \b
    Exit codes:
      0  proved, or nothing wrong
      1  refuted, or a violation or failed claim
      2  bad input
      3  unknown or vacuous
      4  a fault: two encodings or two solvers disagree
    """


for _module in (checks, elections, claims, conform):
    for _command in _module.COMMANDS:
        seatproof.add_command(_command)


def _fail(label: str, message: str, code: int) -> int:
    print(f"{label}: {printable(message)}", file=sys.stderr)
    return code


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # A console without λ or ≤ is no reason to crash.
    sys.set_int_max_str_digits(0)  # The count of a large tie; numbers that are read have their own limit.
    try:
        return int(seatproof.main(arguments, "seatproof", standalone_mode=False) or 0)
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return 2
    except click.ClickException as error:
        return _fail("error", f"{error.format_message()} See `seatproof --help`.", 2)
    except InputError as error:
        return _fail("error", str(error), 2)
    except Misbehaved as error:
        return _fail("failed", str(error), 1)
    except FaultError as error:
        return _fail("fault", str(error), 4)
    except (click.Abort, KeyboardInterrupt):
        return _fail("unknown", "interrupted.", 3)
    except Exception:
        # Python's own exit code for a crash is 1, which would read as `refuted`.
        import traceback

        traceback.print_exc()
        return _fail("fault", "this is a bug in seatproof. Please report it with the command.", 4)
    finally:
        try:
            sys.stdout.flush()
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
