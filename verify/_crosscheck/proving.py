"""Both encodings of a method, proved equal size by size."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass

from seatproof.methods._base import OwnMethod, ProvableMethod
from seatproof.methods._basics import InputError, WholeRange, WholeRangeLike, round_down

from .._checking.comparing import equal_at, sizes_in_words
from .._search import cores
from .._tracing import bounded_sizes, tracer_of


@dataclass(frozen=True)
class EqualityProof:
    method: str
    sizes: str
    """Those at which they are equal."""
    total: str
    paths: int
    reason: str
    """Why other sizes are open; empty if none is."""


def prove_equal(
    methods: Sequence[ProvableMethod],
    states: WholeRangeLike | None,
    house: WholeRangeLike | None,
    progress: Callable[[str], None] | None,
) -> Iterator[EqualityProof]:
    sizes = bounded_sizes("2..3" if states is None else states, "..6" if house is None else house)
    for method in methods:
        if method.parameter is not None:
            raise InputError(f"{method.name} is a range of methods. --prove takes one value of the parameter.")
        proved, limits, reason = [], list[int | None](), ""
        with closing(tracer_of(method.code if isinstance(method, OwnMethod) else method)) as tracer:
            tracer.jobs, tracer.plan = cores(), [(*size, ()) for size in sizes]
            for size in sizes:
                if progress:
                    progress(f"{method.name}: {size[0]} states, house {size[1]}")
                match = equal_at(method, tracer, *size, None)
                reason, limits = reason or match.reason, limits + [match.limit] * bool(match.limit)
                proved += [size] * (not match.reason)
            paths = sum(trace.paths for trace in tracer.finished)
        total = str(WholeRange(1, round_down(min(filter(None, limits))) if limits else None))
        yield EqualityProof(method.full_name, sizes_in_words(proved), total, paths, reason)
