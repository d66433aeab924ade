"""What is known of a number that depends on the votes: its value over the reals, and how far a float may be off.

The value is a ratio of two linear forms, top / bottom, times a constant. With T the total of the votes, the number
that the real code computes is within `error` × T / bottom of that value.

A comparison comes down to the sign of a form with whole coefficients, which on whole votes is 0 or at least 1 in size.
So below some total, rounding can change its result only where the two sides are equal. Each comparison reports its
total to `explorer.limit_total`, and the least of them is the limit of the proof.

In a trace for every house the forms are about quotas. A vote is u·q, where u is the number of votes for one seat, and
the total is u·H. So a value also has a power of u and one of the house H as factors. They cancel, so that
`house * vote / total` is just q. Errors are then in units of H, times those powers, and a form that is not zero is at
least 1 / T in size. So the very same limits hold, but for T × H.
"""

from fractions import Fraction
from math import gcd, inf, isqrt, lcm, sqrt
from typing import NamedTuple

from seatproof.methods._terms import Sketch, split_root

from .cone import ABOVE, ANY, BELOW, MIRRORED, ZERO, Form, combined
from .explorer import SIZE_OF_VOTES, explorer

ROUNDING = 2.0**-53
"""The relative error of one operation on doubles."""
WHOLE_FLOATS = 2**53
"""Every whole number up to this one is a double."""
FINITE_TOTAL = 1e40
"""A total up to which floats stay far from overflow and underflow, since `_magnitude` bounds their factors."""
_NOT_LINEAR = "it combines the votes in a way that is no ratio of linear forms"


class Powers(NamedTuple):
    """The powers of the votes for one seat, and of the house, by which a value is multiplied."""

    votes: int = 0
    house: int = 0


class Value(NamedTuple):
    """The number factor × √root × top / bottom, times its powers.

    Both forms are in lowest terms. The bottom is positive on this path.
    """

    factor: Fraction
    top: Form
    bottom: Form
    root: int = 1
    error: float = 0
    """A bound on the absolute error, in units of T / bottom."""
    relative: float = 0
    """A bound on the error as a part of the value. It is infinite after floats are subtracted, as they may cancel."""
    nearest: bool = False
    """The number is the double nearest to the value. Equal values then give equal doubles, and order is kept."""
    powers: Powers = Powers()

    @property
    def is_constant(self) -> bool:
        return self.top == self.bottom == explorer.one and not any(self.powers)

    @property
    def is_linear(self) -> bool:
        """Whether it is a rational multiple of its top."""
        return self.bottom == explorer.one and self.root == 1 and not any(self.powers)

    @property
    def is_whole_multiple(self) -> bool:
        """Whether it is `factor` times a whole number, of at most the norm of its top times the limited total."""
        if self.bottom != explorer.one or self.root > 1:
            return False
        if self.powers == (1, 0):  # A form of the quotas alone becomes one of the votes.
            return not any(self.top[explorer.states :])
        # With both powers, each quota becomes its vote times the house, and each whole number is times the total.
        return self.powers == (1, 1) or (not any(self.powers) and explorer.is_whole(self.top))

    @property
    def is_zero(self) -> bool:
        """Whether the computed number is exactly zero, and not just zero but for rounding."""
        return not self.factor and not self.error

    @property
    def size(self) -> float:
        """A bound on the absolute value, in the same units as `error`."""
        return _magnitude(self) * explorer.norm(self.top)

    @property
    def is_positive(self) -> bool:
        """Whether the value is positive on all votes, whatever the path."""
        return self.factor > 0 and explorer.static_signs(self.top) == ABOVE


def _magnitude(value: Value) -> float:
    """The size of the constant in front of top / bottom."""
    if value.factor and not 1e-100 < abs(value.factor) < 1e100:
        explorer.stop("a number is too large or too small to follow")
    return float(abs(value.factor)) * sqrt(value.root)


def constant(number: int | Fraction) -> Value:
    return Value(Fraction(number), explorer.one, explorer.one)


def linear(form: Form) -> Value:
    return Value(Fraction(1), form, explorer.one)


def vote_of(state: int) -> Value:
    return linear(explorer.unit(state))._replace(powers=Powers(votes=int(explorer.any_house)))


def square_root(number: Fraction) -> Value:
    outside, inside = split_root(number) if number else (Fraction(0), 1)
    return Value(outside, explorer.one, explorer.one, inside)


def double(number: float) -> Value:
    """A float in the code is taken to mean a simple number close by, such as 7/5 or √6. The gap counts as error."""
    exact = Fraction(number)
    if exact.denominator <= 2**20:
        return constant(exact)
    meanings = [exact.limit_denominator(10**5)]
    if len(str((written := Fraction(repr(number))).numerator)) <= 12:  # It is a short decimal, such as 1e-9.
        meanings.insert(0, written)  # A large one is also close to some other fraction, but only by chance.
    for meant in meanings:
        if (gap := abs(meant / exact - 1)) < 2**-50:
            return off_by(constant(meant), 2 * float(gap))._replace(nearest=float(meant) == number)
    if abs((square := (exact**2).limit_denominator(10**4)) / exact**2 - 1) < 2**-49:
        return off_by(multiplied(square_root(square), constant(1 if number > 0 else -1)), 2**-49)
    return constant(exact)


def off_by(value: Value, part: float) -> Value:
    """The value with a further relative error of this size."""
    if explorer.exact or not part:
        return value
    error = value.error + part * (value.size + value.error)
    return value._replace(error=error, relative=value.relative + part * (1 + value.relative), nearest=False)


def rounded(value: Value) -> Value:
    """The value after it is rounded to a double, once."""
    explorer.floats = True
    denominator = value.factor.denominator
    is_power_of_two = denominator.bit_count() == 1
    if not value.error and value.is_whole_multiple and is_power_of_two:
        # A whole number over a power of two is a double as it is, while it has at most 53 bits. That is used unless it
        # would limit the total to less than about a million.
        digits = abs(value.factor.numerator) * explorer.norm(value.top)
        if digits < WHOLE_FLOATS / 2**20 or (value.is_constant and digits <= WHOLE_FLOATS):
            explorer.limit_total(inf if value.is_constant else WHOLE_FLOATS / digits)
            return value
    if not value.is_constant:
        explorer.limit_total(FINITE_TOTAL)
    return off_by(value, ROUNDING)._replace(nearest=not value.error)


def _reduced(value: Value) -> Value:
    """The value in lowest terms, with a top whose first coefficient is positive, and the better bound on its error."""
    factor, top, bottom, _, error, relative, _, powers = value
    common = gcd(*top) * (1 if next(filter(None, top), 0) > 0 else -1)
    if not common or not factor:
        return Value(Fraction(0), explorer.one, bottom, 1, error, inf, powers=powers) if error else constant(0)
    value = value._replace(factor=factor * common, top=tuple(part // common for part in top), nearest=False)
    if value.top == bottom and relative < inf:  # The forms cancel. That changes the units, so `error` is void.
        value = value._replace(top=explorer.one, bottom=explorer.one, error=inf)
    if max(map(abs, powers)) > 2:
        explorer.stop(_NOT_LINEAR)
    # The house is kept among the powers only where neither form has room for it.
    while value.powers.house and (moved := _moved_house(value, -1 if value.powers.house > 0 else 1)):
        value = moved
    return value._replace(error=min(value.error, relative * value.size)) if relative < inf else value


def _moved_house(value: Value, step: int) -> Value | None:
    """The same value with its power of the house changed by 1 or -1, if the top or the bottom can make up for it."""
    old, new = (explorer.house, explorer.one) if step > 0 else (explorer.one, explorer.house)
    powers = value.powers._replace(house=value.powers.house + step)
    on_top, below = value._replace(top=new, powers=powers), value._replace(bottom=old, powers=powers)
    if step > 0:
        # The unit of the error grows with a top that gives up the house, so the error is still bounded.
        choices = [(value.top == old, on_top), (value.bottom == new, below)]
    else:
        # A top that takes the house makes that unit smaller, and only a relative error can bound it again.
        choices = [
            (value.bottom == new, below),
            (value.top == old and value.relative < inf, on_top._replace(error=inf)),
        ]
    return next((moved for is_possible, moved in choices if is_possible), None)


def _with_same_powers(a: Value, b: Value) -> tuple[Value, Value]:
    """The two values with the same powers, which can then be left aside in a sum or a comparison."""
    if a.is_zero or b.is_zero:
        powers = b.powers if a.is_zero else a.powers
        return a._replace(powers=powers), b._replace(powers=powers)
    if a.powers.votes != b.powers.votes:
        explorer.stop(SIZE_OF_VOTES)
    while a.powers.house < b.powers.house:
        a = _moved_house(a, 1) or explorer.stop(_NOT_LINEAR)
    while b.powers.house < a.powers.house:
        b = _moved_house(b, 1) or explorer.stop(_NOT_LINEAR)
    return a, b


def _times(x: Form, y: Form) -> Form:
    """The product of two forms. It is linear only if one of them is the constant 1."""
    if explorer.one not in (x, y):
        explorer.stop(_NOT_LINEAR)
    return y if x == explorer.one else x


def _aligned(a: Value, b: Value) -> tuple[Form, Form, float]:
    """Two values on one scale: forms x and y that take the places of top / bottom in a and in b, and the joint error.

    Both values are multiplied by the same positive number, so their order stays the same.
    """
    if a.bottom == b.bottom:
        return a.top, b.top, a.error + b.error
    can_cross_multiply = explorer.one in (a.top, b.bottom) and explorer.one in (b.top, a.bottom)
    if not can_cross_multiply and a.top == b.top and explorer.static_signs(a.top) == ABOVE:
        x, y = b.bottom, a.bottom  # The common top cancels, as in total / a < total / b.
    else:
        x, y = _times(a.top, b.bottom), _times(b.top, a.bottom)

    def error(value: Value, form: Form, other: Value) -> float:
        if not value.error or (other.bottom == explorer.one and form == value.top):
            return value.error
        return value.relative * _magnitude(value) * explorer.norm(form) if value.relative < inf else inf

    return x, y, error(a, x, b) + error(b, y, a)


def _whole_sum(a: Fraction, x: Form, b: Fraction, y: Form) -> tuple[Form, int]:
    """a·x + b·y, as a form with whole coefficients and the denominator that goes under it."""
    denominator = lcm(a.denominator, b.denominator)
    return combined(int(a * denominator), x, int(b * denominator), y), denominator


def total(a: Value, b: Value) -> Value:
    """a + b, before any rounding of the result."""
    a, b = _with_same_powers(a, b)
    root = a.root if a.factor else b.root
    a_is_bare, b_is_bare = (term.top == term.bottom == explorer.one for term in (a, b))
    if (b.factor and b.root != root) or not (a.bottom == b.bottom or a_is_bare or b_is_bare):
        explorer.stop(_NOT_LINEAR)
    x, y, error = _aligned(a, b)
    top, denominator = _whole_sum(a.factor, x, b.factor, y)
    may_cancel = error and not all(term.is_positive or term.is_zero for term in (a, b))
    relative = inf if may_cancel else max(a.relative, b.relative)
    bottom = b.bottom if a_is_bare else a.bottom
    return _reduced(Value(Fraction(1, denominator), top, bottom, root, error, relative, powers=a.powers))


def negated(value: Value) -> Value:
    return value._replace(factor=-value.factor)


def is_square(a: Value, b: Value) -> bool:
    """Whether the product is a constant times a square, and no ratio of linear forms."""
    if explorer.any_house:
        return False
    return (a.top, a.bottom) == (b.top, b.bottom) and not a.is_constant and a.is_positive and b.is_positive


def multiplied(a: Value, b: Value) -> Value:
    """a × b, before any rounding of the result."""
    if a.is_zero or b.is_zero:
        return constant(0)  # The product is exact, however far the other factor is off.
    if b.relative == inf:  # If only one of them has a relative bound, let that be b.
        a, b = b, a
    tops, bottoms = [a.top, b.top], [a.bottom, b.bottom]
    for i, j in ((1, 0), (0, 1)):
        if tops[i] == bottoms[j]:
            tops[i] = bottoms[j] = explorer.one
    of_house = a.powers.house + b.powers.house
    for forms, power in ((tops, 1), (bottoms, -1)):
        if explorer.house in forms and explorer.one not in forms:  # The house makes room for the other form.
            forms[1 if forms[1] == explorer.house else 0] = explorer.one
            of_house += power
    top, bottom, powers = _times(*tops), _times(*bottoms), Powers(a.powers.votes + b.powers.votes, of_house)
    root = square_root(Fraction(a.root * b.root))
    relative, error = inf, inf
    if a.relative < inf:
        relative = a.relative + b.relative + a.relative * b.relative
    elif b.relative < inf and top == a.top:
        error = _magnitude(b) * (a.error * (1 + b.relative) + a.size * b.relative)
    factor = a.factor * b.factor * root.factor
    return _reduced(Value(factor, top, bottom, root.root, error if relative else 0, relative, powers=powers))


def inverse(value: Value, negative: bool) -> Value:
    """1 / value. `negative` says that its top is negative on this path, so that the new bottom must be its opposite."""
    sign, off = -1 if negative else 1, value.relative
    relative = off / (1 - off) if off < 1 / 2 else inf
    bottom = tuple(sign * part for part in value.top)
    factor, powers = sign / (value.factor * value.root), Powers(-value.powers.votes, -value.powers.house)
    return _reduced(Value(factor, value.bottom, bottom, value.root, inf if off else 0, relative, powers=powers))


def _is_a_double(value: Value) -> bool:
    """Whether the number is the value itself as a double, or the nearest one. Two such numbers are equal at a tie."""
    if value.error or value.root > 1:
        return value.nearest
    return value.bottom == explorer.one and not rounded(value).error


def difference_sign(a: Value, b: Value) -> tuple[Form, int, bool, bool]:
    """How to tell the sign of a − b. This also limits the total of the votes to where that holds for the real code.

    The result is a form in lowest terms, the signs that it can have, whether it is mirrored (it has the sign of b − a),
    and whether rounding may decide where it is zero.
    """
    if signs := _sign_by_least_votes(a, b) or MIRRORED[_sign_by_least_votes(b, a)]:
        return (), signs, False, False
    x, y, error = _aligned(*_with_same_powers(a, b))
    irrational = bool(a.root != b.root and a.factor and b.factor)
    left, right = _rational_factors(a, x, b, y, error) if irrational else (a.factor, b.factor)
    form, denominator = _whole_sum(left, x, -right, y)
    common = gcd(*form)
    if error and not irrational:  # A difference that is not zero is at least common / denominator.
        explorer.limit_total(common / denominator / error if common else inf)
    mirrored = next(filter(None, form), 0) < 0
    form = tuple(part // (-common if mirrored else common or 1) for part in form)
    signs = explorer.static_signs(form) & (BELOW | ABOVE if irrational else ANY)
    return form, signs, mirrored, bool(error and signs & ZERO) and not (_is_a_double(a) and _is_a_double(b))


def _sign_by_least_votes(votes: Value, other: Value) -> int:
    """The signs of votes − other in a trace for every house, as far as they follow from each vote being at least 1.

    That settles tests such as `total >= 1`. It is 0 where it does not apply.
    """
    if not (votes.powers == (1, 0) and votes.is_whole_multiple and votes.is_positive and not votes.error):
        return 0
    if not other.is_constant or other.root > 1 or other.is_zero:
        return 0
    least = votes.factor * sum(votes.top)
    if other.error and other.relative < 1:  # Such a number is less than twice its value.
        return ABOVE if 2 * other.factor <= least else 0
    if other.error or other.factor > least:
        return 0
    return ABOVE if other.factor < least else ABOVE | ZERO


def _rational_factors(a: Value, x: Form, b: Value, y: Form, error: float) -> list[Fraction]:
    """Close fractions for factor × √root in two aligned values with different roots, which compare as the values do.

    For whole A and B, not both zero, A√r and B√s are at least 1 / (|A|√r + |B|√s) apart. So up to some total, close
    fractions can stand for the roots. They are those that the constraints of a method get, so the two meet exactly.
    """
    if explorer.any_house or ABOVE not in (explorer.static_signs(x), explorer.static_signs(y)):
        explorer.stop(_NOT_LINEAR)
    if isqrt(a.root * b.root) ** 2 == a.root * b.root:  # One has a large square factor, and the two can be equal.
        explorer.stop("a number under a square root is too large to follow")
    scale, denominator = 10**Sketch.root_digits, lcm(a.factor.denominator, b.factor.denominator)
    size = denominator * (_magnitude(a) * explorer.norm(x) + _magnitude(b) * explorer.norm(y))
    explorer.limit_total(sqrt(1 / (size * (denominator * error + size / scale))), even_if_exact=True)
    return [value.factor * Fraction(isqrt(value.root * scale**2), scale) for value in (a, b)]


def differ_by(a: Value, b: Value, form: Form) -> bool:
    """Whether a − b is a multiple of the form."""
    if (a.bottom, a.root, a.powers) != (b.bottom, b.root, b.powers):
        return False
    gap = _whole_sum(a.factor, a.top, -b.factor, b.top)[0]
    common = gcd(*gap)
    return not common or form in (tuple(part // common for part in gap), tuple(-part // common for part in gap))
