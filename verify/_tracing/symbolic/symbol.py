"""A stand-in for an int, a float or a Fraction that depends on the votes.

Each result is kept, as every path repeats most of the arithmetic of the one before. The same object is therefore the
same computation, and so the same float.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from math import floor, isfinite, isqrt, sqrt
from numbers import Number
from typing import Any

from . import value as values
from .cone import ABOVE, ANY, BELOW, MIRRORED, ZERO, Form, dot
from .explorer import Comparison, explorer
from .stand_in import Opaque, StandIn, kind_of, refuse_operation
from .value import Value

_MOST_RESULTS = 20_000


def is_plain(number: Any) -> bool:
    """Whether this is an ordinary number of Python's own. A Fraction with NumPy's ints in it is not: it overflows."""
    if type(number) is Fraction:
        return type(number.numerator) is type(number.denominator) is int
    return type(number) in (int, float, bool)


def foreign(other: object) -> Any:
    """For an operand that is no number of Python's own. NumPy's come back through `__array_ufunc__`."""
    if not hasattr(type(other), "__array_ufunc__") and type(other).__module__ != "numpy" and isinstance(other, Number):
        what = "Fraction of NumPy's ints" if type(other) is Fraction else type(other).__name__
        explorer.stop(f"it computes with a {what} and the votes")
    return NotImplemented


def as_symbol(number: Any) -> Symbol:
    if type(number) is Symbol:
        return number
    if (key := (type(number), number)) not in explorer.shared:
        is_float = type(number) is float
        if is_float and not isfinite(number):
            explorer.stop("it computes with infinity and the votes")
        explorer.floats |= is_float
        kind = int if type(number) is bool else type(number)
        explorer.shared[key] = Symbol(kind, values.double(number) if is_float else values.constant(number))
    found: Symbol = explorer.shared[key]
    return found


def made(kind: type, value: Value) -> Any:
    """An ordinary number, where the value is one."""
    exact = value.is_constant and value.root == 1 and not value.error
    if exact and (kind is not float or float(value.factor) == value.factor):
        return kind(value.factor)
    return Symbol(kind, value)


def joint_kind(a: type, b: type) -> type:
    return float if float in (a, b) else Fraction if Fraction in (a, b) else int


def _arithmetic(compute: Callable[[Symbol, Symbol], Any], reflected: bool = False) -> Callable[[Symbol, Any], Any]:
    def operator(self: Symbol, other: Any) -> Any:
        if type(other) is Symbol:
            key: object = (operator, id(other))
        elif is_plain(other):
            key = (operator, type(other), other)
        else:
            return foreign(other)
        try:
            return self.memo[key]
        except KeyError:
            pass
        self.memo[key] = result = compute(as_symbol(other), self) if reflected else compute(self, as_symbol(other))
        self.kept.append(other)  # So that its id stays its own.
        if type(result) is Symbol:
            result.origin = operator, self, as_symbol(other)
        return result

    return operator


def _combined(a: Symbol, b: Symbol, how: Callable[[Value, Value], Value]) -> Any:
    kind = joint_kind(a.kind, b.kind)
    if kind is not float:
        return made(kind, how(a.value, b.value))
    return made(float, values.rounded(how(a.as_double(), b.as_double())))


def _sum(a: Symbol, b: Symbol) -> Any:
    return _combined(a, b, values.total)


def _difference(a: Symbol, b: Symbol) -> Any:
    result = _combined(a, b, lambda x, y: values.total(x, values.negated(y)))
    if type(result) is Symbol and result.kind is float:
        result.sign_from = as_symbol(a.as_kind(float)), as_symbol(b.as_kind(float))
    return result


def _product(a: Symbol, b: Symbol) -> Any:
    if values.is_square(a.value, b.value):
        return Squared.of(a, b)
    return _combined(a, b, values.multiplied)


def _division(negative: bool, exactly: bool, reflected: bool) -> Callable[[Symbol, Any], Any]:
    def quotient(a: Symbol, b: Symbol) -> Any:
        def how(x: Value, y: Value) -> Value:
            return values.multiplied(x, values.inverse(y, negative))

        if exactly:
            is_float = float in (a.kind, b.kind)
            return made(Fraction, how(a.as_double(), b.as_double()) if is_float else how(a.value, b.value))
        if a.kind is b.kind is int:
            return made(float, values.rounded(how(a.as_double(), b.as_double())))
        result = _combined(a, b, how)
        if type(result) is Symbol and b.positive:
            result.sign_from = a.sign_from
        return result

    return _arithmetic(quotient, reflected)


_DIVISIONS = {(a, b, c): _division(a, b, c) for a in (False, True) for b in (False, True) for c in (False, True)}


def divided(a: Any, b: Any, *, exactly: bool = False) -> Any:
    """a / b, where one is a Symbol. With `exactly`, the quotient itself is not rounded."""
    negative = False
    # After a subtraction, rounding can make any float zero. The comparison bounds the totals for which it does not.
    if type(b) is Symbol and b.value.error and (b.value.relative >= 1 or not b.positive) and b == 0:
        explorer.stop("it divides by a float that is zero but for rounding")
    if type(b) is Symbol and not b.positive:
        top = b.top_alone()
        if not b.value.factor or top == 0:
            b = 0
        negative = top < 0
    if is_plain(b) and not b:
        raise ZeroDivisionError("division by zero")
    return (
        _DIVISIONS[negative, exactly, False](a, b) if type(a) is Symbol else _DIVISIONS[negative, exactly, True](b, a)
    )


def _comparison(wanted: int) -> Callable[[Symbol, Any], Any]:
    both = wanted, MIRRORED[wanted]

    def operator(self: Symbol, other: Any) -> Any:
        if type(other) is Symbol:
            key: object = id(other)
        elif is_plain(other):
            key = (type(other), other)
        else:
            return foreign(other)
        try:
            test, mirrored = self.tests[key]
        except KeyError:
            test, mirrored = self.tests[key] = self._test(other)
        signs, known = both[mirrored], explorer.known
        possible = known[test] if test in known else ANY if test.rounding_decides and test.signs & ZERO else test.signs
        if possible & signs and possible & ~signs:
            return explorer.decide(test, signs)
        return possible & signs != 0

    return operator


class Symbol(StandIn):
    def __init__(self, kind: type, value: Value) -> None:
        explorer.step()
        self.kind, self.value, self.positive = kind, value, value.is_positive
        self.memo: dict[object, Any] = {}
        self.tests: dict[object, tuple[Comparison, bool]] = {}
        self.kept: list[object] = []
        self.origin: tuple[Any, ...] = ()
        """The operation that made it, and the operands."""
        self.sign_from: tuple[Symbol, ...] = ()
        """Two floats that compare as this one does with zero, since rounding never changes the sign of a difference."""

    @classmethod
    def unknown(cls, place: int) -> Symbol:
        return cls(int, Value(Fraction(1), explorer.unit(place), explorer.one))

    def once(self, key: object, make: Callable[[], Any]) -> Any:
        if key not in self.memo:
            self.memo[key] = make()
        return self.memo[key]

    def _from(self, operation: object, make: Callable[[], Any]) -> Any:
        if type(result := self.once(operation, make)) is Symbol:
            result.origin = operation, self
        return result

    def _equal_with(self, other: Symbol, form: Form) -> bool:
        """Whether both come by the same operations from numbers that are equal wherever the form is zero."""
        a, b = self.value, other.value
        if self is other or not (a.error or b.error):
            return self is other or (self.kind is other.kind and values.differ_by(a, b, form))
        if not self.origin or not other.origin or self.origin[0] != other.origin[0]:
            return False
        return all(x._equal_with(y, form) for x, y in zip(self.origin[1:], other.origin[1:], strict=True))

    def as_double(self) -> Value:
        return self.value if self.kind is float else values.rounded(self.value)

    def as_kind(self, kind: type) -> Any:
        if kind is self.kind:
            return self
        return self._from(kind, lambda: made(kind, self.as_double() if kind is float else self.value))

    def keep_below(self, most: int) -> None:
        """Bound the total of the votes so that this int stays below `most` in size."""
        self.once(("below", most), lambda: explorer.always_hold_below(most / self.value.size))

    def top_alone(self) -> Any:
        return self.once("top", lambda: made(int, Value(Fraction(1), self.value.top, explorer.one)))

    def _test(self, other: Any) -> tuple[Comparison, bool]:
        if type(other) is float and not isfinite(other):
            if other != other:
                explorer.stop("it compares with NaN")
            return Comparison(explorer.one, BELOW if other > 0 else ABOVE), False
        other = as_symbol(other)
        self.kept.append(other)
        if other is self:
            return Comparison(explorer.one, ZERO), False
        if (turned := other.tests.get(id(self))) is not None:
            return turned[0], not turned[1]
        if self.sign_from and other.value.is_zero:
            return self.sign_from[0]._test(self.sign_from[1])
        # The numbers 1, 1.0 and Fraction(1) share a test, so that rounding decides only once.
        key = other.value if other.value.is_constant and not other.value.error else id(other)
        found: tuple[Comparison, bool] = self.once(("test", key), lambda: self._new_test(other))
        return found

    def _new_test(self, other: Symbol) -> tuple[Comparison, bool]:
        test, mirrored = values.comparison(self.value, other.value)
        if test.rounding_decides and self._equal_with(other, test.form):  # As for two states with equal votes.
            test = explorer.shared.setdefault((test.form, test.signs), Comparison(test.form, test.signs))
        elif test.rounding_decides and not (self.value.is_constant or other.value.is_constant):
            test.sides = (other, self) if mirrored else (self, other)
        return test, mirrored

    __add__, __radd__ = _arithmetic(_sum), _arithmetic(_sum, True)
    __sub__, __rsub__ = _arithmetic(_difference), _arithmetic(_difference, True)
    __mul__, __rmul__ = _arithmetic(_product), _arithmetic(_product, True)
    __lt__, __le__, __eq__ = _comparison(BELOW), _comparison(BELOW | ZERO), _comparison(ZERO)
    __gt__, __ge__, __ne__ = _comparison(ABOVE), _comparison(ABOVE | ZERO), _comparison(BELOW | ABOVE)
    __hash__ = StandIn.__hash__

    def __truediv__(self, other: Any) -> Any:
        return divided(self, other)

    def __rtruediv__(self, other: Any) -> Any:
        return divided(other, self)

    def __neg__(self) -> Any:
        return self._from("-", lambda: Symbol(self.kind, values.negated(self.value)))

    def __pos__(self) -> Symbol:
        return self

    def __abs__(self) -> Any:
        return -self if self < 0 else self

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __pow__(self, power: Any, modulus: None = None) -> Any:
        if modulus is not None or type(power) not in (int, float) or power not in (-1, 1, 2):
            self._refuse("takes a power of")
        base = self.as_kind(float) if type(power) is float else self
        if power != -1:
            return base if power == 1 else base * base
        inverse = 1 / base
        if type(inverse) is not Symbol or inverse.kind is not float:
            return inverse
        # C's `pow` need not round as a division does.
        return inverse._from("pow", lambda: Symbol(float, values.off_by(inverse.value, 3 * values.ROUNDING)))

    # Rounding. Each whole result gets a path of its own, so seats, indices and loop bounds are ordinary ints.

    def __floor__(self) -> Any:
        if self.kind is int:
            return self
        if (key := -id(self)) in explorer.known:
            return explorer.known[key]
        value = self.value
        if value.bottom == explorer.one and not value.is_constant and not self._is_bounded():
            return self.once("floor", self._growing_floor)
        if not self._is_bounded():
            self._refuse("rounds, to one of too many results,")
        point = explorer.cone.middle()
        ratio = (
            Fraction(dot(value.top, point), dot(value.bottom, point)) if not value.is_constant and value.factor else 1
        )
        whole = floor(value.factor * ratio * (Fraction(sqrt(value.root)) if value.root > 1 else 1))
        while self < whole:
            whole -= 1
        while self >= whole + 1:
            whole += 1
        explorer.known[key] = whole
        return whole

    def _is_bounded(self) -> bool:
        value = self.value
        if value.is_constant or not value.factor:
            return True
        explorer.need(value.top)
        explorer.need(value.bottom)
        most = _MOST_RESULTS * value.factor.denominator
        pairs = zip(explorer.cone.values(value.top), explorer.cone.values(value.bottom), strict=True)
        return all(abs(top * value.factor.numerator) <= most * bottom for top, bottom in pairs)

    def _growing_floor(self) -> Any:
        """Such as total // (house + 1). It becomes one more whole unknown, with the bounds that define it."""
        value = self.value
        if value.root > 1 or (value.error and not value.nearest):
            self._refuse("rounds, to one of too many results,")
        divisor = value.factor.denominator
        explorer.hold_below(1 / (divisor * value.error) if value.error else float("inf"))
        if divisor == 1:
            return made(int, Value(value.factor, value.top, explorer.one))
        # Whole multiples pass through, which leaves no negative coefficient, and makes like floors one.
        form = tuple(part * value.factor.numerator for part in value.top)
        whole, rest = (tuple(divmod(part, divisor)[side] for part in form) for side in (0, 1))
        if (rest, divisor) not in explorer.floors:
            explorer.restart((rest, divisor))
        named = Value(
            Fraction(1), explorer.unit(explorer.states + 1 + explorer.floors.index((rest, divisor))), explorer.one
        )
        return made(int, values.total(named, Value(Fraction(1), whole, explorer.one)))

    def __ceil__(self) -> Any:
        return -floor(-self)

    def __trunc__(self) -> Any:
        return self if self.kind is int else floor(self) if self.positive or self >= 0 else self.__ceil__()

    def __index__(self) -> int:
        if self.kind is not int:
            raise TypeError(f"'{self.kind.__name__}' object cannot be interpreted as an integer")
        return self.__int__()

    def __int__(self) -> int:
        whole = self.as_kind(Fraction).__trunc__() if self.kind is int and self._is_bounded() else self.__trunc__()
        return whole if type(whole) is int else self._refuse("counts or indexes with, or gives a C function,")

    def __round__(self, digits: Any = None) -> Any:
        if self.kind is int and (digits is None or digits >= 0):
            return self
        scale = Fraction(10) ** (digits or 0)
        scaled = self.as_kind(Fraction) * scale if scale != 1 else self
        whole = floor(scaled)
        if type(whole) is not int:
            self._refuse("rounds, to one of too many results,")
        half = Fraction(2 * whole + 1, 2)
        whole += bool(scaled >= half if whole % 2 else scaled > half)
        return whole if digits is None else self.kind(whole / scale)

    def __divmod__(self, other: Any) -> Any:
        return _divmod(self, other)

    def __rdivmod__(self, other: Any) -> Any:
        return _divmod(other, self)

    def __floordiv__(self, other: Any) -> Any:
        return _floor_quotient(self, other)

    def __rfloordiv__(self, other: Any) -> Any:
        return _floor_quotient(other, self)

    def __mod__(self, other: Any) -> Any:
        return both if (both := _divmod(self, other)) is NotImplemented else both[1]

    def __rmod__(self, other: Any) -> Any:
        return both if (both := _divmod(other, self)) is NotImplemented else both[1]

    def __getattr__(self, name: str) -> Any:
        """The attributes of a number that are modelled, where its class has them."""
        if name == "is_integer" and hasattr(self.kind, name):
            return lambda: self == floor(self)
        if name not in ("numerator", "denominator") or self.kind is float:
            return super().__getattr__(name)
        if self.kind is Fraction:
            return _Part(self, name)
        return self if name == "numerator" else 1


def prune_impossible_orders() -> None:
    """Give up the part of the path whose comparisons fit no order of the numbers.

    Rounding may put a below b and b level with c at a tie, but not if a and c are one and the same float. Chains of any
    length are followed, so it does not matter which pairs a sorting algorithm happens to compare.
    """
    upward: dict[int, list[tuple[Symbol, Symbol, bool]]] = {}
    for test, signs in explorer.known.items():
        if type(test) is Comparison and test.sides:
            for (low, high), contrary in ((test.sides, ABOVE), (test.sides[::-1], BELOW)):
                if not signs & contrary:
                    upward.setdefault(id(low), []).append((low, high, not signs & ZERO))
    for steps in upward.values():
        start, chains, followed = steps[0][0], list(steps), set()
        for low, high, strict in chains:  # The list grows as the chains get longer.
            if (id(high), strict) not in followed:
                followed.add((id(high), strict))
                chains += [(high, higher, strict or rises) for _, higher, rises in upward.get(id(high), ())]
                if strict and low is not start:
                    _insist_below(start, high)


def _insist_below(a: Symbol, b: Symbol) -> None:
    if a is not b and (a.value.bottom, a.value.root) == (b.value.bottom, b.value.root):
        if id(b) not in a.tests:
            a.tests[id(b)] = a._test(b)
        test, mirrored = a.tests[id(b)]
        if not test.rounding_decides and (explorer.affine or not test.form[explorer.states]):
            explorer.insist(test, ABOVE if mirrored else BELOW)


def _floor_quotient(a: Any, b: Any) -> Any:
    """For floats too, Python takes the floor of the true quotient and not of the rounded one."""
    if (quotient := divided(a, b, exactly=True)) is NotImplemented:
        return quotient
    whole = floor(quotient)
    return whole * 1.0 if float in (kind_of(a), kind_of(b)) else whole


def _divmod(a: Any, b: Any) -> Any:
    if (whole := _floor_quotient(a, b)) is NotImplemented:
        return whole
    rest = a - (as_symbol(whole) if type(whole) is float and type(b) is not Symbol else whole) * b
    if type(rest) is Symbol and rest.kind is float:
        # The real remainder is exact. So the rounded difference bounds its error, but need not be the same float.
        return whole, rest._from("%", lambda: Symbol(float, rest.value))
    return whole, rest


class _Part(Opaque):
    """The numerator or denominator of a Fraction. Only their quotient is known."""

    kind = int

    def __init__(self, whole: Symbol, name: str) -> None:
        self.whole, self.name = whole, name

    def __eq__(self, other: Any) -> Any:
        if (self.name, type(other)) == ("denominator", int) and other == 1:
            return self.whole == floor(self.whole)
        return refuse_operation(self)

    def __ne__(self, other: Any) -> Any:
        return not self == other

    __hash__ = StandIn.__hash__

    def __floordiv__(self, other: Any) -> Any:
        is_other_part = type(other) is _Part and other.whole is self.whole
        if is_other_part and (self.name, other.name) == ("numerator", "denominator"):
            return floor(self.whole)
        return refuse_operation(self)


def _by_base(compare: str) -> Callable[[Squared, Any], Any]:
    def operator(self: Squared, other: Any) -> Any:
        if is_plain(other) and not 0 < other < float("inf"):
            return getattr(self.base, compare)(other)  # Any positive number compares in the same way.
        base = _base_of(other)
        return base if base is NotImplemented else getattr(self.base, compare)(base)

    return operator


def _base_of(number: Any) -> Any:
    """The exact square root of a square, or of a positive constant."""
    if type(number) is Squared:
        return number.base
    if type(number) is not Symbol and not is_plain(number):
        return foreign(number)
    one = as_symbol(number)
    if not (one.value.is_constant and one.value.root == 1 and one.positive):
        refuse_operation(one)
    return one.once(
        "root", lambda: Symbol(Fraction, _blurred(values.square_root(one.value.factor), one.value.relative))
    )


def _blurred(value: Value, part: float) -> Value:
    return values.off_by(value, part) if part else value


class Squared(Opaque):
    """base², for a positive base, as Hill's method has it. A square's relative error is at least its base's."""

    def __init__(self, kind: type, base: Symbol) -> None:
        self.kind, self.base = kind, base

    @classmethod
    def of(cls, a: Symbol, b: Symbol) -> Squared:
        if a.value.root != b.value.root:
            refuse_operation(a)
        root = values.square_root(b.value.factor / a.value.factor)
        kind, value = joint_kind(a.kind, b.kind), values.multiplied(a.value, root)
        return cls._rounded(kind, _blurred(value, b.value.relative))

    @classmethod
    def _rounded(cls, kind: type, value: Value) -> Squared:
        if kind is float:
            explorer.floats = True
            explorer.hold_below(values.FINITE_TOTAL)
        # Up to two conversions and the operation itself.
        return cls(kind, Symbol(Fraction, _blurred(value, 3 * values.ROUNDING * (kind is float))))

    def _scaled(self, other: Any, kind: type, dividing: bool) -> Any:
        if is_plain(other) and not other:
            return self.base / 0 if dividing else kind(0)
        if (base := _base_of(other)) is NotImplemented:
            return base

        def make() -> Squared:
            self.base.kept.append(base)
            factor = values.inverse(base.value, False) if dividing else base.value
            return self._rounded(kind, values.multiplied(self.base.value, factor))

        return self.base.once((kind, dividing, id(base)), make)

    def __mul__(self, other: Any) -> Any:
        return self._scaled(other, joint_kind(self.kind, kind_of(other)), False)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        kind = joint_kind(self.kind, kind_of(other))
        return self._scaled(other, float if kind is int else kind, True)

    def __rtruediv__(self, other: Any) -> Any:
        if is_plain(other) and not other:
            return other / self.kind(1)
        return Squared(kind_of(other), _base_of(other)) / self

    def __pow__(self, power: Any) -> Any:
        if not is_plain(power) or power != 0.5:
            refuse_operation(self)
        explorer.floats = True
        return self.base.once(
            ("sqrt", type(power)), lambda: Symbol(float, values.off_by(self.base.value, 3 * values.ROUNDING))
        )

    def as_kind(self, kind: type) -> Any:
        return self if kind is self.kind else self._scaled(1, kind, False)

    def keep_below(self, most: int) -> None:
        self.base.keep_below(isqrt(most))

    def __bool__(self) -> bool:
        return True

    __lt__, __le__, __eq__ = _by_base("__lt__"), _by_base("__le__"), _by_base("__eq__")
    __gt__, __ge__, __ne__ = _by_base("__gt__"), _by_base("__ge__"), _by_base("__ne__")
    __hash__ = StandIn.__hash__


def library_sum(numbers: list[Any], start: Any = 0, *, library: str) -> Any:
    """A sum of floats in any order, with or without compensation.

    The bound on its error holds for every library, but two libraries need not give the same float.
    """
    terms = [start, *numbers]
    if not all(is_plain(one) or type(one) is Symbol for one in terms) or float not in map(kind_of, terms):
        return sum(numbers, start)
    parts = list(map(as_symbol, terms))

    def make() -> Any:
        parts[0].kept.append(parts)
        doubles = [one.as_double() for one in parts]
        if all(not one.error and one.bottom == explorer.one and one.factor.denominator == 1 for one in doubles):
            explorer.hold_below(values.WHOLE_FLOATS / (sum(one.size for one in doubles) or 1))
        else:
            doubles = [values.off_by(one, 2 * len(parts) * values.ROUNDING) for one in doubles]
        value = reduce(values.total, doubles)
        return made(float, value)

    return parts[0].once((library, *map(id, parts)), make)
