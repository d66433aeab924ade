"""Claims about the seats that given votes get."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from itertools import islice, product
from typing import Any, NamedTuple

from seatproof.methods._base import Election, Outcomes, OwnMethod, ProvableMethod, is_outcome, solve
from seatproof.methods._basics import (
    FaultError,
    InputError,
    Interval,
    LimitError,
    WholeRange,
    quoted,
    time_left,
    whole,
)
from seatproof.methods._terms import FINEST, Encoding, Formula, Not, Or, equal, term
from seatproof.specs._base import count, listed, some, written

from .._checking.comparing import PinnedElection, check_given
from .._elections import Ballots, replaced_names
from .._functions import state_of_chance
from .._search import ask
from .._tracing import DRAWS, SAME_IN_EVERY_PROCESS, TracedMethod
from .base import RULE_KEYS, Claim, about_the_code
from .result import ClaimResult

_CAP_KEYS = frozenset({"state", "at_most"})
_MOST_HOUSES = 100_000


class _Calls(NamedTuple):
    """What the calls of a method's exact code showed."""

    fault: str
    """How the code contradicted the claim, or else no text."""
    repeated: bool
    """Nothing shows that the code has no random generator of its own, so each call was made many times."""
    only_drawn: bool
    """The code made random choices that were drawn, and not all followed."""


class SeatsClaim(Claim):
    """Given votes get exactly these outcomes, or one party gets at most so many seats in a range of houses."""

    subject = "given votes"
    keys = frozenset({"method", "votes", "house", "seats", "outcomes", "state", "at_most", "exempt", *RULE_KEYS})
    needs = ("method", "votes", "house")
    marks = frozenset({"votes", "seats", "outcomes", "at_most"})

    def __init__(self, fields: Mapping[str, Any]) -> None:
        self._ballots = ballots = Ballots.read(fields["votes"])
        if fields.keys() & {"seats", "outcomes", "state", "at_most"} not in ({"seats"}, {"outcomes"}, _CAP_KEYS):
            raise InputError("give one of `seats`, `outcomes`, or `state` with `at_most`.")
        exempt = fields.get("exempt", [])
        exempt = exempt if isinstance(exempt, list) else [exempt]
        rules = fields.get("threshold"), exempt, fields.get("min_seats"), fields.get("max_seats")
        self._method = ballots.ruled(fields["method"], *rules, ranged=all(ballots.votes))
        self.used = [self._method]
        self._houses = WholeRange.parse(fields["house"], "The house")
        self._cap, self._expected = None, set[tuple[int, ...]]()
        if "at_most" in fields:
            self._cap = ballots.position(fields["state"]), whole(fields["at_most"], "`at_most`")
            what = f"{quoted(fields['state'])} gets at most {count(self._cap[1])}"
        else:
            rows = [fields["seats"]] if "seats" in fields else fields["outcomes"]
            self._expected = {self._row(row) for row in (rows if isinstance(rows, list) and rows else [None])}
            what = some([listed(row) for row in sorted(self._expected, reverse=True)], 3)
        if self._houses.high is None or self._houses.high - self._houses.low >= (_MOST_HOUSES if self._cap else 1):
            raise LimitError(f"give one house for `seats` or `outcomes`, and at most {_MOST_HOUSES:,} for `at_most`.")
        super().__init__(fields, f"{self._method.name}, house {self._houses}: {what}")

    def _row(self, row: Any) -> tuple[int, ...]:
        names = self._ballots.names
        if isinstance(row, dict) and row.keys() == set(names):
            row = [row[name] for name in names]
        if not isinstance(row, list) or len(row) != len(names):
            raise InputError(f"an outcome gives seats for each of the {len(names)} parties.")
        return tuple(whole(seats, "A number of seats") for seats in row)

    def _fault(self, method: ProvableMethod, deadline: float | None) -> str:
        """A sentence on the first house at which the exact method contradicts the claim, or else no text."""
        for house in self._houses.up_to(0):
            time_left(deadline)
            outcomes = solve(method, self._ballots.votes, house)
            if not self._fits(outcomes):
                shown = some([listed(seats) for seats in islice(outcomes, 4)])
                others = " among others" if outcomes.count > 4 else ""
                return f"{method.full_name} gives {shown}{others} for house {house}"
        return ""

    def _fits(self, outcomes: Outcomes) -> bool:
        if self._cap:
            return outcomes.spread()[self._cap[0]][1] <= self._cap[1]
        return outcomes.count == len(self._expected) and all(seats in outcomes for seats in self._expected)

    def _broken(self, election: Election) -> Formula:
        """The constraints for "the method contradicts the claim in this election"."""
        seats = election.seats()
        expected = Or(equal(seats, row) for row in self._expected)
        wrong = seats[self._cap[0]] > self._cap[1] if self._cap else Not(expected)
        lacking = (~is_outcome(self._method, election, [term(k) for k in row]) for row in self._expected)
        return Or(is_outcome(self._method, election, seats) & wrong, lacking)

    def _decide(self, jobs: int | None, timeout: Any, deadline: float | None) -> ClaimResult:
        votes, interval = self._ballots.votes, self._method.parameter
        scope = f"{self._method.full_name}, votes {some([written(vote) for vote in votes], 8)}, house {self._houses}"
        # The bounds follow the claim's name, and do not repeat a house that it has already.
        house = f"house {self._houses}"
        bounds = " for the given votes" if house in self.name else f" for the given votes and {house}"
        bounds += self._rules_in_words(self._method)
        calls = self._call_exact_code(deadline)
        if notes := replaced_names(self._method, self._ballots.names):
            return self._result("unknown", scope, f"{notes[0]} If names do not matter to it, give the votes as a list")
        if self._method.traced or isinstance(self._method.plain, OwnMethod):  # It was called in one process only.
            bounds += f", if {SAME_IN_EVERY_PROCESS}"
        if calls.repeated:
            bounds += f", in each of {DRAWS} calls"
        # Draws can show that a party gets too many seats, but neither that it cannot, nor that an outcome is missing.
        if calls.only_drawn and not (calls.fault and self._cap):
            return self._result("unknown", scope, "the code makes random choices that cannot all be followed")
        if calls.fault:
            return self._result("refuted", scope, calls.fault)
        if interval is None:
            return self._result("proved", scope, bounds=bounds)
        bounds += about_the_code((), written_twice=isinstance(self._method.plain, OwnMethod))
        return self._decide_for_every_parameter(scope, bounds, deadline)

    def _call_exact_code(self, deadline: float | None) -> _Calls:
        """Try the claim on the exact code, at the lowest value of the method's parameter if it has one."""
        plain, interval = self._method.plain, self._method.parameter
        tracer = plain.tracer if isinstance(plain, TracedMethod) and plain.is_function else None
        if tracer:
            tracer.random = True  # A function may draw on a generator of its own, which no single call shows.
        chance = state_of_chance()
        fault = self._fault(self._method if interval is None else self._method.at(interval.low), deadline)
        repeated = isinstance(plain, TracedMethod) and (plain.own is not None or plain.tracer.only_called)
        if repeated and not tracer:  # A function's tracer repeats the calls by itself.
            for _ in range(DRAWS - 1):
                fault = fault or self._fault(self._method, deadline)
        only_drawn = tracer.only_drawn if tracer else state_of_chance() != chance
        return _Calls(fault, repeated, only_drawn)

    def _compare_the_two_forms(self, interval: Interval, deadline: float | None) -> None:
        """Raise FaultError if a user's constraints differ from the exact code, at some houses and parameters."""
        houses = self._houses.up_to(0)
        values = (interval.low + (interval.high - interval.low) * Fraction(step, 12) for step in range(13))
        for value, house in product(filter(interval.__contains__, values), houses[:: -(-len(houses) // 20)]):
            check_given(PinnedElection(self._method, self._ballots.votes, house, value, deadline))

    def _decide_for_every_parameter(self, scope: str, bounds: str, deadline: float | None) -> ClaimResult:
        """The votes are given and the parameter is not, so the solver covers its whole interval."""
        votes, interval = self._ballots.votes, self._method.parameter
        assert interval is not None
        if isinstance(self._method.plain, OwnMethod):
            self._compare_the_two_forms(interval, deadline)
        for level in range(FINEST + 1):
            encoding = Encoding(level=level, deadline=deadline)
            largest, s = Election(encoding, votes, self._houses.up_to(0)[-1]), encoding.parameter(interval)
            encoding.assume(Or([self._broken(largest.at(size)) for size in reversed(self._houses.up_to(0))]))
            answer = ask(encoding.script(), [s], deadline=deadline)
            if answer.status == "unsat" and not encoding.narrowed:
                return self._result("proved", f"{scope}, every s", bounds=bounds)
            if answer.status == "sat" and (fault := self._fault(self._method.at(answer.value(s)), deadline)):
                return self._result("refuted", scope, fault)
            if answer.status == "sat" and not encoding.approximate:
                raise FaultError(f"The constraints and the exact code disagree on {scope}, at s = {answer.value(s)}.")
        return self._result("unknown", scope, "the solver gave up")
