"""Following every path of a test at one size."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from functools import partial
from typing import Any, NamedTuple

import pytest

from .._tracing import LOTS, Instrumentation, Lots, run_each_path
from .._tracing.symbolic import Cone, Infeasible, Restart, Symbol, explorer
from .asserts import asserts_of, marks_of
from .running import SKIPS, Excluded, Outcome, RealTest
from .size import SizeToTrace


class Path(NamedTuple):
    cone: Cone
    outcome: Outcome
    asserts: frozenset[int]
    """The test's own asserts that it comes to, by their places in `TracedTest.asserts`."""


class TracedTest:
    """A test as the tracer runs it."""

    def __init__(self, real: RealTest, *, exact: bool) -> None:
        code = inspect.unwrap(real.function).__code__
        self.real, self.exact = real, exact
        self.file, self.asserts = code.co_filename, asserts_of(code)
        self._start, self._marks = f"{self.file}, line {code.co_firstlineno}", marks_of(code, self.asserts)
        self.paths: list[Path] = []
        """Those of the latest size, as far as tracing has come."""
        self.keeps_state = False
        """A run has changed something that outlives it."""

    def follow(self, size: SizeToTrace, most_paths: int, alive: Callable[[], None]) -> None:
        """Follow all paths, and start again whenever the explorer asks for that. This may raise TracingStopped."""
        explorer.begin(size.layout.unknowns, exact=self.exact, any_house=size.house is None)
        while True:
            with suppress(Restart):
                return self._follow_once(size, most_paths, alive)
            explorer.begin_again()

    def _follow_once(self, size: SizeToTrace, most_paths: int, alive: Callable[[], None]) -> None:
        self.paths = []
        votes = [Symbol.for_vote(state) for state in range(size.layout.unknowns)]
        call = partial(_run, size=size, house=Symbol.for_house() if size.house is None else size.house)
        instrumentation = Instrumentation(self._start)
        instrumentation.marks, reachable = self._marks, instrumentation.reachable
        try:
            fixtures = {}
            for name, fixture in self.real.fixtures.items():
                reachable.state.name = name  # A message about state then names the fixture.
                fixtures[name] = reachable.admit(fixture)
            reachable.state.name = "its own variables"
            function = partial(self.real.function, **fixtures)
            with closing(run_each_path(function, votes, call, most_paths + 1, instrumentation)) as outcomes:
                for outcome in outcomes:
                    self.paths.append(
                        Path(explorer.cone, outcome or Outcome.FAILED, frozenset(instrumentation.reached))
                    )
                    if len(self.paths) > most_paths:
                        explorer.stop(f"it has more than {most_paths:,} paths for one size", self._start)
                    alive()
        finally:
            instrumentation.close()  # It is closed already, unless Ctrl-C or a time limit has cut that short.
            self.keeps_state |= reachable.state.was_changed


def _run(function: Callable[..., Any], unknowns: Sequence[Any], size: SizeToTrace, house: Any) -> Outcome:
    """One traced run. An ordinary exception passes through, and the tracer makes None of it."""
    scope = size.scope
    arguments = scope.arguments(size.layout.filled(unknowns), size.layout.counts, house)
    # A trace for every house knows no totals, and with a last house it could not tell a loop over the seats. So it
    # covers more than the scope, and those bounds apply only to the points of its paths.
    if size.house is None and scope.houses.low > 1 and house < scope.houses.low:
        raise Infeasible
    for name, totals in scope.totals.items() if size.house is not None else ():
        total = sum(arguments[name])
        if (totals.low > 1 and total < totals.low) or (totals.high and total > totals.high):
            raise Infeasible
    token = LOTS.set(Lots(explorer.choose))
    try:
        function(**arguments)
    except Excluded:
        return Outcome.EXCLUDED
    except SKIPS:
        return Outcome.SKIPPED
    except pytest.fail.Exception:
        return Outcome.FAILED
    finally:
        LOTS.reset(token)
    return Outcome.PASSED
