"""`conform --prove`: every path of the function against the method's constraints, size by size."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import combinations

from seatproof.methods._basics import Votes, round_down
from seatproof.specs._base import short

from .._tracing import Matcher, Request, Tracer
from .domain import Case, Domain
from .judge import Failure, Judge


@dataclass(frozen=True)
class Proof:
    failure: Failure | None = None
    reason: str = ""
    """Why there is neither a proof nor a failure."""
    total: int | None = None
    """The largest total of votes that is covered."""
    paths: int = 0
    floats: bool = False
    assumes_exact: bool = False


def _plan(domain: Domain) -> list[tuple[int, int, tuple[int, ...]]]:
    """States with votes, the house, and the places of the states without any."""
    return [
        (count - empty, house, zeros)
        for count in domain.counts()
        for house in range(domain.houses(count)[0], domain.houses(count)[1] + 1)
        for empty in range(count if domain.zero_votes else 1)
        for zeros in combinations(range(count), empty)
    ]


def _judged(judge: Judge, tracer: Tracer, request: Request, votes: Votes) -> Failure | None:
    case = Case(tuple(map(int, request.spread(votes))), request.house)
    if not tracer.random:
        return judge.test(case, "proof")
    if (outcomes := judge.domain.answers(case)) is None:
        return None
    wrong = (reply for reply in tracer.answers(*case) if reply.seats is None or reply.seats not in outcomes)
    return next((Failure(case, reply, outcomes) for reply in wrong), None)


def prove_for(judge: Judge, tracer: Tracer, most_total: int | None, progress: Callable[[str], None] | None) -> Proof:
    """`most_total` is the one that was asked for, if any."""
    domain, limit, reason = judge.domain, None, ""
    tracer.plan = _plan(domain)
    with closing(tracer):
        for states, house, zeros in tracer.plan:
            if progress:
                progress(f"{states + len(zeros)} states, house {house}")
            running = [place for place in range(states + len(zeros)) if place not in zeros]
            matcher = Matcher[Failure](
                domain.method.among(running),
                partial(_judged, judge, tracer, Request(states, house, zeros=zeros)),
                tie_free=not domain.ties,
                max_votes=domain.max_votes if domain.max_votes < domain.max_total else None,
                max_total=most_total,
            )
            match = matcher(tracer.traced(states, house, None, zeros), states, house)
            if match.found:
                return Proof(match.found)
            limit = min(filter(None, (limit, match.limit)), default=None)
            if reason := match.reason:
                break
        traces = tracer.finished
    if not reason and limit and most_total and most_total > limit:
        reason = f"rounding is accounted for only up to a total of {short(round_down(limit))} votes"
    total = most_total or (limit and round_down(limit))
    floats = any(trace.floats for trace in traces)
    return Proof(None, reason, total, sum(trace.paths for trace in traces), floats, tracer.exact)
