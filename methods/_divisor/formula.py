"""Signposts from a formula in k. The text is parsed into polynomials; it is never run."""

from __future__ import annotations

import ast
from dataclasses import dataclass

from .._basics import InputError, exact, in_lowest_terms, quoted
from .polynomials import Polynomial, add, multiply, signs
from .signposts import MIXED_ENDS, Signposts

_MOST_CHARACTERS = 200
_MOST_DEGREE = 12
_GRAMMAR = "Use k, numbers, + - * / ^ and brackets, with at most a sqrt(...) around the whole or a factor of it."


@dataclass(frozen=True)
class _Quotient:
    """The value of a part of the formula: the quotient top / bottom of two polynomials in k, or its square root."""

    top: Polynomial
    bottom: Polynomial = (1,)
    root: bool = False

    def __post_init__(self) -> None:
        if max(len(self.top), len(self.bottom)) > _MOST_DEGREE + 1:
            raise InputError(f"its degree is above {_MOST_DEGREE}")

    def squared(self) -> _Quotient:
        if self.root:
            return _Quotient(self.top, self.bottom)
        if -1 in signs(multiply(self.top, self.bottom)):
            raise InputError("a factor of the square root is negative")
        return self.times(self)

    def times(self, other: _Quotient) -> _Quotient:
        root = self.root or other.root
        a, b = (self.squared(), other.squared()) if root else (self, other)
        return _Quotient(multiply(a.top, b.top), multiply(a.bottom, b.bottom), root)


def _read(node: ast.expr, text: str) -> _Quotient:
    """The value of one node of the formula's syntax tree. `text` is the whole formula."""
    match node:
        case ast.Name(id="k"):
            return _Quotient((0, 1))
        case ast.Constant(value=int() | float()):
            # From the digits as typed, since 0.1 as a float is not 1/10.
            number = exact(ast.get_source_segment(text, node), "A number in it")
            return _Quotient((number.numerator,), (number.denominator,))
        case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
            return _read(operand, text).times(_Quotient((-1 if isinstance(sign, ast.USub) else 1,)))
        case ast.Call(func=ast.Name(id="sqrt"), args=[argument], keywords=[]):
            inner = _read(argument, text)
            if not inner.root:
                if -1 in signs(multiply(inner.top, inner.bottom)):
                    raise InputError("it takes the root of a negative number")
                return _Quotient(inner.top, inner.bottom, root=True)
        case ast.BinOp(left=left, op=ast.Pow(), right=ast.Constant(value=int() as power)) if power <= _MOST_DEGREE:
            base, result = _read(left, text), _Quotient((1,))
            for _ in range(power):
                result = result.times(base)
                exact(max(map(abs, result.top + result.bottom)), "A power in it")
            return result
        case ast.BinOp(left=left, op=op, right=right):
            a, b = _read(left, text), _read(right, text)
            if isinstance(op, ast.Mult):
                return a.times(b)
            if isinstance(op, ast.Div):
                if 0 in (first_places := signs(b.top)):
                    raise InputError(f"it divides by zero at k = {first_places[0]}")
                return a.times(_Quotient(b.bottom, b.top, b.root))
            if isinstance(op, ast.Add | ast.Sub) and not (a.root or b.root):
                top = add(multiply(a.top, b.bottom), multiply(b.top, a.bottom), 1 if isinstance(op, ast.Add) else -1)
                return _Quotient(top, multiply(a.bottom, b.bottom))
    raise InputError(f"{quoted(ast.get_source_segment(text, node))} is not allowed there. {_GRAMMAR}")


def signposts_from(formula: str) -> Signposts:
    """Read a formula such as `k + 2/5` or `sqrt(k*(k+1))`, and check k ≤ f(k) ≤ k + 1 for every k."""
    text = formula.strip().lower().replace("^", "**")
    try:
        if len(text) > _MOST_CHARACTERS:
            raise InputError(f"it is longer than {_MOST_CHARACTERS} characters")
        try:
            tree = ast.parse(text, mode="eval")
        except (SyntaxError, ValueError):
            raise InputError(f"it cannot be read. {_GRAMMAR}") from None
        return _checked(_read(tree.body, text))
    except InputError as error:
        raise InputError(f"The signpost formula {quoted(formula)} is invalid: {str(error).rstrip('.')}.") from None


def _checked(value: _Quotient) -> Signposts:
    """The signposts for a formula's value, once they are known to be a rounding rule for every k."""
    top, bottom = value.top, value.bottom
    if set(signs(bottom)) != {1}:  # The comparisons below need a positive denominator.
        top, bottom = multiply(top, bottom), multiply(bottom, bottom)
    small = in_lowest_terms(top + bottom)
    top, bottom = tuple(small[: len(top)]), tuple(small[len(top) :])
    # The polynomials k and k + 1, squared if the value is a root.
    low, high = ((0, 0, 1), (1, 2, 1)) if value.root else ((0, 1), (1, 1))
    above, below = add(top, multiply(low, bottom), -1), add(multiply(high, bottom), top, -1)
    for gap in (above, below):
        if (k := signs(gap).get(-1)) is not None:
            raise InputError(
                f"f({k}) is not from {k} to {k + 1}. Scale the formula so that it is: k + 1/2 stands for 2*k + 1"
            )
    if 0 in signs(below) and 0 in signs(above, 1):
        raise InputError(MIXED_ENDS)
    return Signposts(top, bottom, value.root)
