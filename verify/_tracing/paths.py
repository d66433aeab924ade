"""Following every path of a function for one size of election, or for every house.

This runs in the function's own process. `trace` runs the function on symbols once for each path, checks each path
against the real function on one of its points, and gathers the paths into regions. `every_choice` uses the same
machinery on given votes, to follow only the function's random choices.
"""

from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from functools import partial
from math import inf
from typing import Any, NamedTuple

from seatproof.methods._basics import TooSlow, patience

from .._functions import Reply, call_watching_chance, reply_of
from .._sampling import Sample
from .instrumenting import Instrumentation
from .points import election_in, holds_point, points_of
from .regions import PathResult, Trace, regions_of, smallest
from .request import MOST_PATHS, TraceRequest
from .results import MOST_OUTCOMES, result_at, result_of
from .symbolic import (
    Cone,
    Infeasible,
    Restart,
    Symbol,
    TracingStopped,
    dot,
    explorer,
    prune_orders,
)

_MOST_SUSPECTS = 30
DRAWS = 100
"""How often a function is called for its outcomes, where its random choices cannot be followed."""

_Function = Callable[..., Any]
_Paths = list[tuple[Cone, PathResult]]


def _start_of(function: _Function) -> str:
    code = getattr(function, "__code__", None)
    return f"{code.co_filename}, line {code.co_firstlineno}" if code else "the function"


def run_each_path(
    function: _Function,
    votes: Sequence[Any],
    call: _Function,
    most: int | None = None,
    instrumentation: Instrumentation | None = None,
) -> Generator[Any, None, None]:
    """For each of the explorer's paths, what `call(function, votes)` gives with the models in place; None if it raises.

    While a result is handed out, `explorer.cone` holds the votes of its path. This raises TracingStopped or Restart.
    A caller that has marks to set gives its own `instrumentation`, which must be new.
    """
    start, most = _start_of(function), most or MOST_PATHS
    with instrumentation or Instrumentation(start) as instrumentation:
        # From here on the function sees models in place of libraries, and all that it can reach is watched for changes.
        modelled = instrumentation.reachable.admit(function)
        while explorer.waiting:
            explorer.enter(explorer.waiting.pop())
            try:
                result = instrumentation.run(lambda: call(modelled, votes))
                prune_orders()
            except Infeasible:
                instrumentation.reachable.state.check()
                continue
            except (Exception, SystemExit) as error:
                result, explorer.failed_at = None, explorer.place(error)
            finally:
                # The traced code may have caught the exception for this, or for a stop, so the explorer is asked.
                if explorer.restarting:
                    # The next attempt would take whatever this run has changed for the original state.
                    instrumentation.reachable.state.check()
                    raise Restart
            if explorer.stop_reason:
                raise TracingStopped
            explorer.paths += 1
            if explorer.paths > most:
                explorer.stop(f"it has more than {most:,} paths. Lower --states or --house", start)
            # This is done after every path, as the next one may put back what this one changed.
            instrumentation.reachable.state.check()
            yield result


def _all_paths(function: _Function, request: TraceRequest, alive: Callable[[], None]) -> _Paths:
    """Follow all paths, and start again whenever the explorer asks for that."""
    explorer.begin(request.states, exact=request.exact, any_house=request.house is None)
    while True:
        votes, paths = [Symbol.for_vote(state) for state in range(request.states)], []
        call = partial(result_of, house=Symbol.for_house() if request.house is None else request.house, request=request)
        with suppress(Restart):
            for result in run_each_path(function, votes, call, request.most_paths):
                paths.append((explorer.cone, result))
                alive()
            return paths
        explorer.begin_again()


def safe_limit() -> float:
    """The explorer's limit on the total, less a margin, as the bounds on errors are themselves worked out in floats."""
    return explorer.limit * (1 - 1e-6)


def _replay(function: _Function, request: TraceRequest, paths: _Paths, index: int, election: Sample) -> None:
    """Run the real function, without models, on an election of one path. Stop the tracing if that contradicts it."""
    (cone, traced), (votes, house) = paths[index], election
    try:
        real = result_of(function, votes, house, request)
    except (Exception, SystemExit, TracingStopped):
        real = None

    def is_result_of(cone: Cone, result: PathResult) -> bool:
        if not explorer.any_house and result != real:
            return False
        return any(holds_point(cone, at) and result_at(result, at, house) == real for at in points_of(election))

    # Beyond the limit nothing is claimed. Nor need real floats follow exact arithmetic within a tie.
    is_beyond = sum(votes) * (house if explorer.any_house else 1) > safe_limit()
    if is_result_of(cone, traced) or is_beyond or (explorer.exact and explorer.floats and is_tie(cone, election)):
        return
    # Where rounding or chance decides, the election lies on several paths, and the real run may take any of them.
    if not ((explorer.ambiguous or explorer.random) and any(is_result_of(*path) for path in paths)):
        gives = "fails" if real is None else f"gives {', '.join(str(list(seats)) for seats in real[:3])}"
        what = f"on votes {','.join(map(str, request.with_zeros(votes)))} it {gives}, unlike its traced path"
        explorer.stop(what, explorer.failed_at if traced is None and explorer.failed_at else _start_of(function))


def is_tie(cone: Cone, election: Sample) -> bool:
    """Whether two numbers that the path compares are equal in this election, or one that it rounds is whole."""
    point = next(points_of(election))
    rounded = (dot(floor.form, point) % (floor.divisor * point[explorer.states]) for floor in explorer.floors)
    return cone.is_thin() or (explorer.any_house and not all(rounded))


def trace(function: _Function, beat: Callable[[], None], request: TraceRequest) -> Trace:
    """The function's regions at one size, or the reason why it has none. `beat` tells the parent that work goes on."""
    replayed: list[tuple[Cone, PathResult, Sample]] = []
    try:
        with patience(request.seconds) as renew:

            def alive() -> None:
                renew()
                beat()

            paths = _all_paths(function, request, alive)
            for index, (cone, result) in enumerate(paths):
                if (point := election_in(cone, request.house, safe_limit())) is not None:
                    replayed.append((cone, result, point))
                    _replay(function, request, paths, index, point)
                    alive()
            regions = regions_of(replayed, alive)
    except (TracingStopped, TooSlow) as stop:
        problem = explorer.stop_reason or f"{explorer.place(stop)}: one path takes more than {request.seconds:g} s"
        point = None  # The real function may hang or fail on the path that was under way.
        with suppress(TracingStopped):
            point = replayed[-1][2] if replayed else election_in(explorer.cone, request.house, inf)
        too_many_paths = explorer.paths > request.most_paths
        return Trace(problem=problem, too_many_paths=too_many_paths, suspects=(point,) if point else ())
    return Trace(
        regions,
        len(replayed),
        explorer.affine and not explorer.any_house,
        tuple(explorer.floors),
        None if explorer.limit == inf else int(safe_limit()),
        explorer.limited_at,
        explorer.floats,
        explorer.ambiguous,
        explorer.random,
        any_house=explorer.any_house,
        suspects=smallest((point for _, result, point in replayed if result is None), _MOST_SUSPECTS),
        decimals=explorer.decimals,
        names=frozenset(explorer.names),
    )


class Choices(NamedTuple):
    """A function's answers to given votes, and whether they are known to be all that it can give."""

    replies: list[Reply]
    complete: bool


def every_choice(function: _Function, beat: Callable[[], None], votes: Sequence[int], house: int) -> Choices:
    """The function's answers to given votes, under every random choice.

    The choices are followed with the models in place. That list counts only if it is complete, and holds the answer
    of one real call. Otherwise the answers are those of many real calls, and `by_chance` marks them if a generator was
    seen, since others may then exist.
    """
    real = reply_of(function, votes, house)
    explorer.begin(1, exact=False)  # The votes are given, so the explorer's one unknown vote is never used.
    replies: dict[Reply, None] = {}
    with suppress(TracingStopped):
        for count, reply in enumerate(run_each_path(function, votes, lambda code, _: reply_of(code, votes, house))):
            replies[reply] = None
            if count > MOST_OUTCOMES * 10:
                break
            beat()
        else:
            # The paths of a generator that may have a seed can hold choices that it never makes.
            if real in replies and (len(replies) == 1 or not explorer.ambiguous):
                return Choices(list(replies), complete=True)
    drawn = [real]
    for _ in range(DRAWS):
        drawn.append(call_watching_chance(function, beat, votes, house))
        beat()
    by_chance = explorer.has_drawn or any(reply.by_chance for reply in drawn)
    return Choices(list(dict.fromkeys(reply._replace(by_chance=by_chance) for reply in drawn)), complete=False)
