"""Each state's seats minus its quota over a range of houses, reduced to what a picture can hold."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from seatproof.methods._base import solve
from seatproof.methods._basics import LimitError, RulesError
from seatproof.specs._base import Violation

from .subject import PictureSubject

MOST_ROWS = 60
_MOST_COLUMNS = 160
_MARGIN = 8
"""How many houses are shown on either side of a counterexample."""


@dataclass(frozen=True)
class GapRow:
    """One state's gaps. A gap is its seats minus its quota."""

    state: int
    lows: list[float]
    highs: list[float]
    """The extremes of each column, over its houses and their ties. Infinite where no house has an outcome."""
    hit: dict[int, float]
    """The columns in which a violation names this state, each with the gap in the outcome that fails."""


@dataclass(frozen=True)
class Gaps:
    subject: PictureSubject
    columns: list[range]
    """Runs of houses: single ones, unless the range is long."""
    rows: list[GapRow]
    failing: dict[str, list[int]]
    """The columns in which each property fails."""


def measure(subject: PictureSubject, houses: range, failures: Sequence[tuple[int, Violation]]) -> Gaps:
    """The gaps over these houses, for the states that are most often hit by a violation, or else largest."""
    votes, total = subject.votes, sum(subject.votes)

    def gap(state: int, seats: int, house: int) -> float:
        return float((seats * total - votes[state] * house) / total)

    width = -(-len(houses) // _MOST_COLUMNS)
    columns = [houses[start : start + width] for start in range(0, len(houses), width)]
    failing: dict[str, set[int]] = {}
    hit: dict[int, dict[int, float]] = {}
    for house, violation in failures:
        column = (house - houses[0]) // width
        failing.setdefault(violation.property, set()).add(column)
        judged = next((instance for instance in violation.instances if instance.house == house), violation.instances[0])
        for state in violation.states:
            hit.setdefault(state, {}).setdefault(column, gap(state, judged.seats[state], house))
    times = Counter(state for _, violation in failures for state in violation.states)
    shown = sorted(sorted(range(len(votes)), key=lambda i: (-times[i], -votes[i]))[:MOST_ROWS])
    rows = [GapRow(i, [inf] * len(columns), [-inf] * len(columns), hit.get(i, {})) for i in shown]
    for house in houses:
        try:
            spread = solve(subject.method, votes, house).spread()
        except (RulesError, LimitError):
            continue
        column = (house - houses[0]) // width
        for row in rows:
            low, high = (gap(row.state, seats, house) for seats in spread[row.state])
            row.lows[column], row.highs[column] = min(row.lows[column], low), max(row.highs[column], high)
    return Gaps(subject, columns, rows, {name: sorted(where) for name, where in failing.items()})


def around(subject: PictureSubject) -> Gaps:
    """The houses near a counterexample, each judged anew on its votes."""
    houses = range(max(1, subject.house - _MARGIN), subject.house + _MARGIN + 1)
    failures = [(house, violation) for house in houses if (violation := subject.violation(subject.votes, house))]
    return measure(subject, houses, failures)
