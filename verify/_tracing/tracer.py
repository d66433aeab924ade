"""A function in processes of its own: called on given votes, and traced size by size."""

from __future__ import annotations

import weakref
from collections.abc import Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from queue import SimpleQueue
from random import Random

from seatproof.methods._basics import time_left

from .._functions import Reply, Runner, Subject
from .._sampling import Sample
from .paths import TraceRequest, every_choice, trace
from .regions import Trace

CALL_SECONDS = 3
_HINTS = 200


def _stop(runners: Iterable[Runner]) -> None:
    for runner in runners:
        runner.close()


class Tracer:
    def __init__(self, subject: Subject, *, many: bool = False, exact: bool = False, seconds: float = 0) -> None:
        seconds = seconds or CALL_SECONDS
        self.subject, self.seconds, self.jobs = subject, seconds, 1
        self._request = TraceRequest(0, 0, many, exact, seconds=3 * seconds)
        self._traces: dict[TraceRequest, Future[Trace]] = {}
        self._runners = [Runner(subject, seconds)]
        self._idle: SimpleQueue[Runner] = SimpleQueue()
        self._threads: ThreadPoolExecutor | None = None
        self._closing = self.random = False
        self.plan: list[tuple[int, int, tuple[int, ...]]] = []
        """The sizes that will be asked for, in order, so that the next ones can be traced meanwhile."""
        weakref.finalize(self, _stop, self._runners)

    def __reduce__(self) -> tuple[object, ...]:
        return _again, (self.subject, self._request.many, self._request.exact, self.seconds)

    def exactly(self) -> Tracer:
        """One for the same function that takes floats for real numbers."""
        made = Tracer(self.subject, many=self._request.many, exact=True, seconds=self.seconds)
        made.jobs, made.plan = self.jobs, self.plan
        return made

    @property
    def exact(self) -> bool:
        return self._request.exact

    @property
    def caller(self) -> Runner:
        """The process that calls the real function on given votes. It does no tracing."""
        return self._runners[0]

    def answers(self, votes: Sequence[int], house: int) -> list[Reply]:
        """One answer, or one for each way that the function's random choices can go."""
        reply = self.caller.call((votes, house))
        self.random |= reply.by_chance
        if reply.kind in ("hang", "crash") or not self.random:
            return [reply]
        found: list[Reply] | Reply = self.caller.run(every_choice, tuple(votes), house)
        return [reply] if isinstance(found, Reply) or reply._replace(by_chance=False) not in found else found

    def _trace(self, request: TraceRequest) -> Trace:
        runner = self._idle.get()
        try:
            if self._closing:
                return Trace(problem="the end of the check")
            # A larger size of a function with too many paths would only take as long to say so.
            for other, done in list(self._traces.items()):
                smaller = other.states <= request.states and other.house <= request.house
                if smaller and done.done() and not done.cancelled() and "paths. Lower" in done.result().problem:
                    return done.result()
            found: Trace | Reply = runner.run(trace, request, seconds=2 * request.seconds + 5)
            return Trace(problem=f"{self.subject}: it {found.text}") if isinstance(found, Reply) else found
        finally:
            self._idle.put(runner)

    def submit(self, states: int, house: int, zeros: tuple[int, ...] = ()) -> Future[Trace]:
        """Start on a size, without waiting for it."""
        if self._threads is None:
            self._threads, self._idle, self._closing = ThreadPoolExecutor(self.jobs), SimpleQueue(), False
            self._runners[1:] = [Runner(self.subject, self.seconds) for _ in range(self.jobs)]
            for runner in self._runners[1:]:
                self._idle.put(runner)
        if (request := replace(self._request, states=states, house=house, zeros=zeros)) not in self._traces:
            self._traces[request] = self._threads.submit(self._trace, request)
        return self._traces[request]

    def traced(self, states: int, house: int, deadline: float | None, zeros: tuple[int, ...] = ()) -> Trace:
        wanted = self.submit(states, house, zeros)
        if (size := (states, house, zeros)) in self.plan:
            for coming in self.plan[self.plan.index(size) + 1 :][: self.jobs]:
                self.submit(*coming)
        found = wanted.result(time_left(deadline))
        self.random |= found.random
        return found

    def _finished(self) -> dict[TraceRequest, Trace]:
        done = {request: one for request, one in self._traces.items() if one.done() and not one.cancelled()}
        return {request: one.result() for request, one in done.items() if not one.exception()}

    @property
    def finished(self) -> list[Trace]:
        return list(self._finished().values())

    def hints(self, most_total: int) -> list[Sample]:
        """Points of the paths, many of which are ties, scaled up towards this total and then a vote off."""
        random, hints = Random(0), []
        points = [
            (point, request.house)
            for request, trace in self._finished().items()
            for region in trace.regions.values()
            for point in region.points
            if not request.zeros
        ]
        for point, house in random.choices(sorted(points), k=_HINTS) if points else ():
            factor = random.randint(1, max(1, most_total // sum(point) - 1))
            hints.append(Sample(tuple(max(1, vote * factor + random.randint(-1, 1)) for vote in point), house))
        return hints

    def close(self) -> None:
        """End the processes. They start again if more is asked."""
        if threads := self._threads:
            self._closing, self._threads = True, None
            self._traces = {request: one for request, one in self._traces.items() if one.done()}
            for runner in self._runners[1:]:
                runner.interrupt()
            threads.shutdown(cancel_futures=True)
        _stop(self._runners)


def _again(subject: Subject, many: bool, exact: bool, seconds: float) -> Tracer:
    return Tracer(subject, many=many, exact=exact, seconds=seconds)
