"""Running a user's Python file, which registers methods and properties or holds a function to test."""

from __future__ import annotations

import os
import sys
import traceback
from contextlib import redirect_stdout
from hashlib import sha256
from pathlib import Path
from types import ModuleType

from seatproof.methods._base import METHODS, Method
from seatproof.methods._basics import InputError, printable, quoted
from seatproof.specs._base import PROPERTIES, Property

_SOURCES: dict[tuple[str, str], str] = {}
"""The file that registered each name, by kind and name."""
_MODULES: dict[Path, ModuleType] = {}


def _registered() -> dict[tuple[str, str], object]:
    return {(one.kind, name): family for one in (METHODS, PROPERTIES) for name, family in one.families.items()}


def load(path: str | os.PathLike[str]) -> ModuleType:
    """Run a Python file, with all the rights of this process, and give back its module."""
    import cloudpickle

    file = Path(path)
    try:
        source = file.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {quoted(file, 200)}: {error.strerror}.") from None
    # A name of its own, so that a file called methods.py or json.py shadows nothing.
    module = ModuleType(f"_seatproof_user_{sha256(os.fsencode(file.resolve())).hexdigest()[:16]}")
    module.__file__ = str(file.resolve())
    sys.modules[module.__name__] = module
    folder, before, modules = file.resolve().parent, _registered(), set(sys.modules)
    if str(folder) not in sys.path:
        sys.path.append(str(folder))  # So that the file can import its neighbours, as a script could.
    try:
        with redirect_stdout(sys.stderr):  # Standard output is for results, which may be JSON.
            exec(compile(source, module.__file__, "exec", dont_inherit=True), module.__dict__)
    except (Exception, SystemExit) as error:
        del sys.modules[module.__name__]
        raise InputError(f"Loading {quoted(file, 200)} failed{where(error, module.__file__)}") from error
    # Workers may be on other machines, so the file and the neighbours it imported travel to them as code.
    fresh = [sys.modules[name] for name in set(sys.modules) - modules]
    for one in [
        module,
        *(one for one in fresh if Path(getattr(one, "__file__", None) or "/").parent == folder),
    ]:
        cloudpickle.register_pickle_by_value(one)
    _SOURCES.update({key: str(file) for key, family in _registered().items() if before.get(key) is not family})
    _MODULES[file] = module
    return module


def files_run() -> tuple[str, ...]:
    return tuple(map(str, _MODULES))


def loaded_function(file: str, name: str) -> Path | None:
    """The latest loaded file that has this function; with a `file`, one of the same name in any folder."""
    having = (
        path for path, module in reversed(_MODULES.items()) if callable(getattr(module, name.partition(".")[0], None))
    )
    return next((path for path in having if not file or path.name == Path(file).name), None)


def where(error: BaseException, file: str | None = None) -> str:
    """The end of a message about an exception in a user's code: its line, its kind and its text."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if file in (None, frame.filename)]
    line = error.lineno if isinstance(error, SyntaxError) else frames[-1].lineno if frames else None
    text = error.msg if isinstance(error, SyntaxError) else str(error)
    return f"{f' at line {line}' if line else ''}: {type(error).__name__}: {printable(text[:300])}"


def load_flags(*used: Method | Property) -> list[str]:
    """The `--load` options that a command needs in order to find these by name."""
    keys = (("method" if isinstance(one, Method) else "property", one.name.lower()) for one in used)
    return [
        word for file in dict.fromkeys(_SOURCES[key] for key in keys if key in _SOURCES) for word in ("--load", file)
    ]
