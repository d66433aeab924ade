"""Code that asks what an object is gets the answer for the real object, and never that for its model."""

import array
import logging
import math
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Context
from functools import cache

import numpy as np
import pytest

from seatproof.verify import apportion
from seatproof.verify._tracing.paths import TraceRequest, trace

DAY, CAPS, LOG, CACHED = date(2019, 1, 1), array.array("q", [1]), logging.getLogger("models"), cache(abs)
CONTEXT = Context(prec=5)


def is_a_sequence(value):
    match value:
        case Sequence():
            return True
    return False


FOLLOWED = [
    lambda: isinstance(DAY, date),
    lambda: isinstance(CAPS, Sequence),
    lambda: not isinstance(DAY, Iterable),
    lambda: not callable(DAY) and callable(round) and callable(math.floor),
    lambda: isinstance(LOG, logging.Logger),
    lambda: isinstance(logging.getLogger("other"), logging.Logger),
    lambda: not hasattr(LOG, "trace") and hasattr(LOG, "info"),
    lambda: getattr(LOG, "audit", None) is None,
    lambda: isinstance(CONTEXT, Context) and isinstance(Context(prec=3), Context),
    lambda: isinstance(np.float64, type),
    lambda: math.fsum.__name__ == "fsum",
    lambda: str(int) == "<class 'int'>",
]
STOPPED = [
    lambda: issubclass(type(DAY), date),
    lambda: type(apportion("hamilton", [1, 2], 3)).__name__ == "Apportionment",
    lambda: is_a_sequence(CAPS),
    lambda: hasattr(CACHED, "cache_info"),
    lambda: not hasattr(int, "dtype"),
    lambda: not hasattr(DAY, "__len__"),
    lambda: not isinstance(pytest.approx(1), Iterable),
]


@pytest.mark.parametrize("is_true", FOLLOWED + STOPPED)
def test_a_true_condition_is_followed_or_stops_the_tracing(is_true):
    def split(votes, house):
        return [house, 0] if is_true() else [0, house]

    assert split([1, 1], 1) == [1, 0]
    found = trace(split, lambda: None, TraceRequest(2, 1))
    assert list(found.regions) == ([((1, 0),)] if is_true in FOLLOWED else []), found.problem
