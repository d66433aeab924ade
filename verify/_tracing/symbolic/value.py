"""What is known of a number that depends on the votes: its value over the reals, and how far a float may be off.

With T the total of the votes, the computed number is within `error` × T / bottom of the value. A comparison comes down
to the sign of a form with whole coefficients, which on whole votes is 0 or at least 1. So below some total, rounding
can change its result only where the two sides are equal. `explorer.hold_below` collects those totals.
"""

from __future__ import annotations

from fractions import Fraction
from math import gcd, inf, isqrt, lcm, sqrt
from typing import NamedTuple

from seatproof.methods._terms import Sketch, split_root

from .cone import ABOVE, BELOW, ZERO, Form
from .explorer import Comparison, explorer

ROUNDING = 2.0**-53
"""The relative error of one operation on doubles."""
WHOLE_FLOATS = 2**53
FINITE_TOTAL = 1e40
"""A total up to which floats stay far from overflow and underflow, since `_magnitude` bounds their factors."""
_NOT_LINEAR = "it combines the votes in a way that is no ratio of linear forms"


class Value(NamedTuple):
    """factor × √root × top / bottom. Both forms are in lowest terms, and the bottom is positive on this path."""

    factor: Fraction
    top: Form
    bottom: Form
    root: int = 1
    error: float = 0
    relative: float = 0
    """A bound on the error as a part of the value; infinite after a subtraction."""
    nearest: bool = False
    """It is the double nearest to the value. Equal values then give equal doubles, and order is kept."""

    @property
    def is_constant(self) -> bool:
        return self.top == self.bottom == explorer.one

    @property
    def is_zero(self) -> bool:
        """Whether the computed number is exactly zero, and not just zero but for rounding."""
        return not self.factor and not self.error

    @property
    def size(self) -> float:
        return _magnitude(self) * explorer.norm(self.top)

    @property
    def is_positive(self) -> bool:
        return self.factor > 0 and explorer.static_signs(self.top) == ABOVE


def _magnitude(value: Value) -> float:
    if value.factor and not 1e-100 < abs(value.factor) < 1e100:
        explorer.stop("a number is too large or too small to follow")
    return float(abs(value.factor)) * sqrt(value.root)


def constant(number: int | Fraction) -> Value:
    return Value(Fraction(number), explorer.one, explorer.one)


def square_root(number: Fraction) -> Value:
    outside, inside = split_root(number) if number else (Fraction(0), 1)
    return Value(outside, explorer.one, explorer.one, inside)


def double(number: float) -> Value:
    """A float in the code is taken to mean a simple number close by, such as 7/5 or √6. The gap counts as error."""
    exact = Fraction(number)
    if exact.denominator <= 2**20:
        return constant(exact)
    written = Fraction(repr(number))
    for meant in (exact.limit_denominator(10**5), *[written] * (len(str(written.numerator)) <= 12)):
        if (gap := abs(meant / exact - 1)) < 2**-50:
            return off_by(constant(meant), 2 * float(gap))._replace(nearest=float(meant) == number)
    if abs((square := (exact**2).limit_denominator(10**4)) / exact**2 - 1) < 2**-49:
        return off_by(multiplied(square_root(square), constant(1 if number > 0 else -1)), 2**-49)
    return constant(exact)


def off_by(value: Value, part: float) -> Value:
    """The value with a further error of this part of it."""
    if explorer.exact:
        return value
    error = value.error + part * (value.size + value.error)
    return value._replace(error=error, relative=value.relative + part * (1 + value.relative), nearest=False)


def rounded(value: Value) -> Value:
    """The result of one operation, as a double."""
    explorer.floats = True
    denominator = value.factor.denominator
    if not value.error and value.bottom == explorer.one and value.root == 1 and not denominator & (denominator - 1):
        digits = abs(value.factor.numerator) * explorer.norm(value.top)
        if digits < WHOLE_FLOATS / 2**20 or (value.is_constant and digits <= WHOLE_FLOATS):
            explorer.hold_below(inf if value.is_constant else WHOLE_FLOATS / digits)
            return value
    if not value.is_constant:
        explorer.hold_below(FINITE_TOTAL)
    return off_by(value, ROUNDING)._replace(nearest=not value.error)


def _tidy(factor: Fraction, top: Form, bottom: Form, root: int, error: float, relative: float) -> Value:
    common = gcd(*top) * (1 if next(filter(None, top), 0) > 0 else -1)
    if not common or not factor:
        return Value(Fraction(0), explorer.one, bottom, 1, error, inf) if error else constant(0)
    made = Value(factor * common, tuple(part // common for part in top), bottom, root, error, relative)
    if made.top == bottom and relative < inf:
        made = made._replace(top=explorer.one, bottom=explorer.one, error=inf)
    return made._replace(error=min(made.error, relative * made.size)) if relative < inf else made


def _times(x: Form, y: Form) -> Form | None:
    return y if x == explorer.one else x if y == explorer.one else None


def _aligned(a: Value, b: Value) -> tuple[Form, Form, float]:
    """Forms x and y with a : b = a's factor × x : b's factor × y, and the joint error on that scale."""
    x: Form | None
    y: Form | None
    if a.bottom == b.bottom:
        return a.top, b.top, a.error + b.error
    x, y = _times(a.top, b.bottom), _times(b.top, a.bottom)
    if (x is None or y is None) and a.top == b.top and explorer.static_signs(a.top) == ABOVE:
        x, y = b.bottom, a.bottom
    if x is None or y is None:
        explorer.stop(_NOT_LINEAR)

    def error(value: Value, form: Form, other: Value) -> float:
        if not value.error or (other.bottom == explorer.one and form == value.top):
            return value.error
        return value.relative * _magnitude(value) * explorer.norm(form) if value.relative < inf else inf

    return x, y, error(a, x, b) + error(b, y, a)


def _whole_sum(a: Fraction, x: Form, b: Fraction, y: Form) -> tuple[Form, int]:
    unit = lcm(a.denominator, b.denominator)
    return explorer.combined(int(a * unit), x, int(b * unit), y), unit


def total(a: Value, b: Value) -> Value:
    root = a.root if a.factor else b.root
    if (b.factor and b.root != root) or not (a.bottom == b.bottom or a.is_constant or b.is_constant):
        explorer.stop(_NOT_LINEAR)
    x, y, error = _aligned(a, b)
    top, unit = _whole_sum(a.factor, x, b.factor, y)
    apart = error and not all(one.is_positive or one.is_zero for one in (a, b))
    bottom = b.bottom if a.is_constant else a.bottom
    return _tidy(Fraction(1, unit), top, bottom, root, error, inf if apart else max(a.relative, b.relative))


def negated(value: Value) -> Value:
    return value._replace(factor=-value.factor)


def is_square(a: Value, b: Value) -> bool:
    """Whether the product is a constant times a square, and no ratio of linear forms."""
    return (a.top, a.bottom) == (b.top, b.bottom) and not a.is_constant and a.is_positive and b.is_positive


def multiplied(a: Value, b: Value) -> Value:
    if a.is_zero or b.is_zero:
        return constant(0)  # The product is exact, however far the other factor is off.
    if b.relative == inf:
        a, b = b, a
    tops, bottoms = [a.top, b.top], [a.bottom, b.bottom]
    for mine, theirs in ((1, 0), (0, 1)):
        if tops[mine] == bottoms[theirs]:
            tops[mine] = bottoms[theirs] = explorer.one
    top, bottom = _times(*tops), _times(*bottoms)
    if top is None or bottom is None:
        explorer.stop(_NOT_LINEAR)
    root = square_root(Fraction(a.root * b.root))
    relative, error = inf, inf
    if a.relative < inf:
        relative = a.relative + b.relative + a.relative * b.relative
    elif b.relative < inf and top == a.top:
        error = _magnitude(b) * (a.error * (1 + b.relative) + a.size * b.relative)
    return _tidy(a.factor * b.factor * root.factor, top, bottom, root.root, error if relative else 0, relative)


def inverse(value: Value, negative: bool) -> Value:
    """`negative` says that the top form is, on this path."""
    sign, off = -1 if negative else 1, value.relative
    relative = off / (1 - off) if off < 1 / 2 else inf
    bottom = tuple(sign * part for part in value.top)
    return _tidy(sign / (value.factor * value.root), value.bottom, bottom, value.root, inf if off else 0, relative)


def _is_a_double(value: Value) -> bool:
    """Or is the nearest one, so that rounding keeps its order against another such number."""
    if value.error or value.root > 1:
        return value.nearest
    return value.bottom == explorer.one and not rounded(value).error


def comparison(a: Value, b: Value) -> tuple[Comparison, bool]:
    """The test for the sign of a − b, and whether its form is the other way round."""
    x, y, error = _aligned(a, b)
    irrational = bool(a.root != b.root and a.factor and b.factor)
    if irrational:
        if ABOVE not in (explorer.static_signs(x), explorer.static_signs(y)):
            explorer.stop(_NOT_LINEAR)
        # For whole A and B, not both zero, A√r and B√s are at least 1 / (|A|√r + |B|√s) apart. So close fractions
        # can stand for the roots. They are those that the constraints of a method get, so that the two meet exactly.
        close, unit = 10**Sketch.root_digits, lcm(a.factor.denominator, b.factor.denominator)
        size = unit * (_magnitude(a) * explorer.norm(x) + _magnitude(b) * explorer.norm(y))
        explorer.always_hold_below(sqrt(1 / (size * (unit * error + size / close))))
        left, right = (one.factor * Fraction(isqrt(one.root * close**2), close) for one in (a, b))
        form, unit = _whole_sum(left, x, -right, y)
    else:
        form, unit = _whole_sum(a.factor, x, -b.factor, y)
    common = gcd(*form)
    if error and not irrational:
        explorer.hold_below(common / unit / error if common else inf)
    mirrored = next(filter(None, form), 0) < 0
    form = tuple(part // (-common if mirrored else common or 1) for part in form)
    signs = explorer.static_signs(form) & (BELOW | ABOVE if irrational else BELOW | ZERO | ABOVE)
    if error and signs & ZERO and not (_is_a_double(a) and _is_a_double(b)):
        return Comparison(form, signs, rounding_decides=True), mirrored
    test: Comparison = explorer.shared.setdefault((form, signs), Comparison(form, signs))
    return test, mirrored


def differ_by(a: Value, b: Value, form: Form) -> bool:
    """Whether a − b is a multiple of the form."""
    if a.bottom != b.bottom or a.root != b.root:
        return False
    gap = _whole_sum(a.factor, a.top, -b.factor, b.top)[0]
    common = gcd(*gap)
    return not common or form in (tuple(part // common for part in gap), tuple(-part // common for part in gap))
