"""The bytes of a file or of standard input."""

from __future__ import annotations

import os
import sys

from seatproof.methods._basics import InputError, LimitError, quoted

from .limits import MAX_FILE_BYTES, MEGABYTE


def read_bytes(source: str | os.PathLike[str]) -> bytes:
    path = os.fspath(source)
    shown = "Standard input" if path == "-" else quoted(path, 200)
    # A pipe or a device reports no size, so the limit is on what is read.
    try:
        if path == "-":
            data = _standard_input()
        elif os.path.isdir(path):
            raise IsADirectoryError  # On Windows, `open` would report a lack of permission.
        else:
            with open(path, "rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
    except IsADirectoryError:
        raise InputError(f"{shown} is a directory. Name a file in it.") from None
    except FileNotFoundError:
        raise InputError(f"There is no file {shown}. Check its name and folder.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "it cannot be opened"
        raise InputError(f"{shown} cannot be read: {reason}.") from None
    if len(data) > MAX_FILE_BYTES:
        raise LimitError(
            f"{shown} is larger than {MAX_FILE_BYTES // MEGABYTE} MB. Copy the names and votes to a file of their own."
        )
    if not data:
        raise InputError(f"{shown} is empty. It needs one row per party, with a name and its votes.")
    return data


def _standard_input() -> bytes:
    if sys.stdin is None:
        return b""
    if hasattr(sys.stdin, "buffer"):
        return sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
    # Notebooks and test harnesses put a stream of text in its place.
    return sys.stdin.read(MAX_FILE_BYTES + 1).encode()
