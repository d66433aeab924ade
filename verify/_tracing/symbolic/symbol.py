"""`Symbol`, the stand-in for an int, a float or a Fraction that depends on the votes.

Arithmetic on symbols gives new symbols, by the rules of `value.py`. A comparison gives a real bool, and asks the
explorer to fork the path if it can go both ways.

Each symbol remembers the result of every operation on it, as every path repeats most of the arithmetic of the one
before. So the same computation always gives the same object, which stands for the very same float. A model must
therefore not carry out a library's operation by one that may round in another way.
"""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import cache
from math import floor, isfinite, isnan
from numbers import Number
from operator import add, eq, floordiv, ge, gt, le, lt, mod, mul, ne, sub, truediv
from typing import Any

from . import rounding
from . import value as values
from .cone import ABOVE, ANY, BELOW, MIRRORED, ZERO, Form
from .explorer import SignTest, explorer
from .stand_in import StandIn, is_symbolic, kind_of, refuse
from .value import Value

_RELATIONS = {BELOW: lt, BELOW | ZERO: le, ZERO: eq, ABOVE | ZERO: ge, ABOVE: gt, BELOW | ABOVE: ne}


def is_plain(number: Any) -> bool:
    """Whether this is an ordinary number of Python's own. A Fraction with NumPy's ints in it is not: it overflows."""
    if type(number) is Fraction:
        return type(number.numerator) is type(number.denominator) is int
    return type(number) in (int, float, bool)


def decline(operand: object) -> Any:
    """What an operator answers to an operand that is neither a symbol nor a plain number.

    That leaves the operation to the operand. NumPy's numbers then come back through `__array_ufunc__`. Any other class
    of numbers would not know what to do with a symbol, though it might with a real number, so it stops the tracing.
    """
    kind = type(operand)
    if not hasattr(kind, "__array_ufunc__") and kind.__module__ != "numpy" and isinstance(operand, Number):
        what = "Fraction of NumPy's ints" if kind is Fraction else kind.__name__
        explorer.stop(f"it computes with a {what} and the votes")
    return NotImplemented


def _with_decimal(operation: Callable[[Any, Any], Any], a: Any, b: Any) -> Any:
    """An operation between a symbol and an ordinary Decimal, which the stand-in for that Decimal carries out."""
    from .decimals import as_decimal  # That module builds on this one.

    return operation(*(as_decimal(number) if type(number) is Decimal else number for number in (a, b)))


def as_symbol(number: Any) -> Symbol:
    """A symbol as it is, or the one symbol that stands for a plain number."""
    if type(number) is Symbol:
        return number
    if (key := (type(number), number)) not in explorer.shared:
        is_float = type(number) is float
        if is_float and not isfinite(number):
            explorer.stop("it computes with infinity and the votes")
        explorer.floats |= is_float
        kind = int if type(number) is bool else type(number)
        explorer.shared[key] = Symbol(kind, values.double(number) if is_float else values.constant(number))
    symbol: Symbol = explorer.shared[key]
    return symbol


def number_of(kind: type, value: Value) -> Any:
    """The number of this class with this value. It is a plain one if the value is known exactly, and else a symbol."""
    exact = value.is_constant and value.root == 1 and not value.error
    if exact and (kind is not float or float(value.factor) == value.factor):
        return kind(value.factor)
    return Symbol(kind, value)


def whole_form(number: Any) -> Form:
    """The form that an int equals. It stops the tracing if that int has none."""
    symbol = as_symbol(number)
    value = symbol.value_
    if not (value.is_linear and value.factor.denominator == 1 and explorer.is_whole(value.top)):
        explorer.stop("it returns seats that grow with the votes, or faster than the house")
    form: Form = symbol.compute_once("form", lambda: tuple(value.factor.numerator * part for part in value.top))
    return form


def joint_kind(a: type, b: type) -> type:
    """The class of a sum or a product of numbers of these classes."""
    return next((kind for kind in (float, Fraction) if kind in (a, b)), int)


def _arithmetic(
    compute: Callable[[Symbol, Symbol], Any], builtin: Callable[[Any, Any], Any], reflected: bool = False
) -> Callable[[Symbol, Any], Any]:
    """The operator that computes each result once. If it is `reflected`, as `__radd__` is, the operands swap places."""

    def operator(self: Symbol, other: Any) -> Any:
        if type(other) is Symbol:
            key: object = (operator, other.serial_number)
        elif is_plain(other):
            key = (operator, type(other), other)
        elif type(other) is Decimal:
            return _with_decimal(builtin, other, self) if reflected else _with_decimal(builtin, self, other)
        else:
            return decline(other)
        if (result := self._memo.get(key)) is None:
            operand = as_symbol(other)
            self._memo[key] = result = compute(operand, self) if reflected else compute(self, operand)
            if type(result) is Symbol:
                result._origin = operator, self, operand
        return result

    return operator


def _apply(operation: Callable[[Value, Value], Value], a: Symbol, b: Symbol, kind: type | None = None) -> Any:
    """The result of an operation as Python computes it. For a float, the operands and the result are each rounded."""
    if (kind := kind or joint_kind(a.kind_, b.kind_)) is not float:
        return number_of(kind, operation(a.value_, b.value_))
    return number_of(float, values.rounded(operation(a.as_double(), b.as_double())))


def _sum(a: Symbol, b: Symbol) -> Any:
    return _apply(values.total, a, b)


def _difference(a: Symbol, b: Symbol) -> Any:
    result = _apply(lambda x, y: values.total(x, values.negated(y)), a, b)
    if type(result) is Symbol and result.kind_ is float:
        result._sign_from = as_symbol(a.as_kind(float)), as_symbol(b.as_kind(float))
    return result


def _product(a: Symbol, b: Symbol) -> Any:
    if values.is_square(a.value_, b.value_):
        from .squares import square  # That module builds on this one.

        return square(a, b)
    product = _apply(values.multiplied, a, b)
    if type(product) is float and not product and not (a.always_positive or b.always_positive):
        return as_symbol(product)  # It may be -0.0, and a symbol does not tell.
    return product


_multiply = _arithmetic(_product, mul)


def _multiplied(a: Symbol, b: Any) -> Any:
    """a × b. The product of two different forms is none, unless one has few values on this path and can be fixed.

    That is so for what a cap leaves of a given house. It depends on the path, so no symbol remembers it.
    """
    if type(b) is Symbol and explorer.affine and not explorer.any_house and a.value_.top != b.value_.top:
        are_forms = all(x.value_.is_linear and not x.value_.is_constant for x in (a, b))
        for small, other in ((a, b), (b, a)) if are_forms else ():
            if small.kind_ is int and rounding.is_bounded(small.value_):
                return other * small.__index__()
    return _multiply(a, b)


@cache
def _division(negative: bool, exactly: bool, reflected: bool) -> Callable[[Symbol, Any], Any]:
    """The operator for one sort of division. The sign of the divisor varies with the path, so it picks the operator."""

    def divide(x: Value, y: Value) -> Value:
        return values.multiplied(x, values.inverse(y, negative))

    def quotient(a: Symbol, b: Symbol) -> Any:
        if exactly:
            is_float = float in (a.kind_, b.kind_)
            return number_of(Fraction, divide(a.as_double(), b.as_double()) if is_float else divide(a.value_, b.value_))
        result = _apply(divide, a, b, float if a.kind_ is b.kind_ is int else None)
        if type(result) is Symbol and b.always_positive:
            result._sign_from = a._sign_from
        return result

    return _arithmetic(quotient, truediv, reflected)


def rounds_to_zero(number: Symbol) -> bool:
    """After a subtraction, rounding can make any float zero. The comparison bounds the totals for which it does not."""
    value = number.value_
    return bool(value.error and (value.relative >= 1 or not number.always_positive) and number == 0)


def _divided(a: Any, b: Any, *, exactly: bool = False) -> Any:
    """a / b, where at least one is a symbol. With `exactly`, the quotient itself is not rounded."""
    if type(a) is Decimal or type(b) is Decimal:
        return _with_decimal(truediv, a, b)
    negative = False
    if type(b) is Symbol and rounds_to_zero(b):
        explorer.stop("it divides by a float that is zero but for rounding")
    if type(b) is Symbol and not b.always_positive:
        top = b.compute_once("top", lambda: number_of(int, values.linear(b.value_.top)))
        if not b.value_.factor or top == 0:
            if b.value_.error:  # The code has found it to be no zero, so the real quotient is huge, and no error.
                explorer.stop("it divides by a number that only rounding keeps from being zero")
            b = 0
        negative = top < 0
    if is_plain(b) and not b:
        raise ZeroDivisionError("division by zero")
    if type(a) is Symbol:
        return _division(negative, exactly, False)(a, b)
    return _division(negative, exactly, True)(b, a)


def _floor_quotient(a: Any, b: Any) -> Any:
    """a // b. For floats too, Python takes the floor of the true quotient and not of the rounded one."""
    if type(a) is Decimal or type(b) is Decimal:
        return _with_decimal(floordiv, a, b)
    if (quotient := _divided(a, b, exactly=True)) is NotImplemented:
        return quotient
    whole = floor(quotient)
    if float not in (kind_of(a), kind_of(b)):
        return whole
    if type(whole) is Symbol and not (is_plain(b) and b % 1 == 0):
        # Python gets there by (a - a % b) / b. Unless b is whole that is rounded twice, and a large result may be off.
        explorer.limit_total(2**50 / whole.value_.size)
    return whole * 1.0


def _divmod(a: Any, b: Any) -> Any:
    if type(a) is Decimal or type(b) is Decimal:
        return _with_decimal(divmod, a, b)
    if (whole := _floor_quotient(a, b)) is NotImplemented:
        return whole
    # The product of two plain floats would be rounded unseen, so one of them is made a symbol.
    rest = a - (as_symbol(whole) if type(whole) is float and type(b) is not Symbol else whole) * b
    if type(rest) is Symbol and rest.kind_ is float:
        # The real remainder is exact. So the rounded difference bounds its error, but need not be the same float.
        return whole, rest._derived("%", lambda: Symbol(float, rest.value_))
    return whole, rest


def _remainder(a: Any, b: Any) -> Any:
    if type(a) is Decimal or type(b) is Decimal:
        return _with_decimal(mod, a, b)
    return pair if (pair := _divmod(a, b)) is NotImplemented else pair[1]


def _reflected(operator: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    return lambda self, other: operator(other, self)


def _comparing(true_for: int) -> Callable[[Symbol, Any], Any]:
    """The operator that is true where `self - other` has one of these signs."""
    mirrored_signs = MIRRORED[true_for]

    def operator(self: Symbol, other: Any) -> Any:
        if type(other) is Symbol:
            key: object = other.serial_number
        elif is_plain(other):
            key = (type(other), other)
        elif type(other) is Decimal:
            return _with_decimal(_RELATIONS[true_for], self, other)
        else:
            return decline(other)
        comparison, mirrored = self._memo.get(key) or self._memo.setdefault(key, self.comparison_with(other))
        wanted = mirrored_signs if mirrored else true_for
        possible = explorer.known.get(comparison, ANY if comparison.rounding_decides else comparison.signs)
        if possible & wanted and possible & ~wanted:
            return explorer.decide(comparison, wanted)
        return possible & wanted != 0

    return operator


class Symbol(StandIn):
    """A number of the class `kind_`, with a `Value` that says how it depends on the votes. It is valid on all paths."""

    def __init__(self, kind: type, value: Value) -> None:
        self.serial_number = explorer.new_serial()
        """A symbol has no hash, so this stands for it in keys."""
        self.kind_, self.value_, self.always_positive = kind, value, value.is_positive
        self._memo: dict[object, Any] = {}
        self._origin: tuple[Any, ...] = ()
        """The operation that made it, and then the operands."""
        self._sign_from: tuple[Symbol, ...] = ()
        """Two floats that compare as this one does with zero, since rounding never changes the sign of a difference."""

    @classmethod
    def for_vote(cls, state: int) -> Symbol:
        return cls(int, values.vote_of(state))

    @classmethod
    def for_house(cls) -> Symbol:
        return cls(int, values.linear(explorer.house))

    def compute_once(self, key: object, compute: Callable[[], Any]) -> Any:
        """What `compute` gave when this symbol was first asked with this key, on whichever path."""
        if key not in self._memo:
            self._memo[key] = compute()
        return self._memo[key]

    def _derived(self, operation: object, compute: Callable[[], Any]) -> Any:
        """The result of an operation whose only operand is this symbol."""
        if type(result := self.compute_once(operation, compute)) is Symbol:
            result._origin = operation, self
        return result

    def as_double(self) -> Value:
        """Its value once Python has converted it to a float."""
        return self.value_ if self.kind_ is float else values.rounded(self.value_)

    def as_kind(self, kind: type) -> Any:
        """The number converted to float or Fraction, or to its own class."""
        if kind is self.kind_:
            return self
        return self._derived(kind, lambda: number_of(kind, self.as_double() if kind is float else self.value_))

    def keep_below(self, most: int) -> None:
        """Limit the total of the votes so that this int stays below `most` in size."""
        if explorer.any_house and not self.value_.is_whole_multiple:
            refuse("gives NumPy a product of the house and")
        self.compute_once(("below", most), lambda: explorer.limit_total(most / self.value_.size, even_if_exact=True))

    def comparison_with(self, other: Any) -> tuple[SignTest, bool]:
        """The comparison for the sign of `self - other`, and whether its form is mirrored, with the opposite sign.

        Comparisons that must agree in a real run get the same object, so that a path answers them alike.
        """
        if type(other) is float and not isfinite(other):
            if isnan(other):
                explorer.stop("it compares with NaN")
            return SignTest(explorer.one, BELOW if other > 0 else ABOVE), False
        if (other := as_symbol(other)) is self:
            return SignTest(explorer.one, ZERO), False
        if (opposite := other._memo.get(self.serial_number)) is not None:
            return opposite[0], not opposite[1]
        if self._sign_from and other.value_.is_zero:
            return self._sign_from[0].comparison_with(self._sign_from[1])
        # The numbers 1, 1.0 and Fraction(1) share a comparison, so that rounding decides only once.
        key = other.value_ if other.value_.is_constant and not other.value_.error else other.serial_number
        answer: tuple[SignTest, bool] = self.compute_once(("compare", key), lambda: self._new_comparison(other))
        return answer

    def _new_comparison(self, other: Symbol) -> tuple[SignTest, bool]:
        form, signs, mirrored, may_round = values.difference_sign(self.value_, other.value_)
        if not may_round or self._is_same_float(other, form):
            return explorer.shared.setdefault((form, signs), SignTest(form, signs)), mirrored
        comparison = SignTest(form, signs, rounding_decides=True)
        if not (self.value_.is_constant or other.value_.is_constant):
            comparison.sides = (other, self) if mirrored else (self, other)
        return comparison, mirrored

    def _is_same_float(self, other: Symbol, form: Form) -> bool:
        """Whether both come by the same operations from numbers that are equal wherever the form is zero.

        Then they round alike at the tie, as the quotas of two states with equal votes do.
        """
        a, b = self.value_, other.value_
        if self is other or not (a.error or b.error):
            return self is other or (self.kind_ is other.kind_ and values.differ_by(a, b, form))
        if not self._origin or not other._origin or self._origin[0] != other._origin[0]:
            return False
        return all(x._is_same_float(y, form) for x, y in zip(self._origin[1:], other._origin[1:], strict=True))

    __add__, __radd__ = _arithmetic(_sum, add), _arithmetic(_sum, add, reflected=True)
    __sub__, __rsub__ = _arithmetic(_difference, sub), _arithmetic(_difference, sub, reflected=True)
    __mul__, __rmul__ = _multiplied, _arithmetic(_product, mul, reflected=True)
    __truediv__, __rtruediv__ = _divided, _reflected(_divided)
    __floordiv__, __rfloordiv__ = _floor_quotient, _reflected(_floor_quotient)
    __mod__, __rmod__ = _remainder, _reflected(_remainder)
    __divmod__, __rdivmod__ = _divmod, _reflected(_divmod)
    __lt__, __le__, __eq__ = _comparing(BELOW), _comparing(BELOW | ZERO), _comparing(ZERO)
    __gt__, __ge__, __ne__ = _comparing(ABOVE), _comparing(ABOVE | ZERO), _comparing(BELOW | ABOVE)

    def __neg__(self) -> Any:
        return self._derived("-", lambda: Symbol(self.kind_, values.negated(self.value_)))

    def __pos__(self) -> Symbol:
        return self

    def __abs__(self) -> Any:
        return -self if self < 0 else self

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __pow__(self, power: Any, modulus: None = None) -> Any:
        if modulus is not None or type(power) not in (int, float) or power not in (-1, 1, 2):
            refuse("takes a power of")
        base = self.as_kind(float) if type(power) is float else self
        if power == 1:
            return base
        result = base * base if power == 2 else 1 / base
        # C's `pow` need not round as a product or a quotient does.
        return result.rounded_by_pow() if is_symbolic(result) and result.kind_ is float else result

    def rounded_by_pow(self) -> Any:
        """The float that `pow` gives for the same value, which may be a neighbour of this one."""
        return self._derived("pow", lambda: Symbol(float, values.off_by(self.value_, 3 * values.ROUNDING)))

    def __floor__(self) -> Any:
        """All rounding comes down to this. `rounding.py` explains its two ways."""
        if self.kind_ is int:
            return self
        if self.serial_number not in explorer.known and rounding.is_named(self.value_):
            return self._named_floor(nearest=False)
        return self._floor_on_this_path()

    def _named_floor(self, *, nearest: bool) -> Any:
        def compute() -> Any:
            return number_of(int, rounding.named_floor(self.value_, self.serial_number, nearest=nearest))

        return self.compute_once(("floor", nearest), compute)

    def _floor_on_this_path(self) -> int:
        """The floor of a bounded number, as a real int."""
        if self.serial_number not in explorer.known:
            whole = rounding.guess_floor(self.value_)
            # These comparisons fork the path, once for each floor that is possible.
            while self < whole:
                whole -= 1
            while self >= whole + 1:
                whole += 1
            explorer.known[self.serial_number] = whole
        return explorer.known[self.serial_number]

    def __ceil__(self) -> Any:
        return -floor(-self)

    def __trunc__(self) -> Any:
        return floor(self) if self.kind_ is int or self.always_positive or self >= 0 else self.__ceil__()

    def __index__(self) -> int:
        if self.kind_ is not int:
            raise TypeError(f"'{self.kind_.__name__}' object cannot be interpreted as an integer")
        return self.__int__()

    def __int__(self) -> int:
        """Python insists on a real int here, so each value gets a path."""
        if type(whole := self.__trunc__()) is int:
            return whole
        assert type(whole) is Symbol
        if whole.serial_number not in explorer.known and not rounding.is_bounded(whole.value_):
            explorer.restart_with_wrapped_arrays()
            refuse("counts or indexes with, or gives a C function,")
        return whole._floor_on_this_path()

    def __round__(self, digits: Any = None) -> Any:
        if digits is not None and type(digits) not in (int, bool):
            explorer.stop("it rounds to a number of digits that is no plain int")
        if self.kind_ is int and (digits is None or digits >= 0):
            return self
        scale = Fraction(10) ** (digits or 0)
        scaled = as_symbol(self.as_kind(Fraction) * scale) if scale != 1 else self
        if rounding.is_named(scaled.value_):
            whole = scaled._named_floor(nearest=True)
        else:
            whole = floor(scaled)
            half = Fraction(2 * whole + 1, 2)
            if scaled >= half if whole % 2 else scaled > half:  # A half goes to the even neighbour.
                whole += 1
        if digits is None:
            return whole
        result = whole / scale
        if type(result) is not Symbol:
            is_negative_zero = self.kind_ is float and not result and floor(scaled) < 0
            return -0.0 if is_negative_zero else self.kind_(result)
        return floor(result) if self.kind_ is int else result.as_kind(self.kind_)

    def __getattr__(self, name: str) -> Any:
        """The attributes of a number that are modelled, where its class has them."""
        if name == "is_integer" and hasattr(self.kind_, name):
            return lambda: self == floor(self)
        if name not in ("numerator", "denominator") or self.kind_ is float:
            return super().__getattr__(name)
        if self.kind_ is Fraction:
            return rounding.FractionPart(self, name)
        return self if name == "numerator" else 1
