"""Proving a method's two encodings equal at one size, by tracing its exact code."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from itertools import groupby, product
from math import factorial
from time import monotonic

from seatproof.methods._base import OwnMethod, ProvableMethod
from seatproof.methods._basics import InputError, LimitError, Votes, WholeRange, round_down, time_left
from seatproof.specs._base import count, short

from ..._search import Question
from ..._tracing import Match, Matcher, Tracer, tracer_of
from .method_queries import PinnedElection, check_given

_MOST_PATHS = 4000
_SECONDS = 1.5
"""What a check spends on it, besides tracing while it searches."""


def equal_at(method: ProvableMethod, tracer: Tracer, states: int, house: int, deadline: float | None) -> Match[bool]:
    """Raises FaultError on whole votes where they differ."""

    def judge(votes: Votes) -> None:
        with suppress(LimitError):
            check_given(PinnedElection(method, votes, house, deadline=deadline))

    trace = tracer.traced(states, house, deadline)
    if trace.problem:  # Its suspects may hang, and here nothing could end them.
        return Match(reason=trace.obstacle)
    return Matcher[bool](method, judge, both_ways=True, deadline=deadline)(trace, states, house)


def sizes_in_words(sizes: Iterable[tuple[int, int]]) -> str:
    parts = []
    for states, group in groupby(sorted(sizes), lambda size: size[0]):
        runs = [
            [house for _, (_, house) in run] for _, run in groupby(enumerate(group), lambda one: one[1][1] - one[0])
        ]
        parts.append(f"{count(states, 'state')}, house {', '.join(str(WholeRange(run[0], run[-1])) for run in runs)}")
    return "; ".join(parts)


class Equality:
    """The smallest sizes of a scope, traced while the search runs and proved equal after it."""

    def __init__(self, method: OwnMethod, question: Question) -> None:
        def paths(size: tuple[int, int]) -> int:
            many: int = factorial(size[0]) * size[1] ** (size[0] - 1)
            return many

        sizes = sorted(product(question.states.up_to(4)[:4], question.house.up_to(20)[:60]), key=paths)
        self._sizes = [size for size in sizes if size[0] <= 5 and paths(size) <= _MOST_PATHS]
        self._method, self._tracer = method, tracer_of(method.code)
        self._traces = [self._tracer.submit(*size) for size in self._sizes]
        self.proved = ""

    def prove(self, deadline: float | None) -> None:
        until, reason = monotonic() + _SECONDS, "its sizes are too large"
        proved, limits = list[tuple[int, int]](), list[int]()
        for size, trace in zip(self._sizes, self._traces, strict=True):
            try:
                trace.result(max(until - monotonic(), 0) if proved else None)
                match = equal_at(self._method, self._tracer, *size, deadline)
            except InputError as error:
                match = Match(reason=str(error))
            except TimeoutError:
                time_left(deadline)
                break
            if match.reason:
                reason = match.reason
                break
            proved.append(size)
            limits += [match.limit] if match.limit else []
            if monotonic() > until:
                break
        total = f" with a total up to {short(round_down(min(limits)))}" if limits else ""
        equal = f"its two forms are proved equal on whole votes{total}, for {sizes_in_words(proved)}"
        self.proved = equal if proved else f"its two forms are proved equal at no size, as {reason.rstrip('.')}"

    def close(self) -> None:
        self._tracer.close()
