"""The base class of stand-ins, which are the objects that the traced code gets in place of unknown numbers.

A stand-in supports only what is modelled. Anything else must stop the tracing, and not merely raise an exception, since
the traced code could catch that and then take a path that it never takes on real numbers.
"""

import dis
import sys
from numbers import Rational
from types import FrameType
from typing import Any, NoReturn, Self

from .explorer import explorer
from .printing import PLACEHOLDER, NumberText, is_only_printed

_OURS = "seatproof.verify._tracing"
_ASKS_FOR_TYPES = frozenset({"fractions", "numbers", "copy", "dataclasses"})
"""These libraries may see a stand-in's own class. They then leave the arithmetic to its operators."""
_PRINTABLE_TOTAL = 2e100
"""Python refuses to print an int of thousands of digits. Up to this total, even a product of votes is far shorter."""


def refuse(what: str) -> NoReturn:
    """Stop the tracing, and say what the code does with a stand-in."""
    explorer.stop(f"it {what} a number that depends on the {'house or the ' if explorer.any_house else ''}votes")


def _refusal(what: str) -> Any:
    """A method that stops the tracing, whatever its arguments are."""
    return lambda *_, **__: refuse(what)


refuse_operation = _refusal("computes, in a way that is no ratio of linear forms, with")


def _printed() -> str:
    """The text of a stand-in, which may go only to `print`."""
    if not is_only_printed():
        refuse("makes text of")
    explorer.limit_total(_PRINTABLE_TOTAL, even_if_exact=True)
    return PLACEHOLDER


def _is_asked_by_a_decimal(frame: FrameType) -> bool:
    """Before a Decimal leaves a comparison to the other number, its C code asks whether that is a Rational.

    The traced code's own `isinstance` is a model, so only a `match` can ask the same question.
    """
    if frame.f_globals.get("__name__") != "abc" or frame.f_locals.get("cls") is not Rational or not frame.f_back:
        return False
    return "MATCH" not in dis.opname[frame.f_back.f_code.co_code[frame.f_back.f_lasti]]


class StandIn:
    """An unknown number. Whatever would reveal the number itself stops the tracing.

    Code may try `vote.value` and catch the error, which a real number raises. So no attribute of a stand-in has a name
    that such code would try. Where a plain word is wanted, it ends in an underscore.
    """

    kind_: type
    """The class of the real number: int, float, Fraction or Decimal."""

    __reduce_ex__ = _refusal("pickles")
    __sizeof__ = _refusal("takes the size of")
    __and__ = __or__ = __xor__ = __lshift__ = __rshift__ = __invert__ = __rpow__ = _refusal("uses the bits of")
    __rand__ = __ror__ = __rxor__ = __rlshift__ = __rrshift__ = __and__

    def __init_subclass__(cls) -> None:
        # This cannot be inherited: Python takes `__hash__` away from each class that defines `__eq__`.
        cls.__hash__ = _refusal("takes the hash of")  # type: ignore[method-assign]

    def __repr__(self) -> str:
        if explorer.is_text_for_a_decimal(sys._getframe(1), self):
            explorer.limit_total(_PRINTABLE_TOTAL, even_if_exact=True)
            text = NumberText(PLACEHOLDER)
            text.number_ = self
            return text
        return _printed()

    def __format__(self, spec: str) -> str:
        if spec.endswith("c"):
            refuse("makes text of")
        text = _printed()
        format(self.kind_(1), spec)  # The real class checks the format.
        if self.kind_ is int and spec.endswith(tuple("eEfFgG%")):
            self.as_kind(float)  # Python converts it, which fails beyond some total.
        return text

    def __float__(self) -> float:
        explorer.restart_with_wrapped_arrays()
        refuse("gives a C function")

    def __copy__(self, _memo: object = None) -> Self:
        return self

    __deepcopy__ = __copy__

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """The real `isinstance` reads this. Only code that is known to cope with the answer may ask."""
        frame = sys._getframe(1)
        if _is_asked_by_a_decimal(frame):
            return type(self)
        while frame.f_globals.get("__name__") == "abc" and frame.f_back:
            frame = frame.f_back
        module = frame.f_globals.get("__name__", "")
        if module not in _ASKS_FOR_TYPES and not module.startswith((_OURS, "numpy")):
            refuse("reads the type of")
        return type(self)

    @property
    def __dict__(self) -> NoReturn:  # type: ignore[override]
        raise AttributeError("__dict__")  # As for a real number.

    def __getattr__(self, name: str) -> Any:
        if hasattr(self.kind_, name):
            refuse(f"reads `{name}` of")
        if name.startswith("__array"):
            # NumPy is making an array of objects, where the real code would get one of ints or floats.
            explorer.restart_with_wrapped_arrays()
            what = "it gives NumPy a list of votes in a way that is not modelled. Convert it with numpy.array first"
            explorer.stop(what)
        raise AttributeError(name)

    def __array_ufunc__(self, *args: Any, **options: Any) -> Any:
        return explorer.ufunc(*args, **options) if explorer.ufunc else refuse("gives NumPy")


class Opaque(StandIn):
    """A stand-in that refuses every operator, except those that a subclass defines. Python derives `!=` from `==`."""

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __truediv__ = __rtruediv__ = refuse_operation
    __floordiv__ = __rfloordiv__ = __mod__ = __rmod__ = __divmod__ = __rdivmod__ = __pow__ = refuse_operation
    __lt__ = __le__ = __gt__ = __ge__ = __eq__ = __bool__ = __abs__ = __pos__ = __neg__ = refuse_operation
    __int__ = __index__ = __floor__ = __ceil__ = __trunc__ = __round__ = as_kind = keep_below = refuse_operation


def is_symbolic(number: object) -> bool:
    """Whether this is a stand-in. Unlike `isinstance`, this runs none of the object's own code."""
    return issubclass(type(number), StandIn)


def kind_of(number: Any) -> type:
    """The class of a number, or of the number that a stand-in stands for."""
    kind: type = number.kind_ if is_symbolic(number) else type(number)
    return kind
