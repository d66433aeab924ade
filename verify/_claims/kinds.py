"""The kinds of claim, and how each is decided."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any, ClassVar

from seatproof.methods._base import Election, Misbehaved, Outcomes, ProvableMethod, is_outcome, solve
from seatproof.methods._basics import (
    FaultError,
    InputError,
    LimitError,
    WholeRange,
    deadline_after,
    one_of,
    quoted,
    time_left,
    whole,
    why_stopped,
)
from seatproof.methods._terms import FINEST, TRUE, And, Encoding, Formula, Not, Or, equal, term
from seatproof.specs._base import count, get_property, listed, some, written
from seatproof.specs._properties import DEFAULT_PROPERTY, STATEMENTS, Pair, Unknowns

from .._check import check
from .._checking import CheckResult, Verdict, bounds_in_words
from .._elections import Ballots
from .._impossible import GridQuestion, impossible
from .._loading import guarded
from .._search import Question, ask, interruptible
from .._tracing import method_of

COMMON_KEYS = frozenset({"name", "group", "expect", "timeout"})
_RULES = ("threshold", "min_seats", "max_seats")
_MOST_HOUSES = 100_000


@dataclass(frozen=True)
class ClaimAnswer:
    verdict: Verdict
    scope: str
    detail: str = ""
    check: CheckResult | None = None
    bounds: str = ""
    """What limits a proof, to follow the claim's name."""


class Claim(ABC):
    subject: ClassVar[str]
    keys: ClassVar[frozenset[str]]
    needs: ClassVar[tuple[str, ...]]
    marks: ClassVar[frozenset[str] | None]
    """The keys by which a claim of this kind is recognised. None for the kind that is left."""

    def __init__(self, fields: Mapping[str, Any], name: str) -> None:
        self.name: str = fields.get("name", name)
        self.group: str = fields.get("group", "")
        self.expected: str = fields.get("expect", "proved")
        self.timeout: Any = fields.get("timeout")

    def decide(self, jobs: int | None = None, timeout: Any = None) -> ClaimAnswer:
        """`timeout` applies where the claim has none of its own."""
        limit = timeout if self.timeout is None else self.timeout
        deadline = deadline_after(limit)
        try:
            with interruptible(), guarded(deadline):
                return self._decide(jobs, limit, deadline)
        except TimeoutError as error:
            return ClaimAnswer("unknown", "", why_stopped(error, limit))
        except Misbehaved as error:
            return ClaimAnswer("refuted", "", str(error))

    @abstractmethod
    def _decide(self, jobs: int | None, timeout: Any, deadline: float | None) -> ClaimAnswer: ...


class PropertyClaim(Claim):
    subject = "a property"
    keys = frozenset({"method", "property", "states", "house", "lambda", "ties", "total", "assume_exact", *_RULES})
    needs = ("method", "expect")
    marks = None

    def __init__(self, fields: Mapping[str, Any]) -> None:
        asked = self.keys - {"method", "property", "assume_exact"}
        self._options = {key.replace("lambda", "lambda_"): fields[key] for key in asked if key in fields}
        if not isinstance(exact := fields.get("assume_exact", False), bool):
            raise InputError("`assume_exact` is true or false.")
        # Looked up now, as a later file may register something else under the same name.
        self._method = method_of(fields["method"], assume_exact=exact)
        self._question = Question.read(self._method, fields.get("property", DEFAULT_PROPERTY), **self._options)
        super().__init__(
            fields, " ".join([self._method.name, *self._question.method.flags(), self._question.prop.name])
        )

    def _decide(self, jobs: int | None, timeout: Any, deadline: float | None) -> ClaimAnswer:
        result = check(self._method, self._question.prop, **self._options, timeout=timeout, jobs=jobs)
        detail = result.reason
        if found := result.counterexample:
            detail = f"votes {','.join(map(written, found.instances[0].votes))}. {found.violation.explain()}"
        return ClaimAnswer(result.verdict, result._scope_text, detail, result, bounds_in_words(result._question))


class SeatsClaim(Claim):
    """Given votes get exactly these outcomes, or one party gets at most so many seats in a range of houses."""

    subject = "given votes"
    keys = frozenset({"method", "votes", "house", "seats", "outcomes", "state", "at_most", "exempt", *_RULES})
    needs = ("method", "votes", "house")
    marks = frozenset({"votes", "seats", "outcomes", "at_most"})

    def __init__(self, fields: Mapping[str, Any]) -> None:
        self._ballots = ballots = Ballots.read(fields["votes"])
        if sum(key in fields for key in ("seats", "outcomes", "at_most")) != 1 or ("state" in fields) != (
            "at_most" in fields
        ):
            raise InputError("give one of `seats`, `outcomes`, or `state` with `at_most`.")
        exempt = fields.get("exempt", [])
        rules = (
            fields.get("threshold"),
            exempt if isinstance(exempt, list) else [exempt],
            fields.get("min_seats"),
            fields.get("max_seats"),
        )
        self._method = ballots.ruled(fields["method"], *rules, ranged=all(ballots.votes))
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
        """What the exact method does against the claim; empty if nothing."""
        for house in self._houses.up_to(0):
            time_left(deadline)
            found = solve(method, self._ballots.votes, house)
            if not self._fits(found):
                shown = some([listed(seats) for seats in islice(found, 4)]) + " among others" * (found.count > 4)
                return f"{method.name} gives {shown} for house {house}"
        return ""

    def _fits(self, found: Outcomes) -> bool:
        if self._cap:
            return found.spread()[self._cap[0]][1] <= self._cap[1]
        return found.count == len(self._expected) and all(seats in found for seats in self._expected)

    def _broken(self, election: Election) -> Formula:
        seats = election.seats()
        wrong = (
            seats[self._cap[0]] > self._cap[1] if self._cap else Not(Or(equal(seats, row) for row in self._expected))
        )
        lacking = (~is_outcome(self._method, election, [term(k) for k in row]) for row in self._expected)
        return Or(is_outcome(self._method, election, seats) & wrong, lacking)

    def _decide(self, jobs: int | None, timeout: Any, deadline: float | None) -> ClaimAnswer:
        votes, interval = self._ballots.votes, self._method.parameter
        scope = f"{self._method.name}, votes {some([written(vote) for vote in votes], 8)}, house {self._houses}"
        bounds = " for the given votes" + f" and house {self._houses}" * (f"house {self._houses}" not in self.name)
        if fault := self._fault(self._method if interval is None else self._method.at(interval.low), deadline):
            return ClaimAnswer("refuted", scope, fault)
        if interval is None:
            return ClaimAnswer("proved", scope, bounds=bounds)
        # The votes are given and the parameter is not, so the solver covers its whole interval.
        for level in range(FINEST + 1):
            encoding = Encoding(level=level, deadline=deadline)
            largest, s = Election(encoding, votes, self._houses.up_to(0)[-1]), encoding.parameter(interval)
            encoding.assume(Or([self._broken(largest.at(house)) for house in reversed(self._houses.up_to(0))]))
            answer = ask(encoding.script(), [s], deadline=deadline)
            if answer.status == "unsat":
                return ClaimAnswer("proved", f"{scope}, every s", bounds=bounds)
            if answer.status == "sat" and (fault := self._fault(self._method.at(answer.value(s)), deadline)):
                return ClaimAnswer("refuted", scope, fault)
            if answer.status == "sat" and not encoding.approximate:
                raise FaultError(f"The constraints and the exact code disagree on {scope}, at s = {answer.value(s)}.")
        return ClaimAnswer("unknown", scope, "the solver gave up")


class StatementClaim(Claim):
    subject = "a statement"
    keys = marks = frozenset({"statement"})
    needs = ("statement",)

    def __init__(self, fields: Mapping[str, Any]) -> None:
        self._statement = STATEMENTS[one_of(fields["statement"], "statement", tuple(STATEMENTS))]
        super().__init__(fields, fields["statement"])

    def _instance(self, case: Callable[[Unknowns], Pair], broken: bool, deadline: float | None) -> str:
        """Values that meet the premise, and with `broken` fail the conclusion; else "unsat" or "unknown"."""
        for real_only in (True, False) if self._statement.polynomial else (False,):
            unknowns = Unknowns(Encoding(level=1, real_only=real_only))
            premise, conclusion = case(unknowns)
            unknowns.encoding.assume(premise, not broken or ~conclusion)
            answer = ask(unknowns.encoding.script(), list(unknowns.made.values()), deadline=deadline, limited=True)
            if answer.status == "unsat":
                return "unsat"
            values = {name: answer.value(one) for name, one in unknowns.made.items() if answer.status == "sat"}
            if values and all(value.denominator == 1 for name, value in values.items() if unknowns.made[name].whole):
                premise, conclusion = case(Unknowns(Encoding(), values))
                if And(premise, not broken or ~conclusion) is TRUE:
                    return ", ".join(f"{name} = {value}" for name, value in values.items())
        return "unknown"

    def _decide(self, jobs: int | None, timeout: Any, deadline: float | None) -> ClaimAnswer:
        scope, cases, decided = self._statement.scope, self._statement.cases, True
        for case in cases:
            if (found := self._instance(case, True, deadline)) not in ("unsat", "unknown"):
                return ClaimAnswer("refuted", scope, found)
            decided &= found == "unsat"
        for case in cases if decided else ():
            if (found := self._instance(case, False, deadline)) not in ("unsat", "unknown"):
                return ClaimAnswer("proved", scope, bounds=self._statement.bounds)
            decided &= found == "unsat"
        return (
            ClaimAnswer("vacuous", scope, "nothing meets the premise")
            if decided
            else ClaimAnswer("unknown", scope, "the solver gave up")
        )


class ImpossibilityClaim(Claim):
    subject = "all methods"
    keys = frozenset({"impossible", "states", "house", "max_votes"})
    needs = ("impossible", "states", "house")
    marks = frozenset({"impossible"})

    def __init__(self, fields: Mapping[str, Any]) -> None:
        if not isinstance(names := fields["impossible"], list) or not all(isinstance(name, str) for name in names):
            raise InputError('`impossible` is a list of properties, as in impossible = ["quota", "coherence"].')
        self._props = [get_property(name) for name in names]
        self._options: dict[str, Any] = {key: fields.get(key) for key in self.keys - self.marks}
        GridQuestion.read(self._props, **self._options)
        super().__init__(fields, f"no method has {some([prop.name for prop in self._props], 20)}")

    def _decide(self, jobs: int | None, timeout: Any, deadline: float | None) -> ClaimAnswer:
        result = impossible(*self._props, **self._options, timeout=timeout, jobs=jobs)
        needed = (f"votes {','.join(map(str, votes))} with house {house}" for votes, house in result.elections)
        detail = f"{result.method} has them all" if result.method else result.reason or "; ".join(needed)
        return ClaimAnswer(result.verdict, result._scope, detail)


KINDS: tuple[type[ImpossibilityClaim | StatementClaim | SeatsClaim | PropertyClaim], ...] = (
    ImpossibilityClaim,
    StatementClaim,
    SeatsClaim,
    PropertyClaim,
)
