"""Going through the sizes of a test: all houses at once where its code allows, and otherwise house by house."""

from __future__ import annotations

from dataclasses import dataclass, field

from seatproof.methods._basics import round_down
from seatproof.specs._base import short

from .._checking import BONUS_PATHS, TracedScope
from .._search import TRACED_HOUSE
from .._tracing import MOST_PATHS, Trace
from .following import TracedTest
from .inputs import Input, Lengths, VotesLayout
from .running import Outcome, RealTest
from .settling import SizeReport, settle
from .size import SizeToTrace

FIRST_HOUSES = len(TRACED_HOUSE.up_to(0))
"""So many houses of a range that is too long are traced one by one, in search of a failure."""
_MOST_HOUSES = 10_000
_PATHS_OF_A_SEARCH = 20_000
"""The most paths for one size, where the verdict can no longer be a proof."""


@dataclass
class Evidence:
    """What the traces that have closed their sizes add up to."""

    traces: list[Trace] = field(default_factory=list)
    total_limit: int | None = None
    product_limit: int | None = None
    """The limits of those with a given house, on the total, and of those for every house, on total × house."""
    traced: set[int | Outcome] = field(default_factory=set)
    """The asserts that some path comes to, by their places, and the ways in which paths end."""
    confirmed: set[int | Outcome] = field(default_factory=set)
    """The same for the paths that an input of the scope is known to take."""

    @property
    def paths(self) -> int:
        return sum(trace.paths for trace in self.traces)

    @property
    def floats(self) -> bool:
        """Whether the test computes with floats or Decimals."""
        return any(trace.floats for trace in self.traces)

    def add(self, report: SizeReport) -> None:
        trace = report.trace
        self.traces.append(trace)
        if trace.limit is not None and trace.any_house:
            self.product_limit = round_down(min(trace.limit, self.product_limit or trace.limit))
        elif trace.limit is not None:
            self.total_limit = round_down(min(trace.limit, self.total_limit or trace.limit))
        for paths, seen in ((report.traced, self.traced), (report.confirmed, self.confirmed)):
            for path in paths:
                seen.update(path.asserts, [path.outcome])


class ProofSearch:
    """It traces a test by rising size, until a real run fails, tracing stops or the scope is closed."""

    def __init__(self, test: RealTest, *, exact: bool, deadline: float | None) -> None:
        self.test, self.scope, self.exact, self.deadline = test, test.scope, exact, deadline
        self.traced = TracedTest(test, exact=exact)
        self.evidence = Evidence()
        self.closed_to: dict[Lengths, int | None] = {}
        """For these lengths of the lists, the last house up to which all are closed. None stands for no end."""
        self.obstacle = self.why_house_by_house = ""
        """What keeps the first size open that is, and what has kept the code from a trace for every house."""
        self.at_once = False
        """A trace for every house has gone through, so a large house is no more work than a small one."""
        self.stopped: SizeReport | None = None
        self.suspects: list[Input] = []

    @property
    def has_too_many_houses(self) -> bool:
        """Whether the range is too long to go house by house."""
        houses = self.scope.houses
        return houses.high is None or houses.high - houses.low >= _MOST_HOUSES

    def run(self) -> None:
        for counts in self.scope.all_counts():
            # Other lengths with the same sum may still fail in a smaller house.
            if self.stopped or (self.test.failure and len(self.test.failure.given.votes) < sum(counts)):
                return
            self._search(counts)

    def _search(self, counts: Lengths) -> None:
        houses, layouts = self.scope.houses, list(self.scope.layouts(counts))
        self.closed_to[counts] = houses.low - 1
        if houses.low == 0:  # A trace for every house begins at 1.
            self._close_house(layouts, 0)
        if houses.high == 0 or self.stopped or (self.test.failure and self.test.failure.given.house == 0):
            return
        left = [layout for layout in layouts if not (self.stopped or self._settles_all_houses(layout))]
        self._lower_the_total(layouts)
        if left:
            self._go_house_by_house(left)
        elif not (self.stopped or self.test.failure) and self.closed_to[counts] == max(houses.low - 1, 0):
            self.closed_to[counts] = houses.high

    def _go_house_by_house(self, layouts: list[VotesLayout]) -> None:
        first = max(1, self.scope.houses.low)
        last = first + FIRST_HOUSES - 1 if self.has_too_many_houses else self.scope.houses.high or 0
        for house in range(first, last + 1):
            failure = self.test.failure
            if self.stopped or (failure and house >= min(failure.given.house, first + FIRST_HOUSES)):
                return
            if self._close_house(layouts, house) > BONUS_PATHS and self.has_too_many_houses:
                return

    def _lower_the_total(self, layouts: list[VotesLayout]) -> None:
        """A trace for every house finds the first house that fails. One for that house alone finds its least total."""
        if self.test.failure is None:
            return
        house = self.test.failure.given.house
        for layout in layouts:
            if not (self.stopped or TracedScope().tries_one_trace(layout.unknowns, house)):
                self._follow(layout, house)

    def _follow(self, layout: VotesLayout, house: int | None) -> SizeReport:
        is_hopeless = self.obstacle or self.test.failure or (house is not None and self.has_too_many_houses)
        most_paths = _PATHS_OF_A_SEARCH if is_hopeless and house != 0 else MOST_PATHS
        report = settle(self.traced, SizeToTrace(self.scope, layout, house), most_paths, self.deadline)
        report.doubt = report.doubt or self._beyond_the_limit(report, layout)
        self.suspects += report.suspects
        if not report.obstacle:
            self.evidence.add(report)
        elif report.out_of_time or self.traced.keeps_state or (report.trace.problem and house is not None):
            self.stopped, self.obstacle = report, report.obstacle
        return report

    def _beyond_the_limit(self, report: SizeReport, layout: VotesLayout) -> str:
        """Why a trace does not cover the numbers that the scope names, if floats stop short of them."""
        trace, houses = report.trace, self.scope.houses
        if trace.limit is None:
            return ""
        needed = max(layout.unknowns, sum(totals.high or totals.low for totals in self.scope.totals.values()))
        if trace.any_house:
            needed *= houses.high or houses.low
        if needed <= (limit := round_down(trace.limit)):
            return ""
        what = "total × house" if trace.any_house else "total"
        return f"rounding at {trace.limited_at} is accounted for only up to a {what} of {short(limit)}"

    def _settles_all_houses(self, layout: VotesLayout) -> bool:
        """Try one trace for every house. True if that closes them all, or finds the smallest that fails."""
        if self.why_house_by_house or not TracedScope().tries_one_trace(layout.unknowns, self.scope.houses.high):
            return False
        report = self._follow(layout, None)
        self.at_once |= not report.trace.problem
        if report.obstacle and not report.has_failed:
            self.why_house_by_house = report.obstacle
        return not self.why_house_by_house

    def _close_house(self, layouts: list[VotesLayout], house: int) -> int:
        """Trace one house with each of these layouts. It gives the most paths that one of them has."""
        obstacle, paths = "", 0
        for layout in layouts:
            report = self._follow(layout, house)
            obstacle, paths = obstacle or report.obstacle, max(paths, report.trace.paths)
            if self.stopped:
                break
        self.obstacle = self.obstacle or obstacle
        if not obstacle and self.closed_to[counts := layouts[0].counts] == house - 1:
            self.closed_to[counts] = house
        return paths
