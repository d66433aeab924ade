"""The models of `print` and of the files that it writes to. Text goes nowhere, as no model can read it back."""

import io
import os
import sys
from types import BuiltinFunctionType
from typing import Any, Self

from ..symbolic import PLACEHOLDER, explorer, only_as_modelled, printed_text, unobserved
from .traps import Trap


class _KeptFile(Trap):
    """A text file that outlives the call, such as `sys.stderr`. It can be written to, and is a trap otherwise."""

    closed = False

    def __init__(self, real: Any) -> None:
        super().__init__(real, "a file for more than writing")

    @property
    def stands_for_class(self) -> type:
        return type(self.stands_for)

    def __bool__(self) -> bool:  # type: ignore[override]
        return True

    def write(self, text: str, /) -> int:
        self.flush()
        with only_as_modelled("write"):
            if real_encoding := self.stands_for.encoding:
                str.encode(text, real_encoding, self.stands_for.errors)
            return str.__len__(text)

    def flush(self) -> None:
        if self.closed:
            explorer.stop("it writes to a file that it has closed")


class _OwnFile(_KeptFile):
    """A file that the call has opened, and so may close."""

    def close(self) -> None:
        vars(self)["closed"] = True

    def __enter__(self) -> Self:  # type: ignore[override]
        self.flush()
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _open(file: Any, mode: str = "r", **options: Any) -> _OwnFile:
    """The real file is opened and closed again, which shows that it can be. Nothing in it is changed."""
    with only_as_modelled("open"), unobserved():
        if mode not in ("w", "a", "wt", "at") or not options.keys() <= {"encoding", "errors", "newline"}:
            raise ValueError("only writing text is")
        with open(os.fspath(file), "a", **options) as real:
            return _OwnFile(real)


class _StringIO(Trap):
    """The model of that class. Only a call without arguments is modelled."""

    def __call__(self, *args: Any, **options: Any) -> _OwnFile:  # type: ignore[override]
        return self.spring_() if args or options else _OwnFile(io.StringIO())


def _print(*values: Any, file: Any = None, **options: Any) -> None:
    """Each value is made into text as `print` would do it, since its `__str__` may raise or change something."""
    if file is None and model_of(sys.stdout) is None:  # It has been redirected, perhaps to an object of the user's.
        file = sys.stdout
    if file is None or issubclass(type(file), _KeptFile):
        print(*map(printed_text, values), file=io.StringIO() if file is None else file, **options)
    else:
        print(*map(_Verbatim, values), file=file, **options)


class _Verbatim:
    """A value that is printed to an object of the user's own, whose `write` may look at the text."""

    def __init__(self, value: Any) -> None:
        self._value = value

    def __str__(self) -> str:
        if PLACEHOLDER in (text := printed_text(self._value)):
            explorer.stop("it prints a number that depends on the votes to an object of its own")
        return text


def model_of(value: Any) -> Any:
    """The model of an open text file. It is None for any other value, and for a file with a `write` of its own."""
    if not issubclass(type(value), io.TextIOWrapper | io.StringIO):
        return None
    is_ordinary = type(value.write) is BuiltinFunctionType and not value.closed and value.writable()
    return _KeptFile(value) if is_ordinary else None


MODELS: dict[Any, Any] = {print: _print, open: _open, io.StringIO: _StringIO(io.StringIO, "`StringIO`")}
