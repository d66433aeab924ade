"""Symbolic numbers: linear forms with exact coefficients, optionally over a positive denominator."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias

from .._basics import Exact, in_lowest_terms, quotient, simplest
from .logic import FALSE, TRUE, And, Formula, Not

if TYPE_CHECKING:
    from .encoding import Encoding

Span: TypeAlias = tuple[Exact | None, Exact | None]
"""A lower and an upper bound, each None where there is none."""


@dataclass(frozen=True, eq=False, slots=True)
class Atom:
    """A solver variable. `low` and `high` are known to hold in every model."""

    encoding: Encoding
    name: str
    whole: bool
    int_sort: bool
    """The solver knows it as an Int. In a query over the reals, even a whole atom is a Real."""
    low: Exact | None
    high: Exact | None


def literal(value: Exact, int_sort: bool = False) -> str:
    """A number in SMT-LIB, as an Int with `int_sort` and otherwise as a Real."""
    size = abs(value.numerator)
    text = str(size) if int_sort else f"{size}.0"
    if value.denominator != 1:
        text = f"(/ {text} {value.denominator}.0)"
    return f"(- {text})" if value < 0 else text


class Term:
    """A symbolic number. It adds, multiplies and compares with other terms, ints and Fractions.

    It is a `constant` plus a multiple of each solver variable in `parts`. A product of two terms is a new variable.
    """

    __slots__ = ("_text", "constant", "parts")

    def __init__(self, parts: dict[Atom, Exact], constant: Exact = 0) -> None:
        self.parts = parts
        self.constant = constant
        self._text = ""

    @property
    def value(self) -> Exact | None:
        """The number itself where it does not depend on any variable."""
        return None if self.parts else self.constant

    @property
    def whole(self) -> bool:
        """Whether its form shows that it is a whole number in every model."""
        return self.constant.denominator == 1 and all(
            atom.whole and factor.denominator == 1 for atom, factor in self.parts.items()
        )

    @property
    def int_sort(self) -> bool:
        return self.whole and all(atom.int_sort for atom in self.parts)

    def span(self) -> Span:
        """Bounds that hold in every model."""
        low: Exact | None = self.constant
        high: Exact | None = self.constant
        for atom, factor in self.parts.items():
            least, most = (atom.low, atom.high) if factor > 0 else (atom.high, atom.low)
            low = None if low is None or least is None else low + factor * least
            high = None if high is None or most is None else high + factor * most
        return low, high

    def values(self) -> range | None:
        """Every value it can take, where it is whole and bounded."""
        low, high = self.span()
        return range(int(low), int(high) + 1) if self.whole and low is not None and high is not None else None

    def text(self, int_sort: bool = False) -> str:
        """The term in SMT-LIB, as an Int with `int_sort` and otherwise as a Real."""
        if self._text and not int_sort:
            return self._text
        items = []
        for atom, factor in self._sorted():
            name = f"(to_real {atom.name})" if atom.int_sort and not int_sort else atom.name
            items.append(name if factor == 1 else f"(* {literal(factor, int_sort)} {name})")
        if self.constant or not items:
            items.append(literal(self.constant, int_sort))
        written = items[0] if len(items) == 1 else f"(+ {' '.join(items)})"
        if not int_sort:
            self._text = written
        return written

    def _sorted(self) -> list[tuple[Atom, Exact]]:
        return sorted(self.parts.items(), key=lambda part: part[0].name)

    def primitive(self) -> tuple[Exact, Term]:
        """(c, t) with self = c·t + constant, t in a form that all multiples of self share."""
        if len(self.parts) == 1:
            ((atom, factor),) = self.parts.items()
            return factor, Term({atom: 1})
        atoms, factors = zip(*self._sorted(), strict=True)
        small = in_lowest_terms(factors)
        if small[0] < 0:
            small = [-factor for factor in small]
        return quotient(factors[0], small[0]), Term(dict(zip(atoms, small, strict=True)))

    def _encoding(self) -> Encoding:
        return next(iter(self.parts)).encoding

    def _scaled(self, factor: Exact) -> Term:
        if factor == 1:
            return self
        if not factor:
            return Term({})
        parts = {atom: simplest(old * factor) for atom, old in self.parts.items()}
        return Term(parts, self.constant and simplest(self.constant * factor))

    def _plus(self, other: Number, sign: int) -> Term:
        """The term self + sign × other.

        Building queries spends most of its time here. Terms are never changed, so they may share their parts.
        """
        right = other if type(other) is Term else term(other)
        if isinstance(right, Ratio):
            return right._scaled(sign) + self
        constant = self.constant
        if right.constant:
            constant = constant + right.constant if sign > 0 else constant - right.constant
        if not right.parts:
            return Term(self.parts, constant)
        parts = dict(self.parts)
        for atom, factor in right.parts.items():
            if atom not in parts:
                parts[atom] = factor if sign > 0 else -factor
            elif total := parts[atom] + factor if sign > 0 else parts[atom] - factor:
                parts[atom] = total
            else:
                del parts[atom]
        return Term(parts, constant)

    def __add__(self, other: Number) -> Term:
        return self._plus(other, 1)

    def __mul__(self, other: Number) -> Term:
        right = term(other)
        if right.value is not None:
            return self._scaled(right.value)
        if self.value is not None or isinstance(right, Ratio):
            return right * self
        return self._encoding().product(self, right)

    def __radd__(self, other: Number) -> Term:
        return self + other

    def __rmul__(self, other: Number) -> Term:
        return self * other

    def __neg__(self) -> Term:
        return self._scaled(-1)

    def __sub__(self, other: Number) -> Term:
        return self._plus(other, -1)

    def __rsub__(self, other: Number) -> Term:
        return -self + other

    def __truediv__(self, other: Exact) -> Term:
        return self._scaled(Fraction(1, 1) / other)

    def _not_negative(self, sign: int = 1) -> Formula:
        """The formula sign × self ≥ 0."""
        if not self.parts:
            return TRUE if self.constant.numerator * sign >= 0 else FALSE
        scale, form = self.primitive()
        return self._encoding().bound(form, quotient(-self.constant, scale), at_least=scale.numerator * sign > 0)

    def _compared(self, other: Number, sign: int) -> Formula:
        """The formula self ≥ other for the sign 1, and self ≤ other for -1. Two constants are compared at once."""
        if type(self) is Term and not self.parts:
            value = other if type(other) is int else term(other).value
            if value is not None:
                holds = self.constant >= value if sign > 0 else self.constant <= value
                return TRUE if holds else FALSE
        return self._plus(other, -1)._not_negative(sign)

    def __ge__(self, other: Number) -> Formula:
        return self._compared(other, 1)

    def __le__(self, other: Number) -> Formula:
        return self._compared(other, -1)

    def __gt__(self, other: Number) -> Formula:
        return Not(self <= other)

    def __lt__(self, other: Number) -> Formula:
        return Not(self >= other)

    def __eq__(self, other: Number) -> Formula:  # type: ignore[override]
        gap = self - other
        return And(gap._not_negative(), gap._not_negative(-1))

    def __ne__(self, other: Number) -> Formula:  # type: ignore[override]
        return Not(self == other)

    def __bool__(self) -> bool:
        raise TypeError("A term has no truth value yet. Compare it, and use And, Or and Not.")

    def __repr__(self) -> str:
        return f"Term({self.text()!r})"


class Ratio(Term):
    """top / bottom with a positive symbolic bottom, as for quotas when the total of the votes is unknown.

    Comparisons clear the denominator. Seats have a bounded range, so seats × bottom stays linear.
    """

    __slots__ = ("bottom", "bounds", "top")

    def __init__(self, top: Term, bottom: Term, bounds: Span) -> None:
        self.top, self.bottom, self.bounds = top, bottom, bounds

    @property
    def value(self) -> None:
        return None

    @property
    def whole(self) -> bool:
        return False

    def span(self) -> Span:
        return self.bounds

    def text(self, int_sort: bool = False) -> str:
        return f"(/ {self.top.text()} {self.bottom.text()})"

    def _scaled(self, factor: Exact) -> Term:
        if factor in (0, 1):
            return self if factor else Term({})
        low, high = (None if end is None else end * factor for end in self.bounds)
        return Ratio(self.top * factor, self.bottom, (low, high) if factor > 0 else (high, low))

    def _plus(self, other: Number, sign: int) -> Term:
        right = term(other)._scaled(sign)
        if right.value == 0:
            return self
        low, high = (None if a is None or b is None else a + b for a, b in zip(self.bounds, right.span(), strict=True))
        if not isinstance(right, Ratio):
            return Ratio(self.top + right * self.bottom, self.bottom, (low, high))
        if right.bottom is self.bottom or (right.bottom - self.bottom).value == 0:
            return Ratio(self.top + right.top, self.bottom, (low, high))
        top = self.top * right.bottom + right.top * self.bottom
        return Ratio(top, self.bottom * right.bottom, (low, high))

    def __mul__(self, other: Number) -> Term:
        right = term(other)
        if right.value is not None:
            return self._scaled(right.value)
        bounds = product_span(self.bounds, right.span())
        if isinstance(right, Ratio):
            return Ratio(self.top * right.top, self.bottom * right.bottom, bounds)
        return Ratio(right * self.top, self.bottom, bounds)

    def _not_negative(self, sign: int = 1) -> Formula:
        return self.top._not_negative(sign)


Number: TypeAlias = Term | int | Fraction


def term(value: Number) -> Term:
    """An int or a Fraction as a constant term. A term passes through."""
    if isinstance(value, Term):
        return value
    if isinstance(value, int | Fraction):
        return Term({}, value)
    raise TypeError(f"Constraints take terms, ints and Fractions, not {type(value).__name__}.")


def ratio(top: Term, bottom: Term, bounds: Span) -> Term:
    """top / bottom for a positive bottom. The caller vouches for the bounds."""
    return top / bottom.value if bottom.value is not None else Ratio(top, bottom, bounds)


def product_span(left: Span, right: Span) -> Span:
    """Bounds on a product, from the bounds on its factors."""
    corners = [a * b for a in left for b in right if a is not None and b is not None]
    if len(corners) == 4:
        return min(corners), max(corners)
    return (0 if all(low is not None and low >= 0 for low, _ in (left, right)) else None), None


def Sum(items: Iterable[Number]) -> Term:
    """The sum of terms, ints and Fractions. It is a term even if there are none."""
    return sum(items, Term({}))  # type: ignore[return-value]


def equal(terms: Iterable[Term], values: Iterable[Number]) -> Formula:
    """The formula that each term equals the value at its position."""
    return And(item == value for item, value in zip(terms, values, strict=True))
