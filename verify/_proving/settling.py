"""Settling one size of a test: its paths are followed, and then held against real runs.

A path that fails is only a suspect: its cone may hold no whole votes, or rounding may never take it. So only a real run
refutes. And real runs come only after a trace has ended well, since until then they could change state unseen.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from itertools import chain
from math import inf
from time import monotonic

from seatproof.methods._basics import TooSlow, patience, time_left

from .._sampling import Sample
from .._tracing import DRAWS, Trace, contains, is_tie, safe_limit
from .._tracing.symbolic import TracingStopped, explorer
from .following import Path, TracedTest
from .inputs import Input
from .running import RUN_SECONDS, Outcome
from .size import SizeToTrace

_MOST_SUSPECTS = 30


@dataclass
class SizeReport:
    """What one trace has shown, apart from a real failure, which the `RealTest` keeps."""

    trace: Trace = field(default_factory=Trace)
    """Its problem if it has stopped, and otherwise its number of paths and its limit. It needs no regions."""
    doubt: str = ""
    """Why it proves nothing, although it has ended well."""
    has_failed: bool = False
    """The real test has failed on one of its failing paths."""
    out_of_time: bool = False
    suspects: list[Input] = field(default_factory=list)
    """Where it has stopped: inputs that may fail, and that have not been run."""
    traced: list[Path] = field(default_factory=list)
    """The paths that may hold an input of the scope."""
    confirmed: list[Path] = field(default_factory=list)
    """Those that an input of the scope is known to take."""

    @property
    def obstacle(self) -> str:
        return self.trace.obstacle or self.doubt


def settle(test: TracedTest, size: SizeToTrace, most_paths: int, deadline: float | None) -> SizeReport:
    """Trace one size and replay its paths."""
    try:
        left = time_left(deadline)
    except TimeoutError:
        return SizeReport(Trace(problem="the time limit"), out_of_time=True)
    try:
        with patience(RUN_SECONDS) as renew, nullcontext() if left is None else patience(left + 0.5):

            def alive() -> None:
                renew()
                time_left(deadline)

            test.follow(size, most_paths, alive)
            return _RealRuns(test, size, alive).run()
    except (TracingStopped, TooSlow, TimeoutError) as stop:
        problem = explorer.stop_reason or f"{explorer.place(stop)}: one path takes more than {RUN_SECONDS} s"
    out_of_time = deadline is not None and monotonic() >= deadline
    seconds = RUN_SECONDS if deadline is None else min(RUN_SECONDS, max(0, deadline - monotonic()) + 0.5)
    return SizeReport(Trace(problem=problem), out_of_time=out_of_time, suspects=_suspects(test, size, seconds))


def _suspects(test: TracedTest, size: SizeToTrace, seconds: float) -> list[Input]:
    """Inputs of the failing paths, and of the one under way, which may have stopped only as it worded its failure."""
    suspects: list[Input] = []
    failing = [path.cone for path in test.paths if path.outcome is Outcome.FAILED][:_MOST_SUSPECTS]
    with suppress(TooSlow), patience(seconds):
        for cones in (failing, [explorer.cone]):
            with suppress(TracingStopped):
                known = list(filter(None, map(size.election_in, cones)))
                suspects += map(size.input_for, known)  # They count even if the time runs out in the next step.
                suspects[:0] = map(size.input_for, size.smallest_in(cones, known))
    return suspects


class _RealRuns:
    """The real runs for the paths of one size."""

    def __init__(self, test: TracedTest, size: SizeToTrace, alive: Callable[[], None]) -> None:
        self._real, self._paths, self._exact = test.real, test.paths, test.exact
        self._size, self._alive, self._report = size, alive, SizeReport()

    def run(self) -> SizeReport:
        """Try the failing paths on the real test. If there are none, check a point of every other path against it."""
        report, points = self._report, []
        for path in self._paths:
            if election := self._size.election_in(path.cone):
                points.append((path, election))
            self._alive()
        report.traced = [path for path, _ in points]
        report.trace = Trace(
            paths=len(points),
            limit=None if explorer.limit == inf else int(safe_limit()),
            limited_at=explorer.limited_at,
            floats=explorer.floats,
            random=explorer.random,
            decimals=explorer.decimals,
            any_house=explorer.any_house,
        )
        if failing := [(path, election) for path, election in points if path.outcome is Outcome.FAILED]:
            self._try_failing(failing)
            return report
        for path, election in points:
            self._confirm(path, election)
            if report.doubt:
                return report
            self._alive()
        if self._size.house is None:
            self._confirm_on_small_inputs()
        return report

    def _try_failing(self, failing: list[tuple[Path, Sample]]) -> None:
        size = self._size
        smallest = size.smallest_in([path.cone for path, _ in failing], [election for _, election in failing])
        self._report.doubt = self._why_unconfirmed(size.input_for(smallest[0]))
        repeated = smallest[:1] * DRAWS if explorer.random else []
        others = (other for path, election in failing[:_MOST_SUSPECTS] for other in size.alike(path.cone, election))
        for election in chain(repeated, smallest, others):
            self._alive()
            if self._real.fails(size.input_for(election)):
                self._report.has_failed = True
                return

    def _why_unconfirmed(self, suspect: Input) -> str:
        """What to say of a failing path if no real run fails."""
        call = self._size.scope.call_in_words(suspect)
        if suspect not in self._size.scope:
            return f"a traced path fails for {call}, and the trace cannot leave out that total"
        doubt = f"a traced path fails near {call}, though no real run did"
        if explorer.ambiguous and explorer.floats and not self._exact:
            remedy = "assume_exact=True takes them for real numbers"
            return f"{doubt}. That depends on how floats round where two numbers are equal; {remedy}"
        return f"{doubt}. That depends on chance" if explorer.random else doubt

    def _confirm(self, path: Path, election: Sample) -> None:
        """Run the real test on a point of a path that does not fail. A different ending puts the models in doubt."""
        scope, given = self._size.scope, self._size.input_for(election)
        if not self._size.is_covered(given):
            return
        if self._exact and explorer.floats:
            is_taken = is_explained = self._agrees_but_for_rounding(path, election)
        else:
            # Where a tie, rounding or chance decides, the input lies on several paths. Real runs take some of them.
            real = self._real.outcomes(given)
            is_taken = path.outcome in real or explorer.random
            others_fit = all(self._is_traced(outcome, election) for outcome in real - {path.outcome})
            is_explained = others_fit and (is_taken or explorer.ambiguous)
        if not is_explained:
            self._report.doubt = f"for {scope.call_in_words(given)} a real run ends unlike its traced path"
        elif is_taken and given in scope:
            self._report.confirmed.append(path)

    def _is_traced(self, outcome: Outcome, election: Sample) -> bool:
        return any(path.outcome is outcome and contains(path.cone, election) for path in self._paths)

    def _agrees_but_for_rounding(self, path: Path, election: Sample) -> bool:
        """Under `assume_exact`, a failure of the real floats is no finding. Some point has to agree, ties aside."""
        failure = self._real.failure
        runs = (self._real.outcomes(self._size.input_for(other)) for other in self._size.alike(path.cone, election))
        agrees = path.outcome in next(runs) or is_tie(path.cone, election) or any(path.outcome in real for real in runs)
        self._real.failure = failure
        return agrees

    def _confirm_on_small_inputs(self) -> None:
        """The points of a trace for every house may miss the totals of the scope, though other inputs do not."""
        report = self._report
        seen = {(path.outcome, path.asserts) for path in report.confirmed}
        for election in self._size.small_elections():
            if not (unseen := [path for path in report.traced if (path.outcome, path.asserts) not in seen]):
                return
            if path := next((path for path in unseen if contains(path.cone, election)), None):
                seen.add((path.outcome, path.asserts))
                self._confirm(path, election)
            self._alive()
