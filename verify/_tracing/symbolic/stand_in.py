"""What every stand-in for a number shares: it gives nothing away, and fails loudly."""

from __future__ import annotations

import sys
from typing import Any, NoReturn

from .explorer import explorer

_OURS = "seatproof.verify._tracing"
_ASKS_FOR_TYPES = frozenset({"fractions", "numbers", "copy", "dataclasses"})


class StandIn:
    """Whatever would reveal the number itself ends the tracing."""

    kind: type

    def _refuse(self, what: str) -> NoReturn:
        explorer.stop(f"it {what} a number that depends on the votes")

    def __hash__(self) -> NoReturn:
        self._refuse("takes the hash of")

    def __repr__(self, *_: object) -> NoReturn:
        self._refuse("makes text of")

    __format__ = __repr__

    def __float__(self) -> NoReturn:
        self._refuse("gives a C function")

    def __reduce_ex__(self, _: object) -> NoReturn:
        self._refuse("pickles")

    def __sizeof__(self) -> NoReturn:
        self._refuse("takes the size of")

    def __copy__(self, _memo: object = None) -> StandIn:
        return self

    __deepcopy__ = __copy__

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        frame = sys._getframe(1)
        while frame.f_globals.get("__name__") == "abc" and frame.f_back:
            frame = frame.f_back
        name = frame.f_globals.get("__name__", "")
        if name not in _ASKS_FOR_TYPES and not name.startswith((_OURS, "numpy")):
            self._refuse("reads the type of")
        return type(self)

    def __getattr__(self, name: str) -> Any:
        if hasattr(self.kind, name):
            self._refuse(f"reads `{name}` of")
        if name.startswith("__array"):
            # NumPy is making an array of objects, where the real code would get one of ints or floats.
            explorer.stop(
                "it gives NumPy a list of votes in a way that is not modelled. Convert it with numpy.array first"
            )
        raise AttributeError(name)

    def __array_ufunc__(self, *arguments: Any, **options: Any) -> Any:
        return explorer.ufunc(*arguments, **options) if explorer.ufunc else self._refuse("gives NumPy")

    def _bits(self, *_: object) -> NoReturn:
        self._refuse("uses the bits of")

    __and__ = __or__ = __xor__ = __lshift__ = __rshift__ = __invert__ = __rpow__ = _bits
    __rand__ = __ror__ = __rxor__ = __rlshift__ = __rrshift__ = _bits


def refuse_operation(self: StandIn, *_: Any, **__: Any) -> Any:
    self._refuse("computes, in a way that is no ratio of linear forms, with")


class Opaque(StandIn):
    """It has every operator of a number, so that none can fail quietly."""

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __truediv__ = __rtruediv__ = refuse_operation
    __floordiv__ = __rfloordiv__ = __mod__ = __rmod__ = __divmod__ = __rdivmod__ = __pow__ = __neg__ = refuse_operation
    __lt__ = __le__ = __gt__ = __ge__ = __eq__ = __ne__ = __bool__ = __abs__ = __pos__ = refuse_operation
    __int__ = __index__ = __floor__ = __ceil__ = __trunc__ = __round__ = as_kind = keep_below = refuse_operation
    __hash__ = StandIn.__hash__


def is_symbolic(number: object) -> bool:
    return issubclass(type(number), StandIn)


def kind_of(number: Any) -> type:
    kind: type = number.kind if is_symbolic(number) else type(number)
    return kind
