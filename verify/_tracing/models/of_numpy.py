"""NumPy. An array that holds stand-ins is wrapped; any call without one goes to NumPy itself."""

from typing import Any

import numpy as np

from ..symbolic import explorer
from .numpy_arrays import call, is_numpys_own, ufunc
from .numpy_cells import holds_stand_ins
from .numpy_generators import generator_model
from .of_builtins import real_class

_IMPURE = {"empty", "empty_like", "ndarray", "recarray", "memmap", "datetime64"}
_IMPURE |= {"fromfile", "fromregex", "genfromtxt", "load", "loadtxt", "seterr", "seterrcall", "set_printoptions"}


class _Function:
    """One of NumPy's functions or classes."""

    stands_for: Any = None

    def __init__(self, real: Any) -> None:
        self.stands_for = real

    def __call__(self, *given: Any, **options: Any) -> Any:
        real = self.stands_for
        name = getattr(real, "__name__", type(real).__name__)
        if name in _IMPURE or not is_numpys_own(real):
            explorer.stop(f"NumPy's `{name}` is not known to depend on its arguments alone")
        if not holds_stand_ins([*given, *options.values()]):
            return real(*given, **options)
        if not given:
            explorer.stop(f"NumPy's `{name}` is modelled only with the array as its first argument")
        if not isinstance(real, np.ufunc):
            return call(name, real, *given, **options)
        if options.get("out") is not None and type(options["out"]) is not tuple:
            options["out"] = (options["out"],)
        return ufunc(real, "__call__", *given, **options)

    def __getattr__(self, name: str) -> Any:
        # NumPy takes any object with a `dtype` for that dtype.
        return np.dtype(self.stands_for) if name == "dtype" else getattr(self.stands_for, name)

    def __eq__(self, other: Any) -> Any:
        return self.stands_for == real_class(other)

    def __hash__(self) -> int:
        return hash(self.stands_for)


def model_of(value: Any) -> Any:
    """The stand-in for something of NumPy's; None where it can stay as it is."""
    explorer.ufunc = ufunc
    if (generator := generator_model(value)) is not None:
        return generator
    return _Function(value) if callable(value) else None
