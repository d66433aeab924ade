"""Comparing the function's answer to one input with the method's outcomes, and making a failure small."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from math import isqrt

from seatproof.methods._base import Outcomes

from .._functions import Reply, Runner
from .._sampling import Sample, shrink
from .domain import Domain
from .samples import near_boundaries

_SHRINKING = "shrinking"
_MOST_CALLS, _MOST_RESTARTS = 4000, 16
"""What shrinking may cost."""
_LARGE_TOTAL, _SEARCHES = 200, 24


@dataclass(frozen=True)
class Failure:
    """An input, what the function made of it, and the right answers."""

    sample: Sample
    reply: Reply
    outcomes: Outcomes


class Judge:
    """It calls the function, tells whether the answer is an outcome of the method, and counts what was tried."""

    def __init__(self, domain: Domain, runner: Runner) -> None:
        self.domain, self.runner = domain, runner
        self.tried: Counter[str] = Counter()
        """The number of different inputs, by where they came from."""
        self.ties = 0
        self._seen: dict[Sample, Failure | None] = {}

    def test(self, sample: Sample, source: str, seconds: float | None = None) -> Failure | None:
        """None also for an input outside the domain. The function gets each input only once."""
        if sample not in self._seen and (outcomes := self.domain.answers(sample)) is not None:
            self.tried[source] += 1
            self.ties += not outcomes.unique
            self._seen[sample] = self._compare(sample, outcomes, seconds)
        return self._seen.get(sample)

    def repeat(self, failure: Failure) -> Failure | None:
        """The same input in a fresh process with the full time limit, as a pasted test would run it."""
        self.runner.close()
        return self._compare(failure.sample, failure.outcomes, None)

    def _compare(self, sample: Sample, outcomes: Outcomes, seconds: float | None) -> Failure | None:
        reply = self.runner.call(sample, seconds)
        return None if reply.seats is not None and reply.seats in outcomes else Failure(sample, reply, outcomes)

    def shrunk(self, first: Failure, seed: int) -> tuple[Failure, bool]:
        """The smallest failure found, and whether it also fails as the first call of a fresh process."""
        smallest, restarts = first, 0
        # A hang costs its whole limit each time, so candidates get a tenth. The last one is confirmed in full.
        seconds = self.runner.seconds / 10 if first.reply.kind == "hang" else None

        def fails_alike(sample: Sample) -> bool:
            """Shrinking stays with one fault: an input that raises is no smaller form of a wrong answer."""
            nonlocal smallest, restarts
            if self.tried[_SHRINKING] >= _MOST_CALLS or restarts >= _MOST_RESTARTS:
                return False
            if sample.bulk >= smallest.sample.bulk or not (found := self.test(sample, _SHRINKING, seconds)):
                return False
            restarts += found.reply.kind in ("hang", "crash")
            if (found.reply.kind, found.reply.error) == (first.reply.kind, first.reply.error):
                smallest = found
            return smallest is found

        if (total := sum(first.sample.votes)) > _LARGE_TOTAL:
            # A rounding error needs a boundary, and most steps towards a smaller input leave it. So look for new ones.
            most = min(self.domain.max_total, total * max(1000, first.sample.house))
            narrow = replace(self.domain, max_total=most)
            any(map(fails_alike, near_boundaries(narrow, _SEARCHES, seed, least=isqrt(total), small=True)))
        shrink(smallest.sample, fails_alike)
        for failure in [first] if smallest is first else [smallest, first]:
            if again := self.repeat(failure):
                return again, True
        return first, False
