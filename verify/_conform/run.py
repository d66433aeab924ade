"""`conform`: test a plain function(votes, house) -> seats against a method."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import Any

from seatproof.methods._base import Method, ProvableMethod, solve
from seatproof.methods._basics import InputError, WholeRangeLike, quoted, seconds_of, whole
from seatproof.methods._rules import with_rules

from .._functions import FunctionLike, Runner, Subject
from .._loading import guarded
from .._search import TRACED_SCOPE, Pool
from .._tracing import Tracer, bounded_sizes
from .boundaries import boundary_cases
from .domain import Case, Domain
from .judge import Failure, Judge
from .pasted import pytest_case
from .proving import prove_for
from .result import ConformResult, Finding
from .samples import drawn_cases, small_cases
from .shrink import shrink

_MOST_EXPECTED = 1000
_EMPTY = "No election that was generated meets the bounds and the rules. Widen them."

Sources = Mapping[str, Callable[[], Iterable[Case]]]


def conform(
    function: FunctionLike,
    method: str | Method,
    *,
    states: WholeRangeLike | None = None,
    house: WholeRangeLike | None = None,
    max_votes: int | str | None = None,
    max_total: int | str | None = None,
    zero_votes: bool = False,
    house_at_least_states: bool = False,
    ties: str = "include",
    threshold: object = None,
    min_seats: int | str | None = None,
    max_seats: int | str | None = None,
    examples: int | str = 500,
    boundaries: int | str = 150,
    call_timeout: float | str = 3,
    seed: int | str = 0,
    cases: Iterable[tuple[Iterable[int], int]] | None = None,
    prove: bool = False,
    assume_exact: bool = False,
    jobs: int | None = None,
    progress: Callable[[str], None] | None = None,
) -> ConformResult:
    """Test a callable, or the one that "FILE.py:FUNCTION" names. Any one of the tied outcomes is right.

    The function runs in a process of its own. With `cases`, pairs (votes, house), it gets those inputs alone, as
    they are; the bounds on generated inputs then do not apply. A pass is a test on samples; `prove` covers all whole
    votes.
    """
    subject, seconds, start = Subject.read(function), seconds_of(call_timeout), whole(seed, "The seed")
    count, searches = whole(examples, "The number of examples", 1), whole(boundaries, "The number of boundaries")
    ruled = with_rules(method, threshold=threshold, min_seats=min_seats, max_seats=max_seats)
    if (assume_exact and not prove) or (prove and cases is not None):
        raise InputError("--assume-exact goes with --prove, and a proof takes no given cases.")
    if prove:
        states, house = (
            usual if given is None else given for usual, given in zip(TRACED_SCOPE, (states, house), strict=True)
        )
        bounded_sizes(states, house)
    runner, proof = Runner(subject, seconds), None
    try:
        with guarded():
            sources: Sources
            if cases is None:
                domain = Domain.read(
                    ruled,
                    states=states,
                    house=house,
                    max_votes=max_votes,
                    max_total=max_total,
                    zero_votes=zero_votes,
                    house_at_least_states=house_at_least_states,
                    ties=ties,
                )
                sources = {
                    "small": partial(small_cases, domain, count),
                    "hypothesis": partial(drawn_cases, domain, count, start),
                    "boundary": partial(boundary_cases, domain, searches, start),
                }
            else:
                domain, given = _given(ruled, cases)
                sources = {"given": lambda: given}
            judge = Judge(domain, runner)
            if prove:
                runner.ready()
                tracer = Tracer(subject, exact=assume_exact, seconds=seconds)
                most = max_total is not None or max_votes is not None
                asked = min(domain.max_total, domain.max_votes * domain.counts()[-1]) if most else None
                tracer.jobs = min(Pool(jobs).size, 8)
                proof = prove_for(judge, tracer, asked, progress)
                if not (proof.reason or proof.failure) and not any(
                    map(domain.answers, chain.from_iterable(one() for one in sources.values()))
                ):
                    raise InputError(_EMPTY)
                sources = sources if proof.reason else {}  # Without a proof, samples look for a failure.
            failure = (proof and proof.failure) or _first_failure(judge, sources, progress)
            if proof and proof.reason and proof.floats and not (failure or assume_exact):
                exact = prove_for(judge, tracer.exactly(), asked, progress)
                holds = ". It conforms in exact arithmetic; --assume-exact accepts that" * (not exact.reason)
                proof, failure = replace(proof, reason=proof.reason + holds), exact.failure
            tried, tied = {source: judge.tried[source] for source in sources}, judge.ties
            if sources and not failure and not any(tried.values()):
                raise InputError(_EMPTY)
            finding = None
            if failure is not None:
                if progress:
                    progress("shrinking a failure")
                failure, repeats = shrink(failure, judge, start) if cases is None else (failure, True)
                finding = _finding(failure, repeats, pytest_case(subject, domain, failure, seconds))
    finally:
        runner.stop()
    return ConformResult(str(subject), start, tried, tied, finding, domain, proof)


def assert_conforms(function: FunctionLike, method: str | Method, **options: Any) -> ConformResult:
    """`conform` for a test: a failure raises AssertionError with the whole report."""
    __tracebackhide__ = True
    result = conform(function, method, **options)
    if not result.passed:
        raise AssertionError(str(result))
    return result


def _given(method: ProvableMethod, pairs: Iterable[tuple[Iterable[int], int]]) -> tuple[Domain, list[Case]]:
    """The cases, and a domain that holds them all."""
    try:
        listed = [(list(votes), house) for votes, house in pairs]
    except (TypeError, ValueError):
        raise InputError(f"Cases are pairs (votes, house), as in [([5, 3], 4)]; not {quoted(pairs)}.") from None
    cases = [Case(tuple(whole(v, "A vote") for v in votes), whole(house, "The house", 1)) for votes, house in listed]
    if not cases or not all(any(case.votes) for case in cases):
        raise InputError("Give at least one case, and a vote above zero in each.")
    domain = Domain.read(
        method,
        states=f"..{max(len(case.votes) for case in cases)}",
        house=f"..{max(case.house for case in cases)}",
        max_total=max(sum(case.votes) for case in cases),
        zero_votes=True,
    )
    for case in cases:  # A generated input without an answer is skipped; a given one must not be.
        method.check_states(len(case.votes))
        solve(method, *case)
    return domain, cases


def _first_failure(judge: Judge, sources: Sources, progress: Callable[[str], None] | None) -> Failure | None:
    for source, generate in sources.items():
        for case in generate():
            if failure := judge.test(case, source):
                return failure
            if progress:
                progress(f"{judge.tried.total():,} cases")
    return None


def _finding(failure: Failure, repeats: bool, test: str) -> Finding:
    reply, outcomes = failure.reply, failure.outcomes
    return Finding(
        kind=reply.kind,
        votes=failure.case.votes,
        house=failure.case.house,
        returned=reply.seats,
        message=reply.text if reply.seats is None else f"returned {list(reply.seats)}",
        expected=tuple(islice(outcomes, _MOST_EXPECTED)),
        expected_count=outcomes.count,
        repeats=repeats,
        pytest=test,
    )
