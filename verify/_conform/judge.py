"""Comparing the function's answer to one input with the method's outcomes."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from seatproof.methods._base import Outcomes

from .._functions import Reply, Runner
from .domain import Case, Domain


@dataclass(frozen=True)
class Failure:
    case: Case
    reply: Reply
    outcomes: Outcomes

    def is_like(self, other: Failure) -> bool:
        """Shrinking stays with one fault: an input that raises is no smaller form of a wrong answer."""
        return (self.reply.kind, self.reply.error) == (other.reply.kind, other.reply.error)


class Judge:
    def __init__(self, domain: Domain, runner: Runner) -> None:
        self.domain, self.runner = domain, runner
        self.tried: Counter[str] = Counter()
        """The number of different inputs, by where they came from."""
        self.ties = 0
        self._seen: set[Case] = set()

    def test(self, case: Case, source: str, seconds: float | None = None) -> Failure | None:
        """None also for an input that was tried before or is outside the domain."""
        if case in self._seen:
            return None
        self._seen.add(case)
        if (outcomes := self.domain.answers(case)) is None:
            return None
        self.tried[source] += 1
        self.ties += not outcomes.unique
        return self._compare(case, outcomes, seconds)

    def repeat(self, failure: Failure) -> Failure | None:
        """The same input in a fresh process with the full time limit, as a pasted test would run it."""
        self.runner.stop()
        return self._compare(failure.case, failure.outcomes, None)

    def _compare(self, case: Case, outcomes: Outcomes, seconds: float | None) -> Failure | None:
        reply = self.runner.call(case, seconds)
        return None if reply.seats is not None and reply.seats in outcomes else Failure(case, reply, outcomes)
