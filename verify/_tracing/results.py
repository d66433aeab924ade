"""Reading what a function returns, on stand-ins or on real votes, as the outcomes of an election."""

from collections.abc import Callable, Sequence
from itertools import islice
from math import floor
from typing import Any

from seatproof.methods._base import Seats
from seatproof.methods._basics import RulesError

from .._functions import read_seats
from .own_rules import breach_of, can_fill
from .regions import PathResult
from .request import TraceRequest
from .symbolic import Form, dot, explorer, is_symbolic, whole_form

MOST_OUTCOMES = 2000


def _as_whole(seat: Any) -> Any:
    """The int that a stand-in equals on this path. If it is not whole, 0.5, which is then refused as a seat count.

    In a trace for every house it may be a symbol. Otherwise `__index__` forks the path until the value is one int.
    """
    whole = seat.as_kind(int) if seat.kind_ is int else floor(seat)
    if seat != whole:
        return 0.5
    return whole if explorer.any_house else whole.__index__()


def _settled(seats: Any) -> Any:
    """What the function returned, with whole numbers in place of stand-ins. That may fork the path."""
    # The model of a NumPy array names the real class in `stands_for_class`. An iterator need not end, so it is cut off.
    if hasattr(type(seats), "stands_for_class") or hasattr(type(seats), "__next__"):
        seats = list(islice(seats, 10_000))
    if type(seats) in (list, tuple):
        return [_as_whole(seat) if is_symbolic(seat) else seat for seat in seats]
    return None if is_symbolic(seats) else seats


def _seats_in(returned: Any, states: int, house: Any) -> Sequence[Any] | None:
    """One outcome as a whole number for each state, or None if it is no apportionment."""
    row = _settled(returned)
    if not is_symbolic(house):
        seats = read_seats(row, states).seats
        return None if seats is None or fault_in(seats, states, house) else seats
    # Only a list can still hold stand-ins. They are whole, so they are set aside while the others are checked.
    stand_ins = {place: k for place, k in enumerate(row) if is_symbolic(k)} if type(row) is list else {}
    if stand_ins:
        row = [0 if place in stand_ins else k for place, k in enumerate(row)]
    plain = read_seats(row, states).seats
    if plain is None or len(plain) != states:
        return None
    return [stand_ins.get(place, k) for place, k in enumerate(plain)]


def result_of(function: Callable[..., Any], votes: Sequence[Any], house: Any, request: TraceRequest) -> PathResult:
    """The function's outcomes for these votes and this house, which may be symbols. Its exceptions pass through."""
    all_votes, outcomes = request.with_zeros(votes), set[tuple[Any, ...]]()
    states = len(all_votes)  # The function may change its list.
    limits = request.rules.limits(all_votes) if request.rules else None
    if limits and not can_fill(limits, house):
        return ()
    set_aside = () if request.pays_zeros else request.zeros
    try:
        returned = function(all_votes, house)
    except RulesError:
        if not request.many:
            raise
        return ()  # A method says so if no apportionment meets its threshold and seat limits.
    for count, row in enumerate(returned if request.many else [returned]):
        seats = _seats_in(row, states, house)
        if seats is None or any(seats[place] for place in set_aside) or (limits and breach_of(limits, seats)):
            return None
        if count == MOST_OUTCOMES:
            explorer.stop(f"it gives more than {MOST_OUTCOMES:,} outcomes")
        seats = [k for place, k in enumerate(seats) if place not in set_aside]
        outcomes.add(tuple(map(whole_form, seats) if is_symbolic(house) else seats))
    return tuple(sorted(outcomes))


def result_at(result: PathResult, point: Form, house: int) -> PathResult:
    """What the result of a path comes to at one of its points."""
    if not (result and explorer.any_house):
        return result
    outcomes = {tuple(dot(form, point) // point[explorer.states] for form in row) for row in result}
    return None if any(fault_in(seats, len(seats), house) for seats in outcomes) else tuple(sorted(outcomes))


def fault_in(seats: Seats, states: int, house: int) -> str:
    """Why these seats are no apportionment, as a relative clause. It is empty if they are one."""
    if len(seats) != states:
        return f"which is not one number for each of the {states} states"
    if sum(seats) != house:
        return "which does not fill the house"
    return "in which a share is negative" if min(seats) < 0 else ""
