"""The models of pytest: its rewritten asserts, `raises`, `approx`, `fail` and `skip`. All else of it is a trap.

pytest is not imported here, since most traced code has no use for it.
"""

from __future__ import annotations

import re
import sys
from fractions import Fraction
from functools import partial
from math import isfinite
from types import FunctionType, MethodType, ModuleType
from typing import Any, NoReturn, Self

from ..symbolic import FINITE_TOTAL, explorer, is_symbolic, kind_of, only_as_modelled, unobserved
from .traps import Trap

_PACKAGES = ("pytest", "_pytest", "pluggy")


class _Explaining:
    """The model of the modules with which a rewritten assert explains its failure. The first use of one ends that."""

    def _check_if_assertion_pass_impl(self) -> bool:
        """This is the only use that an assert which holds may make. It asks whether a plugin wants to be told."""
        return False

    def __getattr__(self, _name: str) -> NoReturn:
        raise AssertionError(Trap(None, "the message of a failed assert"))


ASSERT_HELPERS = dict.fromkeys(("@pytest_ar", "@py_builtins"), _Explaining())
"""The globals that pytest adds to a module as it rewrites the asserts, with their models."""


class _Raises:
    """The model of `with pytest.raises(...)`, and of the record that this gives."""

    def __init__(self, expected: Any, /, *others: Any, match: Any = None, **options: Any) -> None:
        kinds = expected if type(expected) is tuple else (expected,)
        with only_as_modelled("pytest.raises"), unobserved():
            # The tracer's own exceptions must pass, and they are neither of these.
            if others or options or not all(issubclass(kind, Exception | SystemExit) for kind in kinds):
                raise ValueError("only a `with` block for a subclass of Exception is, and `match`")
            sys.modules["pytest"].raises(expected, match=match)  # It checks the arguments.
        self._expected, self._pattern = expected, match

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: Any, error: Any, _traceback: object) -> bool:
        if kind is None:
            raise sys.modules["pytest"].fail.Exception
        if not issubclass(kind, self._expected):
            return False
        self.type, self.value = kind, error
        return self._pattern is None or self.match(self._pattern)

    def match(self, pattern: Any) -> bool:
        text = "\n".join([str(self.value), *getattr(self.value, "__notes__", ())])
        with unobserved():
            if not re.search(pattern, text):
                raise AssertionError(Trap(None, "the message of `pytest.raises`"))
        return True

    def __getattr__(self, name: str) -> NoReturn:
        explorer.stop(f"it uses `{name}` of `pytest.raises`, which is not modelled")


def _is_finite_number(value: Any, *kinds: type) -> bool:
    return kind_of(value) in kinds and (type(value) is not float or isfinite(value))


class _Approx(Trap):
    """The model of `pytest.approx` of an int or a float, or of a flat list, tuple or dict of them."""

    _expected: Any
    _relative: float | None
    _absolute: float

    def __init__(self, expected: Any, rel: Any = None, abs: Any = None, **others: Any) -> None:
        super().__init__(None, "`pytest.approx` for more than `==`")
        numbers = expected.values() if type(expected) is dict else expected
        with only_as_modelled("pytest.approx"):
            if others or not all(limit is None or (type(limit) in (int, float) and limit >= 0) for limit in (rel, abs)):
                raise ValueError("only plain numbers for `rel` and `abs` are")
            is_flat = type(expected) in (list, tuple, dict)
            if not all(_is_finite_number(number, int, float) for number in (numbers if is_flat else [expected])):
                raise ValueError("only finite ints and floats are, alone or in a list, a tuple or a dict")
        # An absolute tolerance that is given alone switches the relative one off.
        relative = 1e-6 if rel is None and abs is None else rel
        vars(self).update(_expected=expected, _relative=relative, _absolute=1e-12 if abs is None else abs)

    def _is_close(self, actual: Any, expected: Any) -> bool:
        if not _is_finite_number(actual, int, float, Fraction):
            explorer.stop("it compares `pytest.approx` with something other than finite numbers")
        if actual == expected:
            return True
        if is_symbolic(expected):  # pytest makes a float of it.
            explorer.limit_total(FINITE_TOTAL)
        gap = abs(expected - actual)
        return bool((self._relative and gap <= self._relative * abs(expected)) or gap <= self._absolute)

    def __eq__(self, actual: Any) -> bool:  # type: ignore[override]
        expected = self._expected
        if type(expected) is dict is type(actual):
            same_keys = actual.keys() == expected.keys()
            return same_keys and all(self._is_close(actual[key], number) for key, number in expected.items())
        if {type(expected), type(actual)} <= {list, tuple}:
            return len(actual) == len(expected) and all(map(self._is_close, actual, expected))
        if type(expected) in (list, tuple, dict):
            explorer.stop(f"it compares `pytest.approx` of a {type(expected).__name__} with something else")
        return self._is_close(actual, expected)


def _end_test(exception: type[BaseException], reason: Any = "", **options: Any) -> NoReturn:
    """The model of `fail`, `skip` and `xfail`. Only a real run shows the reason."""
    if is_symbolic(reason) or not options.keys() <= {"pytrace"}:
        explorer.stop("this way of ending a test is not modelled")
    raise exception


def model_of(value: Any) -> Any:
    """The model of a function, class or object of pytest's. It is None for its modules, and for any other value."""
    code = value.__func__ if type(value) is MethodType else value
    owner = code if type(code) is FunctionType or issubclass(type(code), type) else type(code)
    if str(owner.__module__).partition(".")[0] not in _PACKAGES or type(value) is ModuleType:
        return None
    pytest = sys.modules.get("pytest")
    if pytest and any(value is ending for ending in (pytest.fail, pytest.skip, pytest.xfail)):
        return partial(_end_test, value.Exception)
    if pytest and (value is pytest.raises or value is pytest.approx):
        return _Raises if value is pytest.raises else _Approx
    return Trap(value, f"pytest's `{owner.__name__}`")
