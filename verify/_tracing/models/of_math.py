"""`math`. Its floor, ceil, trunc and prod go through operators, and any other function refuses a stand-in."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from ..symbolic import is_symbolic, library_sum
from .strictness import only_as_modelled


def as_float(number: Any) -> Any:
    return number.as_kind(float) if is_symbolic(number) else float(number)


def _argument(number: Any) -> Any:
    """The float that a function of `math` makes of an argument. Unlike `float`, it refuses text."""
    return number.as_kind(float) if is_symbolic(number) else math.ldexp(number, 0)


def _modf(number: Any) -> tuple[Any, Any]:
    whole = as_float(math.trunc(number))
    return number - whole, whole


def _fmod(a: Any, b: Any) -> Any:
    rest = abs(a) % abs(b)
    return -rest if a < 0 else rest


def _isclose(a: Any, b: Any, *, rel_tol: float = 1e-9, abs_tol: float = 0.0) -> bool:
    rel_tol, abs_tol = float(rel_tol), float(abs_tol)
    return bool(a == b or abs(b - a) <= abs(rel_tol * b) or abs(b - a) <= abs(rel_tol * a) or abs(b - a) <= abs_tol)


def _fsum(items: Iterable[Any]) -> Any:
    listed = list(items)
    if not any(map(is_symbolic, listed)):
        return math.fsum(listed)
    return library_sum(list(map(_argument, listed)), 0.0, library="math")


def _either(real: Callable[..., Any], model: Callable[..., Any]) -> Callable[..., Any]:
    """The model where an argument is a stand-in, and else the real function. The model is given floats."""

    def call(*given: Any, **options: Any) -> Any:
        if not any(map(is_symbolic, given)):
            return real(*given, **options)
        with only_as_modelled(f"math.{real.__name__}"):
            real(*[1.0 if is_symbolic(one) else one for one in given], **options)  # It checks the other arguments.
            return model(*map(_argument, given), **options)

    return call


def _copysign(size: Any, sign: Any) -> Any:
    if sign == 0:
        raise ValueError("the sign of a zero is not followed")
    return abs(size) if sign > 0 else -abs(size)


_ON_STAND_INS: dict[Callable[..., Any], Callable[..., Any]] = {
    math.modf: _modf,
    math.fmod: _fmod,
    math.fabs: abs,
    math.sqrt: lambda number: number ** Fraction(1, 2),
    math.pow: pow,
    math.copysign: _copysign,
    math.isclose: _isclose,
    math.isfinite: lambda _: True,
    math.isinf: lambda _: False,
    math.isnan: lambda _: False,
}
MODELS: dict[Any, Any] = {math.fsum: _fsum, **{real: _either(real, model) for real, model in _ON_STAND_INS.items()}}
