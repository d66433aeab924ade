"""Both encodings of a method, proved equal size by size."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass

from seatproof.methods._base import OwnMethod, ProvableMethod
from seatproof.methods._basics import InputError, WholeRange, WholeRangeLike

from .._checking.comparing import Coverage, equal_at, sizes_in_words
from .._search import cores
from .._tracing import Match, about_rounding_and_chance, bounded_sizes, tracer_of


@dataclass(frozen=True)
class EqualityProof:
    """How far the two encodings of one method were proved equal."""

    method: str
    sizes: str
    """The sizes at which they are equal, in words."""
    total: str
    paths: int
    reason: str
    """Why other sizes are open; empty if none is."""
    assumptions: tuple[str, ...] = ()
    """What the proof takes for granted about a user's code."""


def prove_equal(
    method: ProvableMethod,
    states: WholeRangeLike | None,
    house: WholeRangeLike | None,
    progress: Callable[[str], None] | None,
) -> EqualityProof:
    sizes = bounded_sizes("2..3" if states is None else states, "..6" if house is None else house)
    if method.parameter is not None:
        raise InputError(f"{method.name} is a range of methods. --prove takes one value of the parameter.")

    def match(states: int, house: int) -> Match[bool]:
        if progress:
            progress(f"{method.name}: {states} states, house {house}")
        return equal_at(method, tracer, None, states, house)

    coverage = Coverage[bool]()
    with closing(tracer_of(method.code if isinstance(method, OwnMethod) else method)) as tracer:
        tracer.jobs, tracer.plan = cores(), [(*size, ()) for size in sizes]
        coverage.extend(sizes, match, past_open=True)
    paths, totals = sum(trace.paths for trace in tracer.finished), WholeRange(1, coverage.total)
    assumed = [*tracer.assumptions, *about_rounding_and_chance(tracer.finished, exact=False)]
    assumptions = tuple(assumed) if isinstance(method.plain, OwnMethod) else ()
    closed = sizes_in_words(coverage.closed)
    return EqualityProof(method.full_name, closed, str(totals), paths, coverage.reason, assumptions)
