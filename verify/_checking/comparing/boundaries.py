"""Having the solver put votes on the boundary of each comparison in a user's formula.

The formula is built in an encoding that records every comparison. A second copy of it has one comparison turned round.
Where the two copies differ and that comparison's sides are equal, the comparison decides the result, so a `<` written
for a `<=` shows there. Only definitions are copied, so a turn inside a rounding, which is an unknown of its own,
does not reach the result. Such a comparison still gets a point on its boundary.
"""

from __future__ import annotations

import re
import sys
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from random import Random
from types import FrameType
from typing import Literal, TypeAlias

from seatproof.methods._base import Election
from seatproof.methods._basics import Exact
from seatproof.methods._terms import Encoding, Formula, Or, Sketch, Sum, Term, literal, term

from ..._search import Session

Freedom: TypeAlias = Literal["shares", "scale", "all"]
"""What the solver may change of the votes: their shares, their common scale, or both.

With one of the first two, a query stays small however large the house is.
"""

_BOOKKEEPING = {Encoding.select.__code__, Encoding._atom.__code__, Encoding._keep_order.__code__}
"""Comparisons that these make belong to the encoding, and not to the user's formula."""
_DEFINED = re.compile(r"\b[tfc]\d+\b")
"""The names that a script defines: `Encoding` gives t to terms and f to formulas, and this module c to comparisons."""
_MOST_PLACES = 24


@dataclass(frozen=True)
class _Recorded:
    number: int
    site: Hashable
    """The calls that led to the comparison."""
    shape: Hashable
    """Its limit and its coefficients, which tell apart the comparisons that one place makes."""
    equality: Formula
    """That its two sides are equal; or for a whole form and a fractional limit, that they are as near as can be."""


class Recording(Sketch):
    """An encoding that gives each comparison a name, and notes where in the code it was made.

    As a `Sketch` it takes square roots for close fractions, since it only proposes votes and proves nothing.
    """

    root_digits = 9
    """The votes are unknown here, and the solver is quicker with short fractions."""

    def __init__(self, deadline: float | None) -> None:
        super().__init__(deadline)
        self.comparisons: list[_Recorded] = []
        self._root: FrameType | None = None

    def election(self, start: Sequence[Exact], house: int, freedom: Freedom) -> Election:
        """Unknown votes, which share with `start` whatever is not free."""
        total = sum(start)
        if freedom == "scale":
            size = self.positive()
            made = Election(self, [size * Fraction(vote, total) for vote in start], house)
            made.shares = tuple(term(Fraction(vote, total)) for vote in start)
            return made
        votes = [self.positive() for _ in start]
        if freedom == "all":
            return Election(self, votes, house)
        self.assume(Sum(votes) == total)
        return Election(self, votes, house, total=total)

    def record(self, build: Callable[[], Formula]) -> Formula:
        """Build a formula, and record the comparisons that are made on the way."""
        self._root = sys._getframe()
        try:
            return build()
        finally:
            self._root = None

    def _site(self) -> Hashable:
        """The calls from `record` down to the present comparison, or None if that is the encoding's own."""
        calls, frame = [], sys._getframe(2)  # The caller of `bound`.
        while frame is not self._root and frame.f_back:
            if frame.f_code in _BOOKKEEPING:
                return None
            calls.append((frame.f_code, frame.f_lasti))
            frame = frame.f_back
        return tuple(calls)

    def bound(self, form: Term, limit: Exact, *, at_least: bool) -> Formula:
        """Every comparison of two terms comes down to this call, so this is where each one is named and recorded."""
        made = super().bound(form, limit, at_least=at_least)
        if self._root is None or (site := self._site()) is None:
            return made
        name = self._name("c")
        self._lines.append(f"(define-fun {name} () Bool {made.text})")
        equality = Formula(f"(= {form.text()} {literal(round(limit) if form.whole else limit)})")
        self.comparisons.append(_Recorded(int(name[1:]), site, (limit, *sorted(form.parts.values())), equality))
        return Formula(name)

    def _with_one_flipped(self) -> str:
        """Every definition once more, with the comparison that `which` names turned round."""
        lines = ["(declare-const which Int)"]
        for line in self._lines:
            if line.startswith("(define-fun "):
                line = _DEFINED.sub(r"\g<0>_", line)
                if line.startswith("(define-fun c"):
                    head, _, body = line[:-1].partition(" () Bool ")
                    number = head.removeprefix("(define-fun c").removesuffix("_")
                    line = f"{head} () Bool (xor {body} (= which {number})))"
                lines.append(line)
        return "\n".join(lines)

    def points(
        self,
        formula: Formula,
        wanted: Sequence[Term],
        session: Session,
        random: Random,
        undeciding: Counter[Hashable] | None,
    ) -> list[list[Exact]]:
        """The wanted values on the boundaries of some comparisons, if possible where they decide the formula.

        Comparisons are grouped by their place in the code, and up to `_MOST_PLACES` groups get one point each.
        `undeciding` counts, across calls, how often in a row the solver found no point at which a place decides. Such
        a place gets fewer turns. A deep visit passes None: every place then has its turn, once for each `shape`.
        """
        groups: dict[Hashable, list[_Recorded]] = {}
        for comparison in self.comparisons:
            key = (comparison.site, comparison.shape) if undeciding is None else comparison.site
            groups.setdefault(key, []).append(comparison)
        undeciding = Counter() if undeciding is None else undeciding
        turns = [key for key in groups if undeciding[key] < 3 or random.randrange(undeciding[key]) == 0]
        if not turns:
            return []
        formula = self.named(formula)
        session.load(self.script() + self._with_one_flipped(), brief=True)
        decides = "(xor {} {})".format(formula.text, _DEFINED.sub(r"\g<0>_", formula.text))
        found = []
        for key in random.sample(turns, min(len(turns), _MOST_PLACES)):
            comparisons = random.sample(groups[key], len(groups[key]))
            chosen = Or(
                Formula(f"(and (= which {comparison.number}) {comparison.equality.text})") for comparison in comparisons
            )
            values = session.ask(f"(and {decides} {chosen.text})", wanted)
            undeciding[key] = 0 if isinstance(values, list) else undeciding[key] + 1
            if not isinstance(values, list):
                values = session.ask(comparisons[0].equality.text, wanted)
            if isinstance(values, list) and values not in found:
                found.append(values)
        return found
