"""Following every path of a function for one size of election. This runs in the function's own process."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import floor, inf
from typing import Any

from seatproof.methods._base import Seats
from seatproof.methods._basics import RulesError, TooSlow, patience

from .._functions import Reply, read_seats, reply_of
from .instrumenting import Instrumentation
from .points import contains, whole_point
from .regions import PathResult, Trace, regions_of
from .symbolic import Cone, Infeasible, Restart, Symbol, TracingStopped, explorer, is_symbolic, prune_impossible_orders

MOST_PATHS = 250_000
_MOST_OUTCOMES = 2000
_MOST_SUSPECTS = 30
_DRAWS = 100
"""How often a function is called for its outcomes, where its random choices cannot be followed."""


@dataclass(frozen=True)
class TraceRequest:
    states: int
    house: int
    many: bool = False
    """The function gives every tied outcome, and not one."""
    exact: bool = False
    zeros: tuple[int, ...] = ()
    """Further states, which have no votes, by their places among all."""
    seconds: float = 3

    def with_zeros(self, votes: Sequence[Any]) -> list[Any]:
        rest = iter(votes)
        return [0 if place in self.zeros else next(rest) for place in range(self.states + len(self.zeros))]


def _settled(seats: Any) -> Any:
    """A result with ordinary numbers in place of stand-ins."""
    if type(seats) not in (list, tuple):
        if hasattr(type(seats), "stands_for_class") or hasattr(type(seats), "__next__"):
            return _settled([one for one, _ in zip(seats, range(10_000), strict=False)])
        return None if is_symbolic(seats) else seats
    return [(floor(k).__index__() if k == floor(k) else 0.5) if is_symbolic(k) else k for k in seats]


def _ending(function: Callable[..., Any], votes: Sequence[Any], request: TraceRequest) -> PathResult:
    """Raises whatever the function raises."""
    try:
        given, found = function(request.with_zeros(votes), request.house), set[Seats]()
    except RulesError:
        if not request.many:
            raise
        return ()  # A built-in method under rules that this election cannot meet.
    for place, row in enumerate(given if request.many else [given]):
        seats = read_seats(_settled(row), request.states + len(request.zeros)).seats
        if seats is None or len(seats) != request.states + len(request.zeros) or sum(seats) != request.house:
            return None
        if min(seats) < 0 or any(seats[place] for place in request.zeros):
            return None
        if place == _MOST_OUTCOMES:
            explorer.stop(f"it gives more than {_MOST_OUTCOMES:,} outcomes")
        found.add(tuple(k for place, k in enumerate(seats) if place not in request.zeros) if request.zeros else seats)
    return tuple(sorted(found))


def _really(function: Callable[..., Any], votes: Sequence[int], request: TraceRequest) -> PathResult:
    try:
        return _ending(function, votes, request)
    except (Exception, SystemExit, TracingStopped):
        return None


def run_each_path(function: Callable[..., Any], votes: Sequence[Any], call: Callable[..., Any]) -> Iterator[Any]:
    """`call(function, votes)` once for each path, with models in place. Raises TracingStopped or Restart."""
    with Instrumentation() as instrumentation:
        instrumentation.reachable.state.where = _start_of(function), "its own variables"
        traced, count = instrumentation.reachable.admit(function), 0
        while explorer.waiting:
            explorer.take()
            try:
                result = instrumentation.run(lambda: call(traced, votes))
                if instrumentation.caught:
                    explorer.stop("it catches an error that may come from tracing itself", instrumentation.caught)
                prune_impossible_orders()
            except Infeasible:
                instrumentation.reachable.state.check()
                continue
            except (Exception, SystemExit) as error:
                result = None
                explorer.failed_at = explorer.place_of(error)
            finally:
                if explorer.restarting:
                    instrumentation.reachable.state.check()  # The next attempt takes what it finds for the start.
                    raise Restart
            if explorer.stop_reason:
                raise TracingStopped
            if (count := count + 1) > MOST_PATHS:
                what = f"it has more than {MOST_PATHS:,} paths. Lower --states or --house"
                explorer.stop(what, _start_of(function))
            # After every path, as the next one may put back what this one changed.
            instrumentation.reachable.state.check()
            yield result


def _start_of(function: Callable[..., Any]) -> str:
    code = getattr(function, "__code__", None)
    return f"{code.co_filename}, line {code.co_firstlineno}" if code else "the function"


def _followed(
    function: Callable[..., Any], request: TraceRequest, alive: Callable[[], None]
) -> list[tuple[Cone, PathResult]]:
    explorer.begin(request.states, exact=request.exact)
    while True:
        votes, paths = [Symbol.unknown(place) for place in range(request.states)], []
        try:
            for ending in run_each_path(function, votes, lambda traced, given: _ending(traced, given, request)):
                paths.append((explorer.cone, ending))
                alive()
        except Restart:
            explorer.begin(request.states, exact=request.exact, affine=True, floors=explorer.floors)
        else:
            return paths


def trace(function: Callable[..., Any], beat: Callable[[], None], request: TraceRequest) -> Trace:
    """Every path, each with a point that has been replayed on the real function."""
    suspects: list[tuple[int, ...]] = []
    point: tuple[int, ...] | None = None
    try:
        with patience(request.seconds) as renew:

            def alive() -> None:
                renew()
                beat()

            paths, kept = _followed(function, request, alive), []
            limit = explorer.limit * (1 - 1e-6)  # The bounds on errors are themselves worked out in floats.
            loose = explorer.ambiguous or explorer.random
            for cone, ending in paths:
                if (point := whole_point(cone, limit)) is None:
                    continue
                kept.append((cone, ending, point))
                real = _really(function, point, request)
                alive()
                if real == ending or sum(point) > limit or (explorer.exact and explorer.floats and _is_thin(cone)):
                    continue
                if not (loose and any(other == real and contains(one, point) for one, other in paths)):
                    gives = "fails" if real is None else f"gives {', '.join(str(list(seats)) for seats in real[:3])}"
                    what = (
                        f"on votes {','.join(map(str, request.with_zeros(point)))} it {gives}, unlike its traced path"
                    )
                    explorer.stop(
                        what, explorer.failed_at if ending is None and explorer.failed_at else _start_of(function)
                    )
            point = None
            regions = regions_of(kept, alive)
    except (TracingStopped, TooSlow) as stop:
        slow = f"{explorer.place_of(stop)}: one path takes more than {request.seconds:g} s"
        with suppress(TracingStopped):
            suspects = [one for one in [point or whole_point(explorer.cone, inf)] if one]
        return Trace(problem=explorer.stop_reason or slow, suspects=tuple(suspects))
    failing = sorted({point for _, ending, point in kept if ending is None}, key=lambda one: (sum(one), one))
    return Trace(
        regions,
        len(kept),
        explorer.affine,
        explorer.floors,
        None if limit == inf else int(limit),
        explorer.limited_at,
        explorer.floats,
        explorer.ambiguous,
        explorer.random,
        suspects=tuple(failing[:_MOST_SUSPECTS]),
    )


def _is_thin(cone: Cone) -> bool:
    """It lies within a tie, where real floats need not follow exact arithmetic."""
    everywhere = -1
    for tight in cone.tight:
        everywhere &= tight
    return bool(everywhere)


def every_choice(
    function: Callable[..., Any], beat: Callable[[], None], votes: Sequence[int], house: int
) -> list[Reply]:
    """The function's answers to given votes, under every random choice.

    The real function is called too. Unless the models give its answer as well, it is called many more times instead.
    """
    real = reply_of(function, votes, house)
    explorer.begin(1, exact=False)
    replies: dict[Reply, None] = {}
    with suppress(TracingStopped):
        for count, reply in enumerate(
            run_each_path(function, votes, lambda traced, given: reply_of(traced, given, house))
        ):
            replies[reply] = None
            if count > _MOST_OUTCOMES * 10:
                break
            beat()
        else:
            if real in replies:
                return list(replies)
    replies = {real: None}
    for _ in range(_DRAWS):
        replies[reply_of(function, votes, house)] = None
        beat()
    return list(replies)
