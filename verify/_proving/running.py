"""Running a test on real numbers, and `assume`."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from time import monotonic
from typing import Any, NamedTuple
from unittest import SkipTest

import pytest

from seatproof.methods._basics import InputError, TooSlow, patience, quoted

from .._tracing import LOTS, Lots
from .inputs import DeclaredInputs, Input

RUN_SECONDS = 9
"""The time that one run of a test may take, whether it is real or traced."""
_MOST_LOTS = 500
"""The most runs for one input, where `apportion` meets ties. Only tracing has to follow them all."""
SKIPS = (pytest.skip.Exception, pytest.xfail.Exception, SkipTest)
FAILURES = (Exception, SystemExit, pytest.fail.Exception)


class Excluded(BaseException):
    """An `assume` has left the input out. It is no Exception, so that a test's own `except` lets it through."""


def assume(condition: object) -> None:
    """Leave out the inputs for which the condition is false. It is for tests under `@prove`, and what they call."""
    if not condition:
        if LOTS.get() is None:
            raise InputError("`assume` leaves out an input of a test under `@prove`, but no such test is running.")
        raise Excluded


class Outcome(Enum):
    """How one run of a test ends."""

    PASSED = auto()
    FAILED = auto()
    EXCLUDED = auto()
    SKIPPED = auto()


class Run(NamedTuple):
    """One real run of a test."""

    given: Input
    outcome: Outcome
    error: BaseException | None
    choices: tuple[tuple[int, int], ...]
    """For each tie of `apportion`: the place of the outcome that was drawn, and the number of outcomes."""
    lots: Lots


@dataclass
class RealTest:
    """A test with its fixtures, and what its real runs within the scope have shown so far."""

    function: Callable[..., Any]
    fixtures: Mapping[str, Any]
    """All its other arguments, `self` among them."""
    scope: DeclaredInputs
    failure: Run | None = None
    """The smallest one."""
    passed: Run | None = None
    """The first one."""
    skipped: Run | None = None
    hung_on: Input | None = None
    tried: set[Input] = field(default_factory=set)

    def run(self, given: Input, planned: tuple[tuple[int, int], ...] = ()) -> Run:
        """Run it once. Its first ties go as planned, and any others to their first outcomes."""
        __tracebackhide__ = True
        choices: list[tuple[int, int]] = []

        def choose(count: int) -> int:
            choices.append((planned[len(choices)][0] % count if len(choices) < len(planned) else 0, count))
            return choices[-1][0]

        outcome, returned = Outcome.PASSED, None
        error: BaseException | None = None
        token = LOTS.set(lots := Lots(choose))
        try:
            returned = self.function(**self.fixtures, **self.scope.arguments(*given))
        except Excluded:
            outcome = Outcome.EXCLUDED
        except pytest.exit.Exception:
            raise
        except SKIPS as skip:
            outcome, error = Outcome.SKIPPED, skip
        except FAILURES as failure:
            outcome, error = Outcome.FAILED, failure
        finally:
            LOTS.reset(token)
        if returned is not None:
            raise InputError(f"The test returns {quoted(repr(returned))}, which nothing checks. Use `assert`.")
        return Run(given, outcome, error, tuple(choices), lots)

    def outcomes(self, given: Input) -> set[Outcome]:
        """Run it once for each way that its ties can go. This raises TooSlow if it hangs."""
        outcomes: set[Outcome] = set()
        planned: list[tuple[int, int]] = []
        start = monotonic()
        try:
            with patience(RUN_SECONDS) as renew:
                for _ in range(_MOST_LOTS):
                    run = self.run(given, tuple(planned))
                    outcomes.add(run.outcome)
                    self._note(run)
                    # The last tie that has another outcome moves on to it, as a digit of a counter would.
                    planned = list(run.choices)
                    while planned and planned[-1][0] + 1 == planned[-1][1]:
                        planned.pop()
                    if not planned or run.outcome is Outcome.FAILED:
                        break
                    planned[-1] = planned[-1][0] + 1, planned[-1][1]
                    start = monotonic()
                    renew()
        except TooSlow:
            if monotonic() - start >= RUN_SECONDS:  # Otherwise another limit ran out.
                self.hung_on = given
            raise
        return outcomes

    def fails(self, given: Input) -> bool:
        """Whether this is an input of the scope on which it fails."""
        return given in self.scope and Outcome.FAILED in self.outcomes(given)

    def _note(self, run: Run) -> None:
        if run.given not in self.scope:
            return
        self.tried.add(run.given)
        if run.outcome is Outcome.FAILED and (self.failure is None or run.given.size < self.failure.given.size):
            self.failure = run
        elif run.outcome is Outcome.PASSED:
            self.passed = self.passed or run
        elif run.outcome is Outcome.SKIPPED:
            self.skipped = self.skipped or run
