"""`conform`: test a plain function(votes, house) -> seats against a method."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import Any

from seatproof.methods._base import Method, ProvableMethod, solve
from seatproof.methods._basics import (
    InputError,
    WholeRange,
    WholeRangeLike,
    deadline_after,
    quoted,
    seconds_of,
    whole,
    why_stopped,
)
from seatproof.methods._rules import with_rules

from .._checking import Interrupted, TracedScope
from .._functions import FunctionLike, Runner, Subject
from .._loading import guarded
from .._sampling import FAR_IF_SLOW, Sample, small_samples
from .._search import TRACED_COUNTS, TRACED_HOUSE, Pool, interruptible
from .._tracing import Tracer
from .domain import Domain
from .judge import Failure, Judge
from .pasted import pytest_case
from .proof import Proof
from .proving import SAMPLER, Prover
from .result import ConformResult, Finding
from .samples import drawn_samples, near_boundaries

_MOST_EXPECTED = 1000
_MOST_SIZES, _FIRST_HOUSES = 10_000, len(TRACED_HOUSE.up_to(0))
_EMPTY = "No election that was generated meets the bounds and the rules. Widen them."

Sources = Mapping[str, Callable[[], Iterable[Sample]]]


def conform(
    function: FunctionLike | Subject,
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
    timeout: float | str | None = None,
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
    if ((assume_exact or timeout is not None) and not prove) or (prove and cases is not None):
        raise InputError("--assume-exact and --timeout go with --prove, and a proof takes no given cases.")
    read = partial(
        Domain.read,
        ruled,
        max_votes=max_votes,
        max_total=max_total,
        zero_votes=zero_votes,
        house_at_least_states=house_at_least_states,
        ties=ties,
    )
    with closing(Runner(subject, seconds)) as runner, guarded(used=[ruled]):
        if cases is not None:
            domain, given = _given(ruled, cases)
            judge = Judge(domain, runner)
            return _result(judge, start, ["given"], _first_failure(judge, {"given": lambda: given}, progress))
        if not prove:
            judge = Judge(read(states=states, house=house), runner)
            sources = _sources(judge.domain, count, searches, start)
            return _result(judge, start, sources, _first_failure(judge, sources, progress))
        counts, houses, one_by_one = ranges_of_a_proof(states, house)
        domain = read(states=counts, house=one_by_one)
        # Where the user gave no bound, samples look beyond the default one.
        far = FAR_IF_SLOW.house
        beyond = replace(
            domain,
            states=replace(domain.states, high=FAR_IF_SLOW.states) if states is None else domain.states,
            house=replace(domain.house, high=max(domain.house.up_to(0)[-1], min(houses.high or far, far))),
        )
        asked = min(domain.max_total, domain.max_votes * max(domain.bounds.houses))
        most_total = None if max_total is None and max_votes is None else asked
        tracer = Tracer(subject, exact=assume_exact, seconds=seconds)
        tracer.jobs = min(Pool(jobs).size, 8)
        prover = Prover(domain, Judge(beyond, runner), tracer, most_total, deadline_after(timeout), progress)
        scope = TracedScope(default_states=states is None and domain.states == counts, default_house=house is None)
        proof = Proof(states=domain.states, house=houses, scope=scope, most_total=most_total)
        proof.assumes_exact = assume_exact
        return _proved(prover, proof, _sources(domain, count, searches, start), start, timeout)


def ranges_of_a_proof(
    states: WholeRangeLike | None, house: WholeRangeLike | None
) -> tuple[WholeRange, WholeRange, WholeRange]:
    """The numbers of states and the houses, with their defaults, and then the houses that may be traced one by one."""
    counts = WholeRange.parse(TRACED_COUNTS if states is None else states, "The number of states")
    houses = WholeRange.parse("all" if house is None else house, "The house")
    return counts, houses, _house_by_house(counts, houses)


def _house_by_house(states: WholeRange, houses: WholeRange) -> WholeRange:
    """The houses that a proof traces one by one if it has to: all of them, or the first few of too many."""
    if states.high is None:
        raise InputError("--prove goes through each number of states, so it needs --states with an end, such as 2..4.")
    if houses.high is not None and len(states.up_to(0)) * (houses.high - houses.low + 1) <= _MOST_SIZES:
        return houses
    first = houses.up_to(houses.low + _FIRST_HOUSES)[:_FIRST_HOUSES]
    return WholeRange(first[0], first[-1])


def _sources(domain: Domain, examples: int, searches: int, seed: int) -> Sources:
    return {
        "small": partial(small_samples, domain.bounds, examples),
        "hypothesis": partial(drawn_samples, domain, examples, seed),
        "boundary": partial(near_boundaries, domain, searches, seed),
    }


def _proved(prover: Prover, proof: Proof, sources: Sources, seed: int, timeout: object) -> ConformResult:
    """The result of a proof. Where that stays open, the inputs of a test look for a failure."""
    judge, used, interrupted = prover.judge, [SAMPLER], False
    try:
        with interruptible(), guarded(prover.deadline):
            judge.runner.ready()
            if not any(map(prover.domain.answers, chain.from_iterable(source() for source in sources.values()))):
                raise InputError(_EMPTY)
            prover.prove(proof, seed)
            if proof.reason and not proof.found:
                used += sources
                proof.found = _first_failure(judge, sources, prover.progress) or _in_exact_arithmetic(prover, proof)
    except (TimeoutError, KeyboardInterrupt) as error:
        proof.reason, interrupted = why_stopped(error, timeout), isinstance(error, KeyboardInterrupt)
    result = _result(judge, seed, used, proof.found, proof)
    if not result.failure or (len(result.failure.votes) in proof.states and result.failure.house in proof.house):
        result = replace(result, _domain=replace(prover.domain, states=proof.states, house=proof.house))
    if interrupted:
        raise Interrupted(result)
    return result


def _in_exact_arithmetic(prover: Prover, proof: Proof) -> Failure | None:
    """See whether floats are all that stands in the way of a proof, and add that to its reason."""
    if not proof.floats or proof.assumes_exact:
        return None
    exact = Proof(states=proof.states, house=proof.house, scope=TracedScope(), most_total=proof.most_total)
    replace(prover, tracer=prover.tracer.changed(exact=True)).follow_paths(exact)
    if not exact.reason:
        proof.reason += ". It conforms in exact arithmetic; --assume-exact accepts that"
    return exact.found


def _result(
    judge: Judge, seed: int, sources: Iterable[str], failure: Failure | None, proof: Proof | None = None
) -> ConformResult:
    """A failure is shrunk here, unless its input was given."""
    tried, tied, subject = {source: judge.tried[source] for source in sources}, judge.ties, judge.runner.subject
    if not (failure or proof or any(tried.values())):
        raise InputError(_EMPTY)
    finding = None
    if failure is not None:
        failure, repeats = (failure, True) if "given" in tried else judge.shrunk(failure, seed)
        finding = _finding(failure, repeats, pytest_case(subject, judge.domain, failure, judge.runner.seconds))
    return ConformResult(str(subject), seed, tried, tied, finding, judge.domain, proof)


def assert_conforms(function: FunctionLike, method: str | Method, **options: Any) -> ConformResult:
    """`conform` for a test: a failure raises AssertionError with the whole report."""
    __tracebackhide__ = True
    result = conform(function, method, **options)
    if not result.passed:
        raise AssertionError(str(result))
    return result


def _given(method: ProvableMethod, pairs: Iterable[tuple[Iterable[int], int]]) -> tuple[Domain, list[Sample]]:
    """The cases, and a domain that holds them all."""
    try:
        listed = [(list(votes), house) for votes, house in pairs]
    except (TypeError, ValueError):
        raise InputError(f"Cases are pairs (votes, house), as in [([5, 3], 4)]; not {quoted(pairs)}.") from None
    cases = [Sample(tuple(whole(v, "A vote") for v in votes), whole(house, "The house", 1)) for votes, house in listed]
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
        votes=failure.sample.votes,
        house=failure.sample.house,
        returned=reply.seats,
        message=reply.text if reply.seats is None else f"returned {list(reply.seats)}",
        expected=tuple(islice(outcomes, _MOST_EXPECTED)),
        expected_count=outcomes.count,
        repeats=repeats,
        pytest=test,
    )
