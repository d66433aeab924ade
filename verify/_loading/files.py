"""Running a user's Python file, which registers methods and properties or holds a function to test."""

from __future__ import annotations

import os
import sys
from contextlib import redirect_stdout
from hashlib import sha256
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

from seatproof.methods._base import METHODS, Method
from seatproof.methods._basics import InputError, quoted
from seatproof.specs._base import PROPERTIES, Property

from .guard import USER_MODULE, where
from .neighbours import importing_from

_SOURCES: dict[tuple[str, str], str] = {}
"""The file that registered each name, by kind and name."""
_MODULES: dict[Path, ModuleType] = {}


def _registered() -> dict[tuple[str, str], object]:
    return {(one.kind, name): family for one in (METHODS, PROPERTIES) for name, family in one.families.items()}


def load(path: str | os.PathLike[str]) -> ModuleType:
    """Run a Python file, or import `package.module`, with all the rights of this process, and give back the module."""
    import cloudpickle

    file = Path(path)
    if isinstance(path, str) and _names_a_module(path):
        before = _registered()
        return _noted(imported(path), file, before)
    try:
        source = file.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {quoted(file, 200)}: {error.strerror}.") from None
    # A name of its own, so that a file called methods.py or json.py shadows nothing.
    module = ModuleType(f"{USER_MODULE}{sha256(os.fsencode(file.resolve())).hexdigest()[:16]}")
    module.__file__ = str(file.resolve())
    sys.modules[module.__name__] = module
    folder, before = file.resolve().parent, _registered()
    try:
        # Standard output is for results, which may be JSON.
        with importing_from(folder), redirect_stdout(sys.stderr):
            exec(compile(source, module.__file__, "exec", dont_inherit=True), module.__dict__)
    except (Exception, SystemExit) as error:
        del sys.modules[module.__name__]
        raise InputError(f"Loading {quoted(file, 200)} failed{where(error, module.__file__)}") from error
    # Workers may be on other machines, so the file travels to them as code.
    cloudpickle.register_pickle_by_value(module)
    return _noted(module, file, before)


def _noted(module: ModuleType, file: Path, before: dict[tuple[str, str], object]) -> ModuleType:
    """Remember a module under the name by which it was loaded, and with it all that it has registered."""
    _SOURCES.update({key: str(file) for key, family in _registered().items() if before.get(key) is not family})
    _MODULES[file] = module
    return module


def _names_a_module(text: str) -> bool:
    is_dotted = all(part.isidentifier() for part in text.split(".")) and not text.lower().endswith(".py")
    return is_dotted and not os.path.isfile(text) and can_import(text.partition(".")[0])


def can_import(name: str, folder: str | os.PathLike[str] = "") -> bool:
    """Whether a module with this undotted name is in the folder or is installed. None of its code runs."""
    return name in sys.modules or bool(PathFinder.find_spec(name, [os.path.abspath(folder)]) or find_spec(name))


def imported(name: str, folder: str = "") -> ModuleType:
    """The module that `import` gives with this folder, or the current one, first on the path, as under `python -m`."""
    try:
        with importing_from(Path(folder).resolve()), redirect_stdout(sys.stderr):
            return import_module(name)
    except (Exception, SystemExit) as error:
        if isinstance(error, ModuleNotFoundError) and f"{name}.".startswith(f"{error.name}."):
            raise InputError(
                f"There is no module {quoted(name, 200)}. Install it, or name its file as FILE.py:FUNCTION."
            ) from None
        raise InputError(f"Importing {quoted(name, 200)} failed{where(error)}") from error


def files_run() -> tuple[str, ...]:
    return tuple(map(str, _MODULES))


def loaded_function(file: str, name: str) -> Path | None:
    """The latest loaded file or module that has this function; with a `file`, one of the same name in any folder."""
    having = (
        path for path, module in reversed(_MODULES.items()) if callable(getattr(module, name.partition(".")[0], None))
    )
    return next((path for path in having if not file or path.name == Path(file).name), None)


def load_flags(*used: Method | Property) -> list[str]:
    """The `--load` options that a command needs in order to find these by name."""
    keys = (("method" if isinstance(one, Method) else "property", one.name.lower()) for one in used)
    return [
        word for file in dict.fromkeys(_SOURCES[key] for key in keys if key in _SOURCES) for word in ("--load", file)
    ]
