"""What a check does besides, where the method is plain Python."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, product
from random import Random

from seatproof.methods._base import ProvableMethod
from seatproof.methods._basics import Votes
from seatproof.methods._rules import RuledMethod

from .._search import Question, Replay, Search, Witness
from .._tracing import Trace, TracedMethod, tracing
from .comparing import aimed_votes

_MOST_SIZES = 80
_SAMPLES = 40
_MOST_VOTES = 10**20


def grounds_of_tracing(method: ProvableMethod) -> tuple[list[str], list[str]]:
    plain = method.plain
    traces = plain.tracer.finished if isinstance(plain, TracedMethod) else []
    assumptions = ["tracing models Python as it is; a point of every path was replayed on the real code"]
    if plain.assumes_exact:
        assumptions.append("floats are taken for real numbers, which they are not")
    elif any(trace.floats for trace in traces):
        assumptions.append(
            "floats are IEEE doubles; up to that total, rounding matters only at ties, and both ways count"
        )
    assumptions += ["every random choice counts as an outcome"] * any(trace.random for trace in traces)
    return ["following every path through the code, at each size"], assumptions


def _samples(question: Question, traces: list[Trace], states: int, house: int, random: Random) -> Iterator[Votes]:
    """The smallest elections, aimed ones, and the ties of the code's own paths, a vote off at the largest total."""
    most = min(_MOST_VOTES, (question.total and question.total.high) or _MOST_VOTES)
    yield from islice(product(range(1, 5), repeat=states), _SAMPLES)
    for _ in range(_SAMPLES):
        yield tuple(aimed_votes(random, states, house, max(1, min(10 ** random.randint(1, 12), most // states))))
    points = [
        one for trace in traces for region in trace.regions.values() for one in region.points if len(one) == states
    ]
    for point in random.choices(points, k=_SAMPLES) if points else ():
        factor = random.randint(1, max(1, most // sum(point) - 1))
        yield tuple(max(1, vote * factor + random.randint(-1, 1)) for vote in point)


def _sampled(search: Search, traces: list[Trace]) -> Witness | None:
    question, random = search.question, Random(0)
    left = (
        (states, house)
        for states in question.counts
        for house in question.houses
        if house > search.closed_to.get(states, 0)
    )
    for (states, house), part in product(islice(left, _MOST_SIZES), question.prop.parts):
        replay = Replay(question, part, house, deadline=search.deadline)
        for votes in _samples(question, traces, states, house, random):
            other = [
                tuple(max(1, vote + random.randint(-2, 2) * (1 + vote // 8)) for vote in votes)
            ] * part.two_elections
            if found := replay(given := replay.enlarged([votes, *other])):
                return replay.smallest(given, found)
    return None


def second_thoughts(search: Search, reason: str) -> str:
    """After `unknown`: look for a counterexample by sampling, and see whether floats are all that stands in the way."""
    question, method = search.question, search.question.method.plain
    assert isinstance(method, TracedMethod)
    traces = method.tracer.finished
    search.witness = _sampled(search, traces)
    if search.witness or not search.left_open:
        return reason
    if not method.assumes_exact and any(trace.floats for trace in traces):
        plain = replace(method, tracer=method.tracer.exactly())
        exact = replace(question.method, base=plain) if isinstance(question.method, RuledMethod) else plain
        again = Search(replace(question, method=exact), search.pool, search.deadline, progress=search.progress)
        with tracing(again.question, search.pool.size):
            again.run()
        search.witness = again.witness
        if not (again.witness or again.left_open):
            return f"{reason}. The claim holds in exact arithmetic; --assume-exact accepts that"
    return reason if search.witness else f"{reason}. Sampling found no counterexample"
