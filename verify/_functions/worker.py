"""The process in which the function runs. Only plain data goes back, so none of its code runs in the parent."""

from __future__ import annotations

import faulthandler
import os
import pickle
from collections.abc import Callable, Iterable, Mapping, Set
from contextlib import suppress
from functools import reduce
from itertools import islice
from multiprocessing.connection import Connection
from numbers import Number
from typing import Any, Literal, NamedTuple

from seatproof.methods._basics import InputError, printable, quoted, suggestion

from .._loading import load, where

Kind = Literal["wrong", "malformed", "exception", "exit", "crash", "hang"]

_GRACE = 5
_TOO_MANY = 10**100


class Reply(NamedTuple):
    """Whole seats, or what happened instead."""

    seats: tuple[int, ...] | None
    kind: Kind = "wrong"
    """The kind of failure, should this be one."""
    text: str = ""
    error: str = ""
    """The class of an exception."""


class Refusal(NamedTuple):
    """Why the function could not be had."""

    text: str
    module: str | None = None


def serve(pipe: Connection, source: bytes | tuple[str, str]) -> None:
    if hasattr(os, "setsid"):
        os.setsid()  # Whatever the function starts can then be ended with it.
    with open(os.devnull, "r+b") as nowhere:
        for stream in (0, 1, 2):
            os.dup2(nowhere.fileno(), stream)
    try:
        function = pickle.loads(source) if isinstance(source, bytes) else _from_file(*source)
    except InputError as error:
        return pipe.send(Refusal(str(error)))
    except BaseException as error:
        module = error.name if isinstance(error, ModuleNotFoundError) else None
        return pipe.send(Refusal(f"The function cannot be loaded in a process of its own{where(error)}", module))
    pipe.send(None)
    with suppress(EOFError):
        while True:
            votes, house, seconds = pipe.recv()
            # Should the parent be killed during a hang, this ends the process. It needs no interpreter lock.
            faulthandler.dump_traceback_later(seconds + _GRACE, exit=True, file=2)
            reply = _call(function, votes, house)
            faulthandler.cancel_dump_traceback_later()
            pipe.send(reply)


def _from_file(file: str, name: str) -> Any:
    module = load(file)
    try:
        function = reduce(getattr, name.split("."), module)
    except AttributeError:
        known = [key for key, value in vars(module).items() if callable(value)]
        raise InputError(f"{quoted(file, 200)} has no function {quoted(name)}.{suggestion(name, known)}") from None
    if not callable(function):
        raise InputError(f"{quoted(name)} in {quoted(file, 200)} is not a function. Name one that takes votes, house.")
    return function


def _call(function: Callable[..., Any], votes: tuple[int, ...], house: int) -> Reply:
    try:
        return _read(function(list(votes), house), len(votes))
    except SystemExit as error:
        return Reply(None, "exit", f"called sys.exit({printable(repr(error.code)[:60])})")
    except BaseException as error:
        file = getattr(getattr(function, "__code__", None), "co_filename", None)
        return Reply(None, "exception", f"raised an exception{where(error, file)}", type(error).__name__)


def _read(result: Any, count: int) -> Reply:
    listed = isinstance(result, Iterable) and not isinstance(result, str | bytes | Mapping | Set)
    if listed and getattr(result, "ndim", None) != 0:
        result = list(islice(result, count + 100))  # A generator need not end.
        if all(map(_is_whole, result)):
            return Reply(tuple(map(int, result)))
    return Reply(None, "malformed", f"returned {quoted(repr(result), 200)}, which is not a list of whole numbers")


def _is_whole(value: Any) -> bool:
    number: Any = value
    try:
        return isinstance(value, Number) and bool(int(number) == number) and abs(int(number)) < _TOO_MANY
    except (TypeError, ValueError, ArithmeticError):  # Complex, NaN or infinite.
        return False
