"""The models of `math`.

Its floor, ceil, trunc and prod need none, as they go through operators. Any other function that has no model here asks
a stand-in for a real number, which stops the tracing.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any

from ..symbolic import Squared, is_symbolic, library_sum, only_as_modelled, refuse


def as_float(number: Any) -> Any:
    return number.as_kind(float) if is_symbolic(number) else float(number)


def _argument(number: Any) -> Any:
    """The float that a function of `math` makes of an argument. Unlike `float`, it refuses text."""
    return number.as_kind(float) if is_symbolic(number) else math.ldexp(number, 0)


def square_root(number: Any) -> Any:
    """Only the root of a square is a ratio of linear forms."""
    if not is_symbolic(number):
        return math.sqrt(number)
    return number.square_root() if type(number) is Squared else refuse("takes a power of")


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
    numbers = list(items)
    if not any(map(is_symbolic, numbers)):
        return math.fsum(numbers)
    return library_sum(list(map(_argument, numbers)), 0.0, library="math")


def _on_stand_ins(real: Callable[..., Any], model: Callable[..., Any]) -> Callable[..., Any]:
    """The model where an argument is a stand-in, and else the real function. The model is given floats."""

    def call(*args: Any, **options: Any) -> Any:
        if not any(map(is_symbolic, args)):
            return real(*args, **options)
        with only_as_modelled(f"math.{real.__name__}"):
            real(*[1.0 if is_symbolic(arg) else arg for arg in args], **options)  # It checks the other arguments.
            return model(*map(_argument, args), **options)

    return call


def _without_floats(real: Callable[..., Any]) -> Callable[..., Any]:
    """The function of two rows of numbers, unless it would compute in floats that depend on the votes."""

    def call(first: Iterable[Any], second: Iterable[Any], /) -> Any:
        result = real(first, second)
        if is_symbolic(result) and result.kind_ is float:
            refuse(f"gives `{real.__name__}` floats and")
        return result

    return call


def _copysign(size: Any, sign: Any) -> Any:
    if sign == 0:
        raise ValueError("the sign of a zero is not followed")
    return abs(size) if sign > 0 else -abs(size)


_ON_STAND_INS: dict[Callable[..., Any], Callable[..., Any]] = {
    math.modf: _modf,
    math.fmod: _fmod,
    math.fabs: abs,
    math.sqrt: square_root,
    math.pow: pow,
    math.copysign: _copysign,
    math.isclose: _isclose,
    math.isfinite: lambda _: True,
    math.isinf: lambda _: False,
    math.isnan: lambda _: False,
}
MODELS: dict[Any, Any] = {
    math.fsum: _fsum,
    **{real: _on_stand_ins(real, model) for real, model in _ON_STAND_INS.items()},
}
if sumprod := getattr(math, "sumprod", None):  # On stand-ins it would use operators, and on floats it is more exact.
    MODELS[sumprod] = _without_floats(sumprod)
