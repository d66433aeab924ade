"""Errors, exact numbers, ranges, deadlines and the registry of names."""

from .deadline import INTERRUPTED, deadline_after, time_left, why_stopped
from .errors import (
    FaultError,
    InputError,
    LimitError,
    RulesError,
    SeatproofError,
    one_of,
    printable,
    quoted,
    suggestion,
)
from .numbers import (
    MAX_DIGITS,
    Exact,
    Votes,
    divisors,
    exact,
    in_lowest_terms,
    quotient,
    round_down,
    seconds_of,
    simplest,
    whole,
)
from .ranges import Interval, WholeRange, WholeRangeLike
from .registry import Family, Registry, load_entry_points
from .stopping import ExitCalled, TooSlow, patience, users_call
