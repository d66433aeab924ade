"""The modules beside a user's file, its *neighbours*, which come first when that file imports.

Python has one list of imported modules, and two folders may each have a config.py. So the neighbours of a folder are
put in place while its file loads, and again while a method or a property of that file is in use.
"""

import pkgutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from importlib.machinery import NamespaceLoader
from pathlib import Path
from types import FunctionType, ModuleType

from seatproof.methods._base import is_own

_LIBRARIES = {*sys.stdlib_module_names, "click", "cloudpickle", "cvc5", "hypothesis", "loky", "numpy", "rich", "z3"}
"""Names that seatproof itself may import after a file has been loaded."""
_DISPLACED: dict[Path, dict[str, ModuleType]] = {}
"""For each folder that was loaded from: its neighbours that have had to make way for other modules of their names."""


def _is_namespace(module: object) -> bool:
    """Whether this is a package without an __init__.py. It has no code of its own, and may span several folders."""
    return type(module) is ModuleType and isinstance(vars(module).get("__loader__"), NamespaceLoader)


def _names_in(folder: Path) -> set[str]:
    """As for a script, modules that are built into the interpreter are not replaced. Nor is the running program."""
    names = {found.name for found in pkgutil.iter_modules([str(folder)])}
    names |= {name for name, one in list(sys.modules.items()) if _is_namespace(one) and (folder / name).is_dir()}
    return names - {"__main__", "seatproof", *sys.builtin_module_names}


def _imported(names: set[str]) -> dict[str, ModuleType]:
    return {name: module for name, module in list(sys.modules.items()) if name.partition(".")[0] in names}


def _is_from(folder: Path, module: ModuleType) -> bool:
    file = Path(getattr(module, "__file__", None) or "/").resolve()
    top = folder / module.__name__.partition(".")[0]
    return file.parent == folder or file.is_relative_to(top)


@contextmanager
def _others_set_aside(folder: Path, names: set[str]) -> Iterator[None]:
    """In this block, no module from elsewhere is imported under one of these names. Afterwards they are all back."""
    others = (name for name, one in _imported(names).items() if not (_is_from(folder, one) or _is_namespace(one)))
    clashing = {name.partition(".")[0] for name in others}
    set_aside = {name: sys.modules.pop(name) for name in _imported(clashing)}
    try:
        yield
    finally:
        _DISPLACED.setdefault(folder, {}).update({name: sys.modules.pop(name) for name in _imported(clashing)})
        sys.modules.update(set_aside)


@contextmanager
def importing_from(folder: Path) -> Iterator[None]:
    """Let the modules in a folder come first, as they do for a script there, even before those imported already."""
    import cloudpickle

    earlier = _imported(names := _names_in(folder))
    with _others_set_aside(folder, names):
        sys.path.insert(0, str(folder))
        try:
            yield
            for name, module in _imported(names).items():
                if module is not earlier.get(name) and getattr(module, "__file__", None) == str(folder / f"{name}.py"):
                    cloudpickle.register_pickle_by_value(module)  # It travels to workers with the file.
        finally:
            # The folder stays first, for what the code imports as it runs, unless it would hide one of our own imports.
            if hiding := names & _LIBRARIES:
                sys.path.remove(str(folder))
                sys.path.append(str(folder))
                for name in _imported(hiding).keys() - earlier.keys():
                    del sys.modules[name]


def _folder_of(used: object) -> Path | None:
    """The loaded folder that has the code of a user's method or property, if there is one."""
    code = used
    for wrapped in ("plain", "own", "code"):  # These lead through seatproof's wrappers, from the outside in.
        if not is_own(code):
            code = getattr(code, wrapped, None) or code
    members = (member for kind in type(code).__mro__ for member in vars(kind).values())
    homes = (member.__globals__ for member in members if type(member) is FunctionType)
    files = (home.get("__file__") or "" for home in homes if not home.get("__name__", "").startswith("seatproof."))
    return next((folder for file in files for folder in Path(file).parents if folder in _DISPLACED), None)


@contextmanager
def neighbours_in_place(used: Iterable[object]) -> Iterator[None]:
    """Let these methods and properties import their own neighbours, here and in the processes that start meanwhile."""
    with ExitStack() as stack:
        for folder in filter(None, dict.fromkeys(map(_folder_of, used))) if _DISPLACED else ():
            names = _names_in(folder)
            stack.enter_context(_others_set_aside(folder, names - _LIBRARIES))
            for name, module in _DISPLACED[folder].items():
                if name.partition(".")[0] not in _LIBRARIES:
                    sys.modules.setdefault(name, module)
            if names.isdisjoint(_LIBRARIES):
                sys.path.insert(0, str(folder))
                stack.callback(sys.path.remove, str(folder))
        yield
