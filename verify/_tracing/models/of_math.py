"""`math`. Its floor, ceil, trunc and prod go through operators, and any other function refuses a stand-in."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from ..symbolic import is_symbolic, summed


def as_float(number: Any) -> Any:
    return number.as_kind(float) if is_symbolic(number) else float(number)


def _modf(number: Any) -> tuple[Any, Any]:
    whole = as_float(math.trunc(as_float(number)))
    return as_float(number) - whole, whole


def _fmod(a: Any, b: Any) -> Any:
    rest = abs(as_float(a)) % abs(as_float(b))
    return -rest if a < 0 else rest


def _isclose(a: Any, b: Any, *, rel_tol: float = 1e-9, abs_tol: float = 0.0) -> bool:
    a, b = as_float(a), as_float(b)
    return bool(a == b or abs(b - a) <= abs(rel_tol * b) or abs(b - a) <= abs(rel_tol * a) or abs(b - a) <= abs_tol)


def _fsum(items: Iterable[Any]) -> Any:
    listed = list(items)
    return summed(list(map(as_float, listed)), 0.0) if any(map(is_symbolic, listed)) else math.fsum(listed)


def _either(real: Callable[..., Any], model: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *given, **options: (model if any(map(is_symbolic, given)) else real)(*given, **options)


_ON_STAND_INS: dict[Callable[..., Any], Callable[..., Any]] = {
    math.modf: _modf,
    math.fmod: _fmod,
    math.fabs: lambda number: abs(as_float(number)),
    math.sqrt: lambda number: number ** Fraction(1, 2),
    math.pow: lambda number, power: as_float(number) ** as_float(power),
    math.copysign: lambda size, sign: (
        abs(as_float(size)) * (1.0 if sign > 0 else -1.0 if sign < 0 else math.copysign(1, sign))
    ),
    math.isclose: _isclose,
    math.isfinite: lambda _: True,
    math.isinf: lambda _: False,
    math.isnan: lambda _: False,
}
MODELS: dict[Any, Any] = {math.fsum: _fsum, **{real: _either(real, model) for real, model in _ON_STAND_INS.items()}}
