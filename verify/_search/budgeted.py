"""The search where the user gave no house: the cases have an allowance of work, and the scope ends where that does.

Work is counted in the solver's steps and the length of the queries, never in seconds. So the scope is the same on
every machine, and with any number of jobs. Ten million units take about a second.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from seatproof.methods._basics import Exact, WholeRange
from seatproof.specs._base import ProvableProperty

from .deciding import Decision
from .obligations import Case
from .search import Search

_ALLOWANCE = 50_000_000
_FOR_EXTRAS = 4_000_000
"""The work after which a run of cases leaves out the houses that the verdict does not need."""
_FOR_UNTYING = 40_000_000
"""The work, on top of the allowance, for finding a witness without a tie in place of one that has a tie."""

_LEAST_STATES, _LEAST_HOUSE = 3, 2
"""The scope goes at least this far, whatever that takes."""
_USEFUL_HOUSE = 6
"""Up to here a run may take more than its share, and the scope has fewer states rather than end below it."""


@dataclass
class _Share:
    """The work that one run of cases may take, which is those of one number of states, and what it has taken."""

    size: int
    spent: int = 0
    dearest_house: int = 0


@dataclass
class BudgetedSearch(Search):
    """A search that chooses its own houses. It is for methods and properties without a user's code."""

    default_states: bool = False
    """The user gave no number of states either."""
    ran_out: bool = False
    """The work ended before the default scope did."""
    _left: int = _ALLOWANCE
    _share: _Share | None = None

    def _search_what_remains(self, parts: list[ProvableProperty], states: int, default: WholeRange | None) -> None:
        """Give these states their share of the work, and then narrow the scope to the houses that they reached."""
        assert default and default.high
        before = self.question
        if not self._suspects(parts, states):
            self._narrow(default.high)
        self._share = _Share(int(self._left * self._part_for(parts, states)))
        self._search_cases(parts, states)
        if self.witness or self._known_house(states) or self.left_open:
            return
        if self._is_better_left_out(states):
            self.question = replace(before, states=replace(before.states, high=states - 1))
            del self.closed_to[states]
        else:
            self._narrow(self.closed_to[states])

    def _narrow(self, house: int) -> None:
        """Let the scope end at this house, unless it ends earlier."""
        if house in self.question.house:
            self.question = self.question.with_house(replace(self.question.house, high=house))

    def _is_better_left_out(self, states: int) -> bool:
        """Whether these states would cost the scope nearly all of its houses."""
        reached = self.closed_to[states]
        too_few = reached < _USEFUL_HOUSE and reached + 1 in self.question.house
        return too_few and self.default_states and states > _LEAST_STATES and self.fails_at is None

    def _part_for(self, parts: Sequence[ProvableProperty], states: int) -> Exact:
        """The part of the work that is left which these states may take. The rest is kept for more states."""
        later = (self.fails_at[0] if self.fails_at else self.question.counts[-1]) - states
        if later <= 0:  # Promising cases are not counted, so where they follow, the others leave half for them.
            has_leads = any(self._leads(parts, states, self.question.houses, few=True))
            return Fraction(1, 2) if has_leads else 1
        if self.fails_at or self._suspects(parts, states):  # The search is likely to end soon.
            return Fraction(2, 3)
        return Fraction(1, 2 ** (later + 1) - 1)  # Each further state gets twice as much.

    def _tries_briefly(self, states: int | None) -> bool:
        return True  # The cases can take the place of any proof.

    def close_up_to(self, states: int, house: int) -> None:
        # The cases of two states are cheap, and stand between a violation and knowing that it is the smallest.
        self._share = _Share(2 * _ALLOWANCE if states == 2 else self._left)
        super().close_up_to(states, house)

    def _in_order(self, parts: Sequence[ProvableProperty], states: int, houses: range) -> bool:
        """Go house by house, while the work lasts."""
        least = max(_LEAST_HOUSE, self.question.method.horizon) if states == 2 else _LEAST_HOUSE
        assert self._share is not None
        for house in houses:
            if house > least and not self._affords(self._share, parts, states, house):
                self.ran_out = self.ran_out or house in self.question.house
                break
            question = replace(self.question, brief=house > least)
            work, last = self._decide_cases(parts, states, range(house, house + 1), question)
            self._left -= work
            self._share.spent += work
            self._share.dearest_house = max(self._share.dearest_house, work)
            if last is not None:
                self.ran_out = self.ran_out or (last.cut_short and house in self.question.house)
                self._share.size = 0  # No later call goes on past the gap.
                return last.witness is not None
        return False

    def _affords(self, share: _Share, parts: Sequence[ProvableProperty], states: int, house: int) -> bool:
        """Whether to go on to this house, which may cost twice as much as any before it."""
        expected = 2 * share.dearest_house
        past_violation = self.fails_at is not None and house > self.fails_at[1] and not self._suspects(parts, states)
        if past_violation or house not in self.question.house:
            return share.spent + expected <= min(share.size, _FOR_EXTRAS)
        return expected <= self._left if house <= _USEFUL_HOUSE else share.spent + expected <= share.size

    def _without_ties(self, cases: Iterable[Case]) -> Iterator[Decision]:
        work = 0
        for decision in self.decide_all(cases, replace(self.question, tie_free=True, brief=True)):
            yield decision
            if (work := work + decision.work) > _FOR_UNTYING:
                return
