"""Boolean formulas, held as SMT-LIB text.

Text is what the solver reads fastest, what the evidence stores and what a resume file is keyed by.
Constants fold as formulas are built, which keeps the quotatone queries small.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NoReturn, TypeAlias


class Formula:
    """A constraint. Combine with `&`, `|`, `~`, `==`, `!=`, `And`, `Or`, `Not` and `Implies`."""

    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text

    def __and__(self, other: Truth) -> Formula:
        return And(self, other)

    def __or__(self, other: Truth) -> Formula:
        return Or(self, other)

    def __invert__(self) -> Formula:
        return Not(self)

    def __eq__(self, other: Truth) -> Formula:  # type: ignore[override]
        """That both hold or neither does. Python's own `==` would compare the objects, and so drop the constraint."""
        return Iff(self, other)

    def __ne__(self, other: Truth) -> Formula:  # type: ignore[override]
        return Not(Iff(self, other))

    __rand__ = __and__
    __ror__ = __or__
    __hash__ = object.__hash__

    def __bool__(self) -> NoReturn:
        # `a and b` or `0 < x < 1` would silently drop a constraint.
        raise TypeError("A formula has no truth value yet. Use And, Or and Not instead of and, or, not and if.")

    def __repr__(self) -> str:
        return f"Formula({self.text!r})"


Truth: TypeAlias = Formula | bool
TRUE = Formula("true")
FALSE = Formula("false")


def formula(value: Truth) -> Formula:
    """A bool as the constant TRUE or FALSE. A formula passes through."""
    if isinstance(value, Formula):
        return value
    if value is True or value is False:
        return TRUE if value else FALSE
    raise TypeError(f"Expected a formula or a bool, got {type(value).__name__}.")


def _join(word: str, unit: Formula, zero: Formula, parts: tuple[Truth | Iterable[Truth], ...]) -> Formula:
    """The parts joined by `word`. A part that is `unit` is dropped, and one that is `zero` decides the whole."""
    kept: list[Formula] = []
    for part in parts:
        for item in (part,) if isinstance(part, Formula | bool) else part:
            operand = item if type(item) is Formula else formula(item)
            if operand is zero:
                return zero
            if operand is not unit:
                kept.append(operand)
    if len(kept) < 2:
        return kept[0] if kept else unit
    return Formula(f"({word} {' '.join([operand.text for operand in kept])})")


def And(*parts: Truth | Iterable[Truth]) -> Formula:
    """All of the formulas, given one by one or as iterables."""
    return _join("and", TRUE, FALSE, parts)


def Or(*parts: Truth | Iterable[Truth]) -> Formula:
    """At least one of the formulas, given one by one or as iterables."""
    return _join("or", FALSE, TRUE, parts)


def Not(part: Truth) -> Formula:
    operand = formula(part)
    if operand is TRUE or operand is FALSE:
        return TRUE if operand is FALSE else FALSE
    return Formula(operand.text[5:-1] if operand.text.startswith("(not ") else f"(not {operand.text})")


def Implies(premise: Truth, conclusion: Truth) -> Formula:
    return Or(Not(premise), conclusion)


def Iff(left: Truth, right: Truth) -> Formula:
    return And(Implies(left, right), Implies(right, left))


def guarded(whole: Formula, guards_of: Callable[[str], Iterable[Formula]], wanted: bool = True) -> Formula:
    """The formula in which a comparison, negated or not, counts only where its guards hold.

    A guard says that the thing compared exists (see `Encoding.guards`). Where it does not, the comparison must never
    help to make the whole formula true. So it counts as false where it is `wanted` true, and as true under an odd
    number of negations.
    """
    text = whole.text
    if text.startswith("(not "):
        return Not(guarded(Not(whole), guards_of, not wanted))
    if not text.startswith(("(and ", "(or ")):
        return And(whole, guards_of(text)) if wanted else Implies(And(guards_of(text)), whole)
    # The operands of an `and` or an `or` end at the spaces outside all inner brackets, and at its closing bracket.
    parts, depth, start = [], 0, text.index(" ") + 1
    for place in range(start, len(text)):
        depth += {"(": 1, ")": -1}.get(text[place], 0)
        if depth < 0 or (depth == 0 and text[place] == " "):
            parts.append(guarded(Formula(text[start:place]), guards_of, wanted))
            start = place + 1
    return And(parts) if text.startswith("(and ") else Or(parts)
